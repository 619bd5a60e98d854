/** Reduces a satellite's observations at one epoch to a dual-frequency record, and carries loss of lock forward. */
import type { SeriesBuilder } from '../../gnss/observation-series.ts';
import {
  ANY_SYSTEM,
  CONSTELLATIONS,
  type GnssSystem,
  PAIR_INDEX_LIMIT,
  pairsOf,
  SYSTEMS,
} from '../../model/constellations.ts';
import { SATELLITE_ID_LIMIT } from '../../model/satellite.ts';
import type { Epoch, RoutineRun } from './epoch.ts';
import type { ObservationHeader } from './observation-header.ts';
import { recordKernel } from './record-kernel.ts';
import { type PairSignals, selectionPlan } from './selection-plan.ts';
import { signalsOf } from './signal-choice.ts';

export class RecordSelector {
  /** How many phases were passed over because they may be wrong by half a cycle. */
  halfCyclePhases = 0;
  recordCount = 0;
  /** By system, the pairs that the file has types for, best first. */
  private readonly signals: PairSignals[][] = SYSTEMS.map(() => []);
  /** By satellite and pair, a bit for each phase that has lost lock since their last record. */
  private readonly lostLock = new Int32Array(SATELLITE_ID_LIMIT * PAIR_INDEX_LIMIT);
  private readonly lostLockBytes = new Uint8Array(this.lostLock.buffer);
  /** These two have a bit for each system. */
  private observed = 0;
  private recorded = 0;
  private plan: Uint8Array | undefined;

  /** Takes up a system's list of types, and returns those that may be chosen. */
  configure(system: GnssSystem, header: ObservationHeader): number[] {
    const index = SYSTEMS.indexOf(system);
    this.signals[index] = pairsOf(system).flatMap((bands, pair) => {
      const [first, second] = bands.map((band) => signalsOf(system, band, header));
      const isUsable = [first, second].every(({ codes, phases }) => codes.length > 0 && phases.length > 0);
      return isUsable ? [{ pair, first, second }] : [];
    });
    this.plan = undefined;
    // The bits stand for places in the old list.
    const channels = 64 * PAIR_INDEX_LIMIT;
    for (let at = channels * index; at < channels * (index + 1); at++) if (this.lostLock[at]) this.lostLock[at] = ~0;
    const bands = this.signals[index].flatMap(({ first, second }) => [first, second]);
    const all = bands.flatMap(({ codes, phases }) => [...codes, ...phases, ...phases.flatMap((p) => p.strength ?? [])]);
    return [...new Set(all.map(({ type }) => type))];
  }

  /** What was observed and not used. `hasEpochs` is whether the file gave any. */
  warnings(hasEpochs: boolean): string[] {
    const { halfCyclePhases } = this;
    return [
      ...(halfCyclePhases > 0 ? [`${halfCyclePhases} phases with a half-cycle ambiguity are left out`] : []),
      ...(hasEpochs
        ? this.unusedSystems()
        : [`No ${ANY_SYSTEM} satellite has usable code and phase on two frequencies`]),
    ];
  }

  /** A warning for each constellation that the file observes and that gave no record. */
  private unusedSystems(): string[] {
    return SYSTEMS.filter((_, i) => ((this.observed & ~this.recorded) >> i) & 1).map((system) => {
      const pairs = pairsOf(system).map(([first, second]) => `L${first.digit} and L${second.digit}`);
      return `${CONSTELLATIONS[system].name} is observed but not used: it needs code and phase on both ${pairs.join(', or ')}`;
    });
  }

  loseEveryLock(): void {
    this.lostLock.fill(~0);
  }

  /** Adds the epoch's complete records to `builder`. Without one, only notes their loss of lock. */
  select(epoch: Epoch, header: ObservationHeader, builder: SeriesBuilder | undefined): void {
    const kernel = recordKernel();
    const { bytes, values } = kernel.views;
    const { count, stride } = epoch;
    this.show(header);
    kernel.showSatellites(epoch);
    values.set(epoch.values.subarray(0, count * stride));
    bytes.set(epoch.indicators.subarray(0, count * stride), kernel.at.INDICATORS);
    const recordCount = kernel.routines.selectRecords(0, count, stride, Number(header.isVersion2), builder ? 1 : 0);
    this.collect(recordCount);
    builder?.addRecords(kernel.views.records, recordCount);
  }

  /** Likewise for the epochs that `decode` reads. `offsetS` takes their times to GPS time. */
  selectRun(decode: () => RoutineRun, header: ObservationHeader, builder: SeriesBuilder, offsetS: number): RoutineRun {
    this.show(header);
    const run = decode();
    this.collect(run.recordEnds.at(-1) ?? 0);
    builder.addEpochs(run.times, offsetS, run.recordEnds, recordKernel().views.records);
    return run;
  }

  private show(header: ObservationHeader): void {
    const kernel = recordKernel();
    const { bytes, findings } = kernel.views;
    this.plan ??= selectionPlan(this.signals, kernel.at.PLAN);
    kernel.showPlan(this.plan);
    bytes.set(header.halfWavelength, kernel.at.HALF_WAVELENGTHS);
    bytes.set(this.lostLockBytes, kernel.at.LOST_LOCKS);
    findings.fill(0);
  }

  private collect(recordCount: number): void {
    const { at, views } = recordKernel();
    this.lostLockBytes.set(views.bytes.subarray(at.LOST_LOCKS, at.LOST_LOCKS + this.lostLockBytes.length));
    this.observed |= views.findings[0];
    this.recorded |= views.findings[1];
    this.halfCyclePhases += views.findings[2];
    this.recordCount += recordCount;
  }
}

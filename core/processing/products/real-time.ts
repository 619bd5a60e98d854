/** Makes tables of orbits and clocks from broadcast ephemerides and streams of corrections. */
import { DATUM, LIGHT_METRES_PER_NS, toCodeBiases } from '../../formats/products/biases/reference-signals.ts';
import { areUsable, correctedClockS, correctedMotion, ephemerisFor } from '../../gnss/corrected-orbit.ts';
import { SPEED_OF_LIGHT_M_S } from '../../gnss/constants.ts';
import { carriersOf } from '../../gnss/signals.ts';
import {
  type BiasCorrection,
  type Broadcast,
  type ClockCorrection,
  type Correction,
  type CorrectionStream,
  type Ephemeris,
  epochServedBy,
  mergedBroadcast,
  type OrbitCorrection,
} from '../../model/broadcast.ts';
import { type Band, bandsOf } from '../../model/constellations.ts';
import { EPOCH_INTERVAL_S } from '../../model/estimator-settings.ts';
import {
  CLOCK_EVENT,
  type ClockTable,
  type CodeBias,
  type RealTimeTable,
  type TabulatedOrbit,
} from '../../model/products.ts';
import { type SatelliteId, systemOf } from '../../model/satellite.ts';
import { frameInUseAt, SECONDS_PER_WEEK } from './frames.ts';

/** After a longer outage a new table starts, and with it new arcs. Other orbits may serve in between. */
const LONGEST_GAP_S = 900;
const LEAST_SATELLITES = 5;

type Ephemerides = ReadonlyMap<SatelliteId, readonly Ephemeris[]>;

interface Corrected {
  readonly epoch: number;
  readonly ephemeris: Ephemeris;
  readonly orbit: OrbitCorrection;
  readonly clock: ClockCorrection;
}

/** The stream with the most corrections comes first. Epochs that precise clocks span are left to those. */
export function realTimeProducts(
  pieces: readonly Broadcast[],
  precise: readonly ClockTable[] = [],
): { tables: RealTimeTable[]; codeBiases: CodeBias[] } {
  const ephemerides = Map.groupBy(
    pieces.flatMap((piece) => piece.ephemerides),
    ({ satellite }) => satellite,
  );
  const streamsOf = (isDated: boolean): CorrectionStream[] =>
    pieces.flatMap((piece) => piece.streams).filter((stream) => stream.isDated === isDated);
  const given = [...mergedBroadcast([{ ephemerides: [], streams: streamsOf(true) }]).streams, ...streamsOf(false)];
  const dated = given.flatMap((stream) => withDate(stream, ephemerides) ?? []);
  const isFree = ({ epoch }: Corrected): boolean =>
    !precise.some(({ epochs }) => epochs[0] <= epoch && epoch <= epochs.at(-1)!);
  const streams = mergedBroadcast([{ ephemerides: [], streams: dated }])
    .streams.map((stream) => ({ stream, corrected: matched(stream, ephemerides).filter(isFree), ...biasesOf(stream) }))
    .filter(({ corrected }) => corrected.length > 0)
    .sort((a, b) => b.corrected.length - a.corrected.length);
  return {
    tables: streams.flatMap(({ stream, corrected, clockShiftsS }) =>
      runsOf(corrected).map((run) => tableOf(stream, run, clockShiftsS)),
    ),
    codeBiases: streams.at(0)?.codeBiases ?? [],
  };
}

/**
 * Corrections give only the time of week. Their week is that in which most of the GPS issues name an ephemeris: the
 * other constellations' issues follow the time of day or week, and would fit any.
 */
function withDate(stream: CorrectionStream, ephemerides: Ephemerides): CorrectionStream | undefined {
  const gps = stream.orbits.filter(({ satellite }) => systemOf(satellite) === 'G');
  // A date from a file's name is checked likewise, where there is something to check it with.
  const isCheckable = gps.some(({ satellite }) => ephemerides.has(satellite));
  const fitsAsItIs = (orbit: OrbitCorrection): boolean => !!ephemerisFor(orbit, ephemerides.get(orbit.satellite) ?? []);
  const satelliteCount = (orbits: readonly Correction[]): number =>
    new Set(orbits.map(({ satellite }) => satellite)).size;
  if (stream.isDated)
    return !isCheckable || satelliteCount(gps.filter(fitsAsItIs)) >= LEAST_SATELLITES ? stream : undefined;
  const shifted = <Item extends Correction>(items: readonly Item[], weeks: number): Item[] =>
    items.map((item) => ({ ...item, time: item.time + weeks * SECONDS_PER_WEEK }));
  const candidates = new Set(
    gps.flatMap(({ satellite, time }) =>
      (ephemerides.get(satellite) ?? []).map((each) => Math.round((each.time - time) / SECONDS_PER_WEEK)),
    ),
  );
  const fitting = [...candidates].filter(
    (weeks) => 2 * satelliteCount(shifted(gps, weeks).filter(fitsAsItIs)) > satelliteCount(gps),
  );
  if (fitting.length !== 1) return undefined;
  const [weeks] = fitting;
  const { orbits, clocks, biases } = stream;
  return {
    ...stream,
    isDated: true,
    orbits: shifted(orbits, weeks),
    clocks: shifted(clocks, weeks),
    biases: shifted(biases, weeks),
  };
}

function matched({ orbits, clocks }: CorrectionStream, ephemerides: Ephemerides): Corrected[] {
  const keyOf = (correction: Correction): string => `${correction.satellite} ${epochServedBy(correction)}`;
  const orbitsByKey = new Map(orbits.map((orbit) => [keyOf(orbit), orbit]));
  return clocks.flatMap((clock) => {
    const [epoch, orbit] = [epochServedBy(clock), orbitsByKey.get(keyOf(clock))];
    if (!orbit || !areUsable(orbit, clock, epoch)) return [];
    const ephemeris = ephemerisFor(orbit, ephemerides.get(orbit.satellite) ?? []);
    return ephemeris ? [{ epoch, ephemeris, orbit, clock }] : [];
  });
}

/** Takes them in order of time. */
function runsOf(corrected: readonly Corrected[]): Corrected[][] {
  const runs: Corrected[][] = [];
  for (const [epoch, sky] of Map.groupBy(corrected, (each) => each.epoch)) {
    if (sky.length < LEAST_SATELLITES) continue;
    const run = runs.at(-1);
    if (run && epoch - run.at(-1)!.epoch <= LONGEST_GAP_S) run.push(...sky);
    else runs.push(sky);
  }
  return runs;
}

function tableOf(
  stream: CorrectionStream,
  run: readonly Corrected[],
  clockShiftsS: ReadonlyMap<SatelliteId, number>,
): RealTimeTable {
  const first = run[0].epoch;
  const indexOf = ({ epoch }: Corrected): number => (epoch - first) / EPOCH_INTERVAL_S;
  const epochs = Float64Array.from({ length: indexOf(run.at(-1)!) + 1 }, (_, i) => first + i * EPOCH_INTERVAL_S);
  const satellites = new Map<SatelliteId, TabulatedOrbit>();
  const byIndex = new Map<SatelliteId, ReadonlyMap<number, Corrected>>();
  for (const [satellite, own] of Map.groupBy(run, ({ orbit }) => orbit.satellite)) {
    const positionsM = new Float64Array(3 * epochs.length).fill(Number.NaN);
    const clocksS = new Float64Array(epochs.length).fill(Number.NaN);
    const flags = new Uint8Array(epochs.length);
    for (const [i, each] of own.entries()) {
      const { ephemeris, orbit, clock, epoch } = each;
      positionsM.set(correctedMotion(ephemeris, orbit, epoch).positionM, 3 * indexOf(each));
      clocksS[indexOf(each)] = correctedClockS(ephemeris, clock, epoch) + (clockShiftsS.get(satellite) ?? 0);
      // The provider changes the IOD SSR when it starts its solution afresh.
      if (i > 0 && own[i - 1].clock.setIssue !== clock.setIssue) flags[indexOf(each)] = CLOCK_EVENT;
    }
    satellites.set(satellite, { positionsM, clocksS, flags, accuracyM: undefined });
    byIndex.set(satellite, new Map(own.map((each) => [indexOf(each), each])));
  }
  return {
    agency: stream.name,
    frame: frameInUseAt(first)?.toUpperCase() ?? '',
    epochs,
    satellites,
    point: stream.point,
    isPointAssumed: stream.isPointAssumed,
    motionOf(satellite, index, time) {
      const found = byIndex.get(satellite)?.get(index);
      return found && correctedMotion(found.ephemeris, found.orbit, time);
    },
  };
}

/**
 * From each satellite's latest biases. A stream's clocks may refer to any signals, so they are shifted to those of
 * precise clocks, by one constant that the ambiguities take up.
 */
function biasesOf({ biases }: CorrectionStream): { codeBiases: CodeBias[]; clockShiftsS: Map<SatelliteId, number> } {
  const clockShiftsS = new Map<SatelliteId, number>();
  const differences = [...new Map(biases.map((bias) => [bias.satellite, bias])).values()].flatMap((bias) => {
    const { satellite } = bias;
    const bands = bandsOf(systemOf(satellite));
    const [firstM, secondM] = bands.map((band) => clockSignalBiasM(bias, band));
    if (firstM === undefined || secondM === undefined) return [];
    const { ionosphereFree1, ionosphereFree2 } = carriersOf(satellite, 0, 0);
    clockShiftsS.set(satellite, (ionosphereFree1 * firstM + ionosphereFree2 * secondM) / SPEED_OF_LIGHT_M_S);
    const [first, second] = bands.map(({ digit, clock }) => `C${digit}${clock}`);
    return Object.entries({ ...bias.biasesM, [first]: firstM, [second]: secondM }).map(([signal, biasM]) => ({
      satellite,
      first: signal,
      second: DATUM,
      differenceNs: -biasM / LIGHT_METRES_PER_NS,
      validity: undefined,
    }));
  });
  return { codeBiases: toCodeBiases(differences), clockShiftsS };
}

/** Another signal of the band stands in for one that the stream lacks. */
function clockSignalBiasM({ biasesM }: BiasCorrection, { digit, clock, priority }: Band): number | undefined {
  return Array.from(clock + priority, (attribute) => biasesM[`C${digit}${attribute}`]).find(
    (biasM) => biasM !== undefined,
  );
}

/** One station's ambiguities with the satellites' biases taken off. Their differences between satellites are integers. */
import type { Arc } from '../gnss/arcs.ts';
import { skiesOver } from '../gnss/coverage.ts';
import { antennaCycles, type BiasTerms, biasTerms, phaseBiasesAt } from '../gnss/phase-bias-terms.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import type { SolveRequest } from '../model/solution.ts';
import { meanWideLane, overlapsEnough, type WideLane } from './integer-rules.ts';
import { signalGroupOf } from './signal-group.ts';
import type { Difference } from './ties.ts';

/** An arc has one ambiguity, so it cannot be fixed if its phase bias changes by more than this. */
const STEADY_BIAS_M = 0.01;

export interface ArcLanes {
  /** Arcs share this if the same biases and the same signals of the receiver are in them. */
  readonly family: string;
  readonly wideLane: WideLane;
  /** Whether a code bias is missing from the wide lane. Its variance allows for that. */
  readonly lacksCodeBias: boolean;
  /** Add the arc's parameter to get its ionosphere-free ambiguity. */
  readonly aprioriM: number;
}

export interface StationArc {
  /** Its place among the station's arcs. */
  readonly index: number;
  readonly arc: Arc;
  /** Undefined without biases for all of the arc. */
  readonly lanes: ArcLanes | undefined;
}

export interface SatelliteDifference extends Difference<StationArc> {
  /** An epoch inside both arcs. */
  readonly epoch: number;
}

/** Every pair of arcs that is seen together, in the signal groups that have biases. Only a spanning set is independent. */
export function satelliteDifferences(station: ReducedStation, request: SolveRequest): SatelliteDifference[] {
  const skies = skiesOver(request.products, request.window);
  const times = skies.map(({ time }) => time);
  const biasesAt = skies.map(phaseBiasesAt);
  if (!biasesAt.some(Boolean)) return [];

  const changes = [...biasesAt.keys()].filter((epoch) => epoch > 0 && biasesAt[epoch] !== biasesAt[epoch - 1]);

  function lanesOf(arc: Arc, group: string): ArcLanes | undefined {
    const { phases, first, end, firstEpoch, lastEpoch, ambiguityM } = arc;
    const biases = biasesAt[firstEpoch];
    if (!biases || changes.some((epoch) => epoch > firstEpoch && epoch <= lastEpoch)) return undefined;
    const usual = usualRow(arc);
    const stretches = biasTerms(biases, arc, usual, times, station.site, request.products);
    if (!stretches) return undefined;
    const { ionosphereFreeM, unknownVariance, datum } = stretches.find((each) => each.end > (first + end) >> 1)!;
    const differs = (each: BiasTerms): boolean =>
      each.datum !== datum || Math.abs(each.ionosphereFreeM - ionosphereFreeM) > STEADY_BIAS_M;
    if (stretches.some(differs)) return undefined;
    // NaN leaves out the rows on other signals.
    const takenCycles = new Float64Array(end - first).fill(Number.NaN);
    for (const stretch of stretches) {
      for (let row = stretch.first; row < stretch.end; row++) {
        if (phases.attributes[row] !== phases.attributes[usual]) continue;
        const offsetCycles = biases.withAntennaOffsets ? antennaCycles(arc, row, station.site) : 0;
        takenCycles[row - first] = stretch.wideLaneCycles + offsetCycles;
      }
    }
    const { cycles, variance } = meanWideLane(arc, takenCycles);
    return {
      family: [biasesAt.indexOf(biases), datum, group, phases.attributes[usual]].join(),
      wideLane: { cycles, variance: variance + unknownVariance },
      lacksCodeBias: unknownVariance > 0,
      aprioriM: ambiguityM - ionosphereFreeM,
    };
  }

  return [...Map.groupBy(station.arcs.entries(), ([, arc]) => signalGroupOf(arc))].flatMap(([group, members]) => {
    if (group === undefined) return [];
    const arcs = members
      .filter(([, arc]) => overlapsEnough(arc.firstEpoch, arc.lastEpoch))
      .map(([index, arc]) => ({ index, arc, lanes: lanesOf(arc, group) }));
    return arcs.some(({ lanes }) => lanes) ? pairsSeenTogether(arcs) : [];
  });
}

/** The first on the signals that most have. A receiver may give another code now and then without losing the phase. */
function usualRow({ phases, first, end }: Arc): number {
  const attributes = phases.attributes.subarray(first, end);
  const counts = new Map(Array.from(new Set(attributes), (each) => [each, 0]));
  if (counts.size === 1) return first;
  for (const each of attributes) counts.set(each, counts.get(each)! + 1);
  return first + attributes.indexOf([...counts].sort(([, a], [, b]) => b - a)[0][0]);
}

function pairsSeenTogether(arcs: readonly StationArc[]): SatelliteDifference[] {
  return arcs.flatMap((reference, i) =>
    arcs.slice(i + 1).flatMap((other) => {
      const epoch = Math.max(reference.arc.firstEpoch, other.arc.firstEpoch);
      const isTogether = overlapsEnough(epoch, Math.min(reference.arc.lastEpoch, other.arc.lastEpoch));
      return isTogether ? [{ reference, other, epoch }] : [];
    }),
  );
}

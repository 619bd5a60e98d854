/**
 * Integer bootstrapping (Teunissen 1998) of one station's differences between satellites: the most precise is rounded
 * first, and each one fixed sharpens the rest.
 */
import type { ConditionalEstimates } from '../algebra/conditioning.ts';
import { isCertain, isCertainWideLane, roundLanes, roundLanesTogether, type WideLane } from './integer-rules.ts';
import type { SatelliteDifference, StationArc } from './ppp-ambiguities.ts';

/** A difference that fails early may pass once the others are fixed. */
const SWEEPS = 2;
/** A less precise difference is anywhere between two integers even with the right biases. */
const TELLING_SIGMA_CYCLES = 0.15;
/** The mean cosine of the offsets from integers is 0 with wrong biases, and this with a scatter of 0.19 cycles. */
const LEAST_AGREEMENT = 0.5;
/** Random offsets get this many standard deviations above 0 once in a hundred. */
const CHANCE_SIGMAS = 2.33;

export interface Candidate extends SatelliteDifference {
  readonly family: string;
  readonly wideLane: WideLane;
  readonly lacksCodeBias: boolean;
  readonly aprioriM: number;
}

export interface FixedDifference extends Candidate {
  /** The difference of the two ambiguity parameters. */
  readonly valueM: number;
}

/** Those that can be integers, and whose wide lane is certain or can be settled with the narrow lane. */
export function candidatesAmong(differences: readonly SatelliteDifference[]): Candidate[] {
  return differences.flatMap((difference) => {
    const [from, to] = [difference.reference.lanes, difference.other.lanes];
    if (!from || !to || from.family !== to.family) return [];
    const wideLane = {
      cycles: to.wideLane.cycles - from.wideLane.cycles,
      variance: to.wideLane.variance + from.wideLane.variance,
    };
    const lacksCodeBias = from.lacksCodeBias || to.lacksCodeBias;
    if (lacksCodeBias ? Number.isNaN(wideLane.cycles) : !isCertainWideLane(wideLane)) return [];
    return [{ ...difference, family: to.family, wideLane, lacksCodeBias, aprioriM: to.aprioriM - from.aprioriM }];
  });
}

export interface FloatAmbiguities {
  readonly estimates: ConditionalEstimates;
  readonly placeOf: ReadonlyMap<StationArc, number>;
  /** Turns a variance from the weights into one to decide by. */
  readonly varianceScale: number;
}

/**
 * The result is independent. Half of all random numbers are near enough to an integer, so a family of arcs stays float
 * unless its differences gather at integers as a whole. That is what catches biases that are not the clocks' own.
 */
export function bootstrap(candidates: readonly Candidate[], floats: FloatAmbiguities): FixedDifference[] {
  const { fixed, cosines } = roundInTurn(candidates, floats);
  const doubted = new Set(fixed.map(({ family }) => family).filter((family) => !gather(cosines.get(family) ?? [])));
  if (doubted.size === 0) return fixed;
  return bootstrap(
    candidates.filter(({ family }) => !doubted.has(family)),
    floats,
  );
}

function gather(cosines: readonly number[]): boolean {
  const sum = cosines.reduce((total, cosine) => total + cosine, 0);
  return sum > Math.max(LEAST_AGREEMENT * cosines.length, CHANCE_SIGMAS * Math.sqrt(cosines.length / 2));
}

/** The order follows from the variances alone, so each arc's first offset from an integer is a fair sample. */
function roundInTurn(
  candidates: readonly Candidate[],
  { estimates, placeOf, varianceScale }: FloatAmbiguities,
): { fixed: FixedDifference[]; cosines: Map<string, number[]> } {
  const fixed: FixedDifference[] = [];
  const cosines = new Map(candidates.map(({ family }): [string, number[]] => [family, []]));
  const sampled = new Set<StationArc>();
  const differences = {
    from: candidates.map(({ reference }) => placeOf.get(reference)!),
    to: candidates.map(({ other }) => placeOf.get(other)!),
  };

  estimates.decideInTurn(differences, SWEEPS, (place, floatM, variance) => {
    const each = candidates[place];
    const { carriers } = each.other.arc;
    const varianceM2 = varianceScale * variance;
    const round = each.lacksCodeBias ? roundLanesTogether : roundLanes;
    const rounding = round(each.wideLane, each.aprioriM + floatM, varianceM2, carriers);
    const spacingM = carriers.narrowLaneM / (each.lacksCodeBias ? 2 : 1);
    const isNew = !sampled.has(each.reference) || !sampled.has(each.other);
    if (isNew && Math.sqrt(varianceM2) <= TELLING_SIGMA_CYCLES * spacingM) {
      cosines.get(each.family)!.push(Math.cos((2 * Math.PI * rounding.stepM) / spacingM));
      sampled.add(each.reference).add(each.other);
    }
    if (!isCertain(rounding)) return undefined;
    fixed.push({ ...each, valueM: floatM + rounding.stepM });
    return floatM + rounding.stepM;
  });
  return { fixed, cosines };
}

/**
 * When an ambiguity is taken for an integer, in networks and in PPP alike: the wide lane from the Melbourne–Wübbena
 * combination, then the narrow lane from the adjustment (Blewitt 1989; Dong and Bock 1989).
 */
import type { Arc } from '../gnss/arcs.ts';
import type { Carriers } from '../gnss/signals.ts';
import { EPOCH_INTERVAL_S } from '../model/estimator-settings.ts';

/** An integer is accepted when it is this many times likelier than the next, and near enough. */
const LEAST_ODDS = 1000;
const WIDE_LANE = { largestOffsetCycles: 0.35, biasCycles: 0.08 };
export const NARROW_LANE = { largestOffsetCycles: 0.25, biasCycles: 0.05 };
/** The noise of one epoch's mean wide lane, in cycles, per metre of phase σ. It stands in where epochs are few. */
const WIDE_LANE_NOISE_PER_M = 12;
/** Two arcs seen together for less than this are not tried, and do not count towards the share fixed. */
const LEAST_OVERLAP_S = 900;
/** A wrong integer is 10 cm. An arc whose residuals average this much, and 3 σ, floats again. */
const LARGEST_ARC_OFFSET_M = 0.025;

export interface WideLane {
  readonly cycles: number;
  readonly variance: number;
}

export interface Rounding {
  /** From the float ionosphere-free ambiguity to the fixed one. */
  readonly stepM: number;
  /** The natural logarithm of the odds for these integers against the next best; 0 if they are too far off. */
  readonly logOdds: number;
}

export function overlapsEnough(firstEpoch: number, lastEpoch: number): boolean {
  return (lastEpoch - firstEpoch) * EPOCH_INTERVAL_S >= LEAST_OVERLAP_S;
}

/** `takenCycles` has a value to take off for each of the arc's rows. */
export function meanWideLane(
  { phases: { wideLaneCycles, sigmaM }, first, end }: Arc,
  takenCycles?: Float64Array,
): WideLane {
  let count = 0;
  let weight = 0;
  let mean = 0;
  let squares = 0;
  // West (1979): the weighted mean and the squares about it, in one pass.
  for (let row = first; row < end; row++) {
    const departure = wideLaneCycles[row] - (takenCycles ? takenCycles[row - first] : 0) - mean;
    if (Number.isNaN(departure)) continue;
    const own = 1 / (sigmaM[row] * sigmaM[row]);
    squares += (own * departure * departure * weight) / (weight + own);
    weight += own;
    mean += departure * (own / weight);
    count++;
  }
  return { cycles: count > 0 ? mean : Number.NaN, variance: (squares + WIDE_LANE_NOISE_PER_M ** 2) / count / weight };
}

export function offInteger(cycles: number): number {
  return cycles - Math.round(cycles);
}

function logOddsOf(cycles: number, variance: number, lane: typeof WIDE_LANE): number {
  const offset = Math.abs(offInteger(cycles));
  return offset <= lane.largestOffsetCycles ? (1 - 2 * offset) / (2 * (variance + lane.biasCycles ** 2)) : 0;
}

export function isCertain({ logOdds }: Pick<Rounding, 'logOdds'>): boolean {
  return logOdds > Math.log(LEAST_ODDS);
}

export function isCertainWideLane({ cycles, variance }: WideLane): boolean {
  return isCertain({ logOdds: logOddsOf(cycles, variance, WIDE_LANE) });
}

/** N₁, where the ionosphere-free ambiguity is λₙ (N₁ + N_w λ_w / λ₂). */
export function narrowLaneCycles(ambiguityM: number, wholeWideLane: number, carriers: Carriers): number {
  return ambiguityM / carriers.narrowLaneM - (wholeWideLane * carriers.wideLaneM) / carriers.wavelength2M;
}

/** The wide lane first, and then the narrow lane. */
export function roundLanes(wideLane: WideLane, ambiguityM: number, varianceM2: number, carriers: Carriers): Rounding {
  const cycles = narrowLaneCycles(ambiguityM, Math.round(wideLane.cycles), carriers);
  return {
    stepM: -offInteger(cycles) * carriers.narrowLaneM,
    logOdds: Math.min(
      logOddsOf(wideLane.cycles, wideLane.variance, WIDE_LANE),
      logOddsOf(cycles, varianceM2 / carriers.narrowLaneM ** 2, NARROW_LANE),
    ),
  };
}

/**
 * For a wide lane that cannot be decided alone. On L1 and L2 one cycle more of it moves the narrow lane by nearly half
 * a cycle, so the narrow lane tells neighbours apart, at the price of having to be twice as near.
 */
export function roundLanesTogether(
  wideLane: WideLane,
  ambiguityM: number,
  varianceM2: number,
  carriers: Carriers,
): Rounding {
  const wideVariance = wideLane.variance + WIDE_LANE.biasCycles ** 2;
  const narrowVariance = varianceM2 / carriers.narrowLaneM ** 2 + NARROW_LANE.biasCycles ** 2;
  const [best, next] = [-2, -1, 0, 1, 2]
    .flatMap((step) => {
      const whole = Math.round(wideLane.cycles) + step;
      const nearest = offInteger(narrowLaneCycles(ambiguityM, whole, carriers));
      return [nearest, nearest > 0 ? nearest - 1 : nearest + 1].map((offset) => ({
        offset,
        cost: ((wideLane.cycles - whole) ** 2 / wideVariance + offset ** 2 / narrowVariance) / 2,
      }));
    })
    .sort((a, b) => a.cost - b.cost);
  const isNear = Math.abs(best.offset) <= NARROW_LANE.largestOffsetCycles / 2;
  return { stepM: -best.offset * carriers.narrowLaneM, logOdds: isNear ? next.cost - best.cost : 0 };
}

/** Whether an arc's residuals, with its ambiguity held, say that the integer is wrong. `yieldedM` is how far the hold gave. */
export function misfits({ phases: { residualM, sigmaM }, first, end, weight }: Arc, yieldedM = 0): boolean {
  let meanM = 0;
  for (let row = first; row < end; row++) meanM += residualM[row] / (sigmaM[row] * sigmaM[row] * weight);
  return Math.abs(meanM + yieldedM) > Math.max(LARGEST_ARC_OFFSET_M, 3 / Math.sqrt(weight));
}

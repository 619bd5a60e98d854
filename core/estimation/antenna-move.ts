/**
 * Looks for a step in a station's position that no header tells of. It is the score test of Baarda (1968) for one more
 * parameter, made at every epoch and along each local axis with a single factor of the station's own equations.
 */
import { type FrontalFactor, factorise, solveNormal } from '../algebra/frontal-cholesky.ts';
import { inverseForms } from '../algebra/inverse-form.ts';
import { normalResidual } from '../algebra/normal-residual.ts';
import { solvedEpochs } from '../gnss/coverage.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import { numerics } from '../kernel/numerics.ts';
import type { SolveRequest } from '../model/solution.ts';
import { TOLERANCE_M } from './known-coordinates.ts';
import type { PhaseEquations } from './phase-equations.ts';
import { ProblemBuilder } from './problem-builder.ts';
import { type AntennaMove, type CoordinatePrior, observedEpochs, StationParameters } from './station-parameters.ts';

/** From here on two positions are solved. That flags nothing, so a false alarm costs only some precision. */
const SUSPECTED_MOVE_SIGMAS = 2.5;
/** Every epoch is tried only if one in a quarter of an hour gives a hint of this size. */
const SCREENING = { stride: 3, sigmas: 1.6 };
/** The test lets the ZTD step by this much from knot to knot, so that no storm needs a move to explain it. */
const STORM_STEP_SIGMA_MM = 10;
/** Epochs that fit within this many σ of the best may be the move's as well. */
const RIVAL_SIGMAS = 3;
/** A step at the first epoch is no move, but coordinates that were wrong all along. A move must fit this much better. */
const BETTER_THAN_NONE_SIGMAS = 2;
/** A step's real error follows the station's residuals, also where they are smaller than the weights expect. */
const ERROR_SCALE = { perNoiseScale: 1.7, least: 0.7 };
const AXES = ['east', 'north', 'up'] as const;

interface Step {
  readonly epoch: number;
  readonly sizeM: number;
  /** The inverse of its variance. */
  readonly weight: number;
}

interface Solved {
  /** The observed epochs. */
  readonly latestFirst: readonly number[];
  readonly equations: PhaseEquations;
  readonly factor: FrontalFactor;
  readonly values: Float64Array;
}

/**
 * `station` is as an adjustment under `prior` has left it, with its weights and arcs. `correctionsM` are by row: what
 * was estimated of the satellite, as it adds to the range.
 */
export function findMove(
  station: ReducedStation,
  prior: CoordinatePrior,
  request: SolveRequest,
  correctionsM?: Float64Array,
): AntennaMove | undefined {
  const problem = new ProblemBuilder(solvedEpochs(request.window).length);
  const settings = { ...request.settings, ztdStepSigmaMm: STORM_STEP_SIGMA_MM };
  const { equations } = new StationParameters(problem, station, prior, { ...request, sampleTimes: [], settings });
  if (correctionsM) correctMisfits(equations, correctionsM);
  const factor = factorise(problem);
  const values = solveNormal(factor, normalResidual(problem));
  const solved = { latestFirst: observedEpochs(station).reverse(), equations, factor, values };
  const errorScale = Math.max(ERROR_SCALE.perNoiseScale * station.noiseScale, ERROR_SCALE.least);
  const moves = AXES.filter((axis) =>
    stepsAlong(axis, solved, SCREENING.stride).some((step) => sigmasOf(step, errorScale) >= SCREENING.sigmas),
  ).flatMap((axis) => likeliestMove(stepsAlong(axis, solved, 1), errorScale) ?? []);
  const best = moves.sort((a, b) => b.significance - a.significance).at(0);
  return best && best.significance >= SUSPECTED_MOVE_SIGMAS ? best : undefined;
}

function correctMisfits({ groups: { misfits }, rows }: PhaseEquations, correctionsM: Float64Array): void {
  for (let i = 0; i < misfits.length; i++) misfits[i] -= correctionsM[rows[i]];
}

function likeliestMove(steps: readonly Step[], errorScale: number): AntennaMove | undefined {
  const fit = ({ sizeM, weight }: Step): number => (weight * sizeM ** 2) / errorScale ** 2;
  const best = steps.reduce((a, b) => (fit(b) > fit(a) ? b : a));
  const isRival = (step: Step): boolean => fit(step) >= fit(best) - RIVAL_SIGMAS ** 2;
  if (fit(best) - fit(steps[0]) < BETTER_THAN_NONE_SIGMAS ** 2) return undefined;
  return {
    epoch: best.epoch,
    lastBefore: steps[Math.max(steps.findIndex(isRival) - 1, 0)].epoch,
    firstAfter: steps.findLast(isRival)!.epoch,
    significance: sigmasOf(best, errorScale),
  };
}

function sigmasOf({ sizeM, weight }: Step, errorScale: number): number {
  return Math.abs(sizeM) / Math.hypot(errorScale / Math.sqrt(weight), TOLERANCE_M);
}

/**
 * For observed epochs at least `stride` apart, in order: the step that would be estimated there. With c its column of
 * the design matrix, that is cᵀWr / (cᵀWc − cᵀWAN⁻¹AᵀWc).
 */
function stepsAlong(axis: (typeof AXES)[number], solved: Solved, stride: number): Step[] {
  const { latestFirst, equations, factor, values } = solved;
  const { groups, rows, phases } = equations;
  const tried: number[] = [];
  for (const epoch of latestFirst) if (tried.length === 0 || tried.at(-1)! - epoch >= stride) tried.push(epoch);
  const [scores, ownWeights] = [new Float64Array(tried.length), new Float64Array(tried.length)];
  const kernel = numerics();
  const taken = kernel.within(() => {
    const couplings = kernel.zeros(tried.length * values.length);
    kernel.call('sumPositionSteps', {
      groups,
      rows,
      values,
      along: phases[axis],
      tried,
      scores,
      ownWeights,
      couplings,
    });
    return inverseForms(factor, couplings);
  });
  return tried
    .map((epoch, i) => {
      // Other parameters may take up all of a step but for rounding.
      const weight = Math.max(ownWeights[i] - taken[i], 1e-9 * ownWeights[i], 1e-9);
      return { epoch, sizeM: scores[i] / weight, weight };
    })
    .reverse();
}

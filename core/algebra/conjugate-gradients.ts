/** Solves a problem by preconditioned conjugate gradients (Hestenes and Stiefel 1952). */
import { dot } from './dense.ts';
import { type Factor, solveWith } from './factor.ts';
import type { LeastSquaresProblem } from './least-squares.ts';
import { normalResidual } from './normal-residual.ts';

/** Solves the normal equations roughly, and leaves its argument as it is. */
export type Preconditioner = (rightHandSide: Float64Array) => Float64Array;

export interface Iteration {
  readonly precondition: Preconditioner;
  readonly mostIterations: number;
  /** Roughly the error left in any function of the parameters, as a share of its standard deviation. */
  readonly toleranceSigmas: number;
}

/** Undefined if it has not converged by `mostIterations`. */
export function refineSolution(
  problem: LeastSquaresProblem,
  { precondition, mostIterations, toleranceSigmas }: Iteration,
  start: Float64Array,
): Float64Array | undefined {
  const values = start.slice();
  const residual = normalResidual(problem, values);
  let direction: Float64Array = new Float64Array(values.length);
  let previous = Number.POSITIVE_INFINITY;
  for (let iteration = 0; iteration < mostIterations; iteration++) {
    const correction = precondition(residual);
    const squares = dot(residual, correction);
    if (squares <= toleranceSigmas ** 2) return values;
    direction = addMultiple(correction, direction, squares / previous);
    previous = squares;
    const change = normalResidual(problem, direction, 0);
    const length = -squares / dot(direction, change);
    addMultiple(values, direction, length);
    addMultiple(residual, change, length);
  }
  return undefined;
}

/** For weights that have changed since `oldFactor`. It gives up at about the cost of factorising a large front. */
export function iterationOn(oldFactor: Factor): Iteration {
  return { precondition: (residual) => solveWith(oldFactor, residual), mostIterations: 20, toleranceSigmas: 0.01 };
}

/** y += factor × x. */
function addMultiple(y: Float64Array, x: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  return y;
}

/** The factor of a problem's normal matrix, by whichever order of elimination is less work. */
import { layOutBorder } from './border-layout.ts';
import { type BorderedFactor, type BorderedLayout, factoriseBordered, solveBordered } from './bordered-cholesky.ts';
import { borderedCovariances } from './bordered-covariance.ts';
import { covariancesByLeastWork } from './early-covariances.ts';
import { type FrontLayout, layOutFront, widthOf } from './front-layout.ts';
import { type FrontalFactor, factorise, solveNormal } from './frontal-cholesky.ts';
import type { CovariancePair, LeastSquaresProblem } from './least-squares.ts';
import { normalResidual } from './normal-residual.ts';

export type Layout = FrontLayout | BorderedLayout;
export type Factor = FrontalFactor | BorderedFactor;

export function layOut(problem: LeastSquaresProblem): Layout {
  const layout = layOutFront(problem);
  const border = layOutBorder(problem, layout);
  return border && border.multiplications < multiplicationsOf(layout) ? { ...layout, border } : layout;
}

/** Of one factorisation, roughly. */
export function multiplicationsOf(layout: Layout): number {
  if ('border' in layout) return layout.border.multiplications;
  return layout.extents.reduce((sum, extent, block) => sum + (widthOf(layout, block) * extent ** 2) / 2, 0);
}

/** `spare`, a factor of the same layout, is overwritten: a factor can take hundreds of megabytes. */
export function factorOf(problem: LeastSquaresProblem, layout: Layout = layOut(problem), spare?: Factor): Factor {
  return 'border' in layout
    ? factoriseBordered(problem, layout, spare && 'border' in spare ? spare : undefined)
    : factorise(problem, layout, spare && 'runs' in spare ? spare : undefined);
}

export function solveProblem(
  problem: LeastSquaresProblem,
  layout: Layout,
  spare?: Factor,
): { factor: Factor; values: Float64Array } {
  const factor = factorOf(problem, layout, spare);
  const values = solveWith(factor, normalResidual(problem));
  if (!('border' in factor)) return { factor, values };
  // The parts' inverses cost digits in what only priors determine, such as the clocks' datum. One step regains them.
  const correction = solveBordered(factor, normalResidual(problem, values));
  return { factor, values: values.map((value, i) => value + correction[i]) };
}

/** Solves the normal equations for one right-hand side. */
export function solveWith(factor: Factor, rightHandSide: Float64Array): Float64Array {
  return 'border' in factor ? solveBordered(factor, rightHandSide) : solveNormal(factor, rightHandSide);
}

/** Each pair must meet the conditions of both `placePairs` and `borderedCovariances`. */
export function covariancesOf(factor: Factor, pairs: readonly CovariancePair[]): Float64Array {
  return 'border' in factor ? borderedCovariances(factor, pairs) : covariancesByLeastWork(factor, pairs);
}

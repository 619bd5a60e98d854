/**
 * Covariances from a frontal factor, by the backward recursion of Takahashi et al. (1973). It yields the covariance of
 * any parameters that are in the front together, without forming the whole inverse.
 */
import type { Held } from '../kernel/kernel.ts';
import { numerics } from '../kernel/numerics.ts';
import type { FrontLayout } from './front-layout.ts';
import type { FrontalFactor } from './frontal-cholesky.ts';
import type { CovariancePair } from './least-squares.ts';
import { type PackedForms, packForms } from './packed-forms.ts';

export interface PlacedPairs {
  /** Two forms for each. */
  readonly pairs: PackedForms;
  /** The block in which the first of a pair's parameters leaves. */
  readonly due: Int32Array;
}

/** The parameters of a pair must all be in use at some one step, and none may live for one step alone. */
export function placePairs(layout: FrontLayout, pairs: readonly CovariancePair[]): PlacedPairs {
  const placed = { pairs: packForms(pairs.flat()), due: new Int32Array(pairs.length) };
  if (!numerics().call('findDueBlocks', { ...layout, ...placed }))
    throw new RangeError('A covariance was asked of parameters that are never in the front together');
  return placed;
}

/** The covariance of each pair. The recursion stops at block `earliest`, and pairs that are due before it get zero. */
export function covariances(factor: FrontalFactor, placed: PlacedPairs, earliest = 0): Float64Array {
  const kernel = numerics();
  return kernel.within(() => kernel.view(recurse(factor, placed, earliest).covariances).slice());
}

/** The covariance matrix of the front as it is at the first block. */
export function invertFront(factor: FrontalFactor): Held {
  return recurse(factor, placePairs(factor.layout, []), 0).matrix;
}

function recurse(
  { layout, runs }: FrontalFactor,
  { pairs, due }: PlacedPairs,
  earliest: number,
): { matrix: Held; covariances: Held } {
  const kernel = numerics();
  const held = {
    matrix: kernel.zeros(layout.size ** 2),
    covariances: kernel.zeros(due.length),
    layout: kernel.hold('Layout', layout),
    pairs: kernel.hold('Forms', pairs),
    due: kernel.hold('In<i32>', due),
  };
  for (const { first, end, entries } of runs.toReversed())
    if (end > earliest) kernel.call('invertRun', { ...held, first: Math.max(first, earliest), end, entries });
  return held;
}

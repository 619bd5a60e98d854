/**
 * Covariances from a frontal factor when few of them are early in time. The recursion then stops short, and those few
 * take a forward substitution each, which costs a row where the recursion costs the whole front.
 */
import { numerics } from '../kernel/numerics.ts';
import { dot } from './dense.ts';
import { type FrontLayout, widthOf } from './front-layout.ts';
import type { FrontalFactor } from './frontal-cholesky.ts';
import { covariances, placePairs } from './frontal-covariance.ts';
import { substituteForward } from './inverse-form.ts';
import type { CovariancePair, LinearForm } from './least-squares.ts';

/** A substitution's multiplications cost about this many of the recursion's. */
const SUBSTITUTION_COST = 2;
/** With fewer multiplications than this, the whole recursion takes less time than choosing where to stop it. */
const LEAST_WORTH_CUTTING = 2e6;

/** The covariance of each pair of forms, which must be as `placePairs` asks. */
export function covariancesByLeastWork(
  factor: FrontalFactor,
  pairs: readonly CovariancePair[],
  leastWorthCutting = LEAST_WORTH_CUTTING,
): Float64Array {
  const { layout } = factor;
  const placed = placePairs(layout, pairs);
  if (layout.rowOf.length * layout.size ** 2 < leastWorthCutting) return covariances(factor, placed);
  const cut = firstBlockOfRecursion(layout, pairs, placed.due);
  const results = covariances(factor, placed, cut);
  // In the order in which they begin to have entries, so that a block's product is spared the others.
  const early = [...pairs.keys()].filter((i) => placed.due[i] < cut).sort((a, b) => placed.due[a] - placed.due[b]);
  const found = bySubstitution(
    factor,
    early.map((i) => pairs[i]),
  );
  for (const [place, i] of early.entries()) results[i] = found[place];
  return results;
}

function firstBlockOfRecursion(layout: FrontLayout, pairs: readonly CovariancePair[], due: Int32Array): number {
  const { extents, passingCounts, rowOf } = layout;
  const formsAt = Array.from(extents, () => new Set<LinearForm>());
  for (const [i, [a, b]] of pairs.entries()) formsAt[due[i]].add(a).add(b);
  let perSubstitution = extents.reduce((sum, extent, block) => sum + widthOf(layout, block) * extent, rowOf.length);
  let saving = 0;
  let best = { cut: 0, saving };
  for (const [block, extent] of extents.entries()) {
    const width = widthOf(layout, block);
    saving += (width - passingCounts[block]) * extent ** 2 - SUBSTITUTION_COST * formsAt[block].size * perSubstitution;
    perSubstitution -= width * extent;
    if (saving > best.saving) best = { cut: block + 1, saving };
  }
  return best.cut;
}

/** aᵀN⁻¹b = (L⁻¹a)ᵀ(L⁻¹b). */
function bySubstitution(factor: FrontalFactor, pairs: readonly CovariancePair[]): number[] {
  if (pairs.length === 0) return [];
  const kernel = numerics();
  const width = factor.layout.rowOf.length;
  const places = new Map([...new Set(pairs.flat())].map((form, i) => [form, i * width]));
  return kernel.within(() => {
    const vectors = kernel.zeros(places.size * width);
    const given = kernel.view(vectors);
    for (const [{ parameters, partials }, place] of places)
      for (const [i, parameter] of parameters.entries()) given[place + parameter] = partials[i];
    substituteForward(factor, vectors);
    const solved = kernel.view(vectors);
    const vectorOf = (form: LinearForm): Float64Array => solved.subarray(places.get(form)).subarray(0, width);
    return pairs.map(([a, b]) => dot(vectorOf(a), vectorOf(b)));
  });
}

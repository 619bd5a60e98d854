/** Products with a normal matrix's inverse, from its frontal factor. They take only the forward half of a solve. */
import type { Held } from '../kernel/kernel.ts';
import { numerics } from '../kernel/numerics.ts';
import type { FrontalFactor } from './frontal-cholesky.ts';
import { addBlock, kernelArrays, subtractProduct } from './products.ts';

/** cᵀN⁻¹c = |L⁻¹c|² for each row c of `vectors`, which are overwritten. */
export function inverseForms(factor: FrontalFactor, vectors: Held): Float64Array {
  const sums = new Float64Array(substituteForward(factor, vectors));
  numerics().call('sumSquaresOfRows', { vectors, sums });
  return sums;
}

/** C N⁻¹ Cᵀ by rows, for the rows C of `vectors`, which are overwritten. */
export function inverseProducts(factor: FrontalFactor, vectors: Held): Float64Array {
  const depth = factor.layout.rowOf.length;
  const count = substituteForward(factor, vectors);
  const [negated, products] = kernelArrays([count * count, count * count]);
  const rows = numerics().view(vectors);
  const shape = { rows: count, columns: count, depth, strideA: depth, strideB: depth, strideC: count };
  subtractProduct(negated, rows, rows, { ...shape, lowerOnly: false });
  addBlock(products, negated, { ...shape, strideA: count }, -1);
  return products.slice();
}

/** Replaces each row c with L⁻¹c, and returns their count. */
export function substituteForward({ layout, runs }: FrontalFactor, vectors: Held): number {
  const kernel = numerics();
  const count = kernel.view(vectors).length / layout.rowOf.length;
  kernel.within(() => {
    const held = { layout: kernel.hold('Layout', layout), vectors, byRow: kernel.zeros(count * layout.size) };
    kernel.call('clearUnused', { rowOf: layout.rowOf, vectors });
    for (const run of runs) kernel.call('substituteRunInRows', { ...held, ...run });
  });
  return count;
}

/**
 * Covariances from a bordered factor. The border's is S⁻¹, and that of parts a and b is Nₐ⁻¹ BₐᵀS⁻¹B_b N_b⁻¹, plus Nₐ⁻¹
 * if they are the same. With S⁻¹ = T + Tᵀ, the product in the middle is Hₐ_b + H_bₐᵀ for Hₐ_b = BₐᵀTᵀB_b: half the work.
 */
import { numerics } from '../kernel/numerics.ts';
import { type BorderedFactor, STRIP } from './bordered-cholesky.ts';
import { invertFront } from './frontal-covariance.ts';
import { addBlock, KernelRows, kernelArrays, type SparseRows, subtractProduct, transpose } from './products.ts';
import type { CovariancePair } from './least-squares.ts';

/** For each part b, a matrix for each part a that is asked for with it: a's width × b's. */
type Blocks = readonly ReadonlyMap<number, Float64Array>[];

/** The covariance of each pair of forms. A pair must lie wholly in the border, or wholly outside it. */
export function borderedCovariances(factor: BorderedFactor, pairs: readonly CovariancePair[]): Float64Array {
  return numerics().within(() => covariancesInKernel(factor, pairs));
}

function covariancesInKernel(factor: BorderedFactor, pairs: readonly CovariancePair[]): Float64Array {
  const { front, parts, partOf } = factor.layout.border;
  const partners = partnersOf(factor, pairs);
  const widest = Math.max(...parts.map(({ width }) => width));
  const stripCount = Math.ceil(front.size / STRIP);
  const held = invertFront(factor.border);
  const room = kernelArrays([
    front.size * STRIP,
    ...[0, 1, 2, 3].map(() => widest * Math.max(widest, STRIP)),
    ...factor.parts.map(({ coupling }, b) => KernelRows.roomFor(stripCount * parts[b].width, coupling.values.length)),
    ...partners.flatMap((others, b) => others.map((a) => parts[a].width * parts[b].width)),
  ]);
  const inverse = numerics().view(held);
  const work = room.slice(0, 5);
  let next = work.length;
  const couplings = factor.parts.map(({ coupling }, b) => {
    const transposed = new KernelRows(stripCount * parts[b].width, coupling.values.length, room[next++]);
    transposeStrips(transposed, coupling, parts[b].width);
    return transposed;
  });
  const blocks = partners.map((others) => new Map(others.map((a) => [a, room[next++]])));
  sumHalves(factor, inverse, couplings, blocks, work);
  for (const [b, others] of partners.entries()) for (const a of others) if (a <= b) finish(factor, blocks, a, b, work);

  const entry = (low: number, high: number): number => {
    const a = partOf[low];
    const b = partOf[high];
    if (b < 0) return inverse[front.rowOf[low] * front.size + front.rowOf[high]];
    return blocks[b].get(a)![(low - parts[a].first) * parts[b].width + high - parts[b].first];
  };
  return Float64Array.from(pairs, (pair) => sumOverTerms(pair, entry));
}

function sumOverTerms([x, y]: CovariancePair, entry: (low: number, high: number) => number): number {
  let sum = 0;
  for (let i = 0; i < x.parameters.length; i++) {
    for (let j = 0; j < y.parameters.length; j++) {
      const low = Math.min(x.parameters[i], y.parameters[j]);
      sum += x.partials[i] * y.partials[j] * entry(low, x.parameters[i] + y.parameters[j] - low);
    }
  }
  return sum;
}

/** For each part, those whose covariance with it is needed. */
function partnersOf({ layout }: BorderedFactor, pairs: readonly CovariancePair[]): number[][] {
  const { parts, partOf } = layout.border;
  const wanted = parts.map(() => new Uint8Array(parts.length));
  const want = (i: number, j: number): number => {
    if (layout.firstStep[i] < 0 || layout.firstStep[j] < 0 || partOf[i] < 0 !== partOf[j] < 0)
      throw new RangeError('A covariance was asked of an unused parameter, or between a part and the border');
    if (partOf[i] >= 0) wanted[partOf[i]][partOf[j]] = wanted[partOf[j]][partOf[i]] = 1;
    return 0;
  };
  for (const pair of pairs) sumOverTerms(pair, want);
  return wanted.map((flags) => [...flags.keys()].filter((part) => flags[part] === 1));
}

/**
 * Bᵀ, a strip of the border at a time: `width` rows for each, whose columns count from the strip's first. A product
 * then keeps its sums in registers, and reads no more of the other matrix at once than the first cache holds.
 */
function transposeStrips(out: SparseRows, { starts, columns, values }: SparseRows, width: number): void {
  const size = starts.length - 1;
  const next = new Int32Array(width);
  for (let from = 0, outRow = 0; from < size; from += STRIP) {
    const to = Math.min(from + STRIP, size);
    next.fill(0);
    for (let at = starts[from]; at < starts[to]; at++) next[columns[at]]++;
    for (let column = 0; column < width; column++, outRow++) {
      out.starts[outRow + 1] = out.starts[outRow] + next[column];
      next[column] = out.starts[outRow];
    }
    for (let row = from; row < to; row++) {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const place = next[columns[at]]++;
        out.columns[place] = row - from;
        out.values[place] = values[at];
      }
    }
  }
}

/** Fills the blocks with H. T is the strips of S⁻¹ from the diagonal down, with the squares on the diagonal halved. */
function sumHalves(
  { layout }: BorderedFactor,
  inverse: Float64Array,
  couplings: readonly KernelRows[],
  blocks: Blocks,
  [strip, tall, wide]: readonly Float64Array[],
): void {
  const { parts } = layout.border;
  const { size } = layout.border.front;
  for (let from = 0; from < size; from += STRIP) {
    const to = Math.min(from + STRIP, size);
    const shape = { rows: size - from, columns: to - from, strideA: size, strideC: STRIP };
    addBlock(strip.fill(0, 0, (size - from) * STRIP), inverse.subarray(from * size + from), shape);
    addBlock(strip, inverse.subarray(from * size + from), { ...shape, rows: to - from }, -1 / 2);
    const first = from / STRIP;
    const below = Array.from({ length: Math.ceil(size / STRIP) - first }, (_, i) => strip.subarray(i * STRIP * STRIP));
    for (const [b, { width }] of parts.entries()) {
      if (blocks[b].size === 0) continue;
      tall.fill(0, 0, width * STRIP);
      below.forEach((square, i) =>
        couplings[b].subtractProduct(tall, square, STRIP, (first + i) * width, (first + i + 1) * width),
      );
      transpose(wide, tall, width, STRIP);
      for (const [a, half] of blocks[b])
        couplings[a].subtractProduct(half, wide, width, first * parts[a].width, (first + 1) * parts[a].width);
    }
  }
}

/**
 * Turns Hₐ_b into the covariance of a and b. N⁻¹ is applied as its two triangles, so that rounding errors fall along
 * what only priors determine, and cancel in differences. In one product they are a thousandth of such a variance.
 */
function finish(
  { layout, parts }: BorderedFactor,
  blocks: Blocks,
  a: number,
  b: number,
  [, middle, right, root, transposed]: readonly Float64Array[],
): void {
  const [rows, columns] = [layout.border.parts[a].width, layout.border.parts[b].width];
  const block = blocks[b].get(a)!;
  const whole = { rows, columns, strideA: columns, strideC: columns };
  /** C = L⁻¹Dᵀ or L⁻ᵀDᵀ, with the part's L. */
  const apply = (c: Float64Array, part: number, isTransposed: boolean, d: Float64Array, width: number): void => {
    const size = layout.border.parts[part].width;
    root.set(parts[part].negatedRoot);
    if (isTransposed) transpose(transposed, root, size, size);
    const shape = { rows: size, columns: width, depth: size, strideA: size, strideB: size, strideC: width };
    subtractProduct(c.fill(0), isTransposed ? transposed : root, d, { ...shape, lowerOnly: false });
  };
  transpose(middle, blocks[a].get(b)!, columns, rows);
  addBlock(middle, block, whole);
  apply(right, b, false, middle, rows);
  apply(middle, a, false, right, columns);
  if (a === b) for (let i = 0; i < rows; i++) middle[i * columns + i] += 1;
  apply(right, b, true, middle, rows);
  apply(block, a, true, right, columns);
}

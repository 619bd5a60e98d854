/** The recursion of core/algebra/frontal-covariance.ts. A pair is two consecutive forms. */
import { blank, In, InOut, Out, Values, zeros } from '../base/arrays.as';
import { addBlock, subtractProduct } from './dense.as';
import { Layout } from './front-layout.as';
import { Forms } from './groups.as';
import { invertTriangle } from './triangles.as';

/** For each pair, the block in which the first of its parameters leaves. False if some are never in the front together. */
export function findDueBlocks(
  pairs: Forms,
  firstStep: In<i32>,
  lastStep: In<i32>,
  blockOf: In<i32>,
  steps: In<i32>,
  due: Out<i32>,
): bool {
  for (let pair = 0; pair < due.length; pair++) {
    const first = pairs.firstTerm[2 * pair];
    const end = pairs.firstTerm[2 * pair + 2];
    let block = steps.length - 1;
    for (let term = first; term < end; term++) block = min(block, blockOf[pairs.parameters[term]]);
    for (let term = first; term < end; term++) {
      const parameter = pairs.parameters[term];
      if (block < 0 || firstStep[parameter] > steps[block] || firstStep[parameter] === lastStep[parameter])
        return false;
    }
    due[pair] = block;
  }
  return true;
}

@unmanaged
class Work {
  gain: Values<f64>;
  cross: Values<f64>;
  /** `cross`, transposed. */
  tall: Values<f64>;
  own: Values<f64>;
  inverse: Values<f64>;
}

/** C = −A Bᵀ, where only A may have a stride of its own. */
function setNegatedProduct(
  c: Values<f64>,
  a: Values<f64>,
  b: Values<f64>,
  rows: i32,
  columns: i32,
  depth: i32,
  strideA: i32,
): void {
  c.clear(rows * columns);
  subtractProduct(
    c.addressOf(0),
    a.addressOf(0),
    b.addressOf(0),
    rows,
    columns,
    depth,
    8 * strideA,
    8 * depth,
    8 * columns,
    false,
  );
}

/** With G = L₂₁L₁₁⁻¹ for the parameters of this block: Σ₁₂ = −GᵀΣ₂₂ and Σ₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − Σ₁₂G. */
function takeIn(matrix: Values<f64>, layout: Layout, block: i32, entries: Values<f64>, work: Work): void {
  const size = layout.size;
  const extent = layout.extents[block];
  const all = layout.widthOf(block);
  const passing = layout.passingCounts[block];
  const count = all - passing;
  if (count === 0) return;
  const gain = work.gain;
  const cross = work.cross;
  const tall = work.tall;
  const own = work.own;
  const inverse = work.inverse;

  // `inverse` becomes −L₁₁⁻ᵀ, and `cross` lends its room to L₂₁.
  invertTriangle(entries, all, passing, own);
  for (let k = 0; k < count; k++) for (let j = 0; j < count; j++) inverse[k * count + j] = own[j * count + k];
  const panel = entries.from(all * all + passing);
  for (let row = 0; row < extent; row++) for (let k = 0; k < count; k++) cross[row * count + k] = panel[row * all + k];
  setNegatedProduct(gain, inverse, cross, count, extent, count, count);
  setNegatedProduct(own, inverse, inverse, count, count, count, count);
  addBlock(own.addressOf(0), own.addressOf(0), count, count, 8 * count, 8 * count, -2);

  // The large operand goes first, where the product reads it once.
  setNegatedProduct(tall, matrix, gain, extent, count, extent, size);
  const leaving = layout.leavingAt(block).from(passing);
  for (let other = 0; other < extent; other++) {
    for (let k = 0; k < count; k++) {
      const value = tall[other * count + k];
      matrix[other * size + layout.rowOf[leaving[k]]] = value;
      cross[k * extent + other] = value;
    }
  }
  const stride = 8 * extent;
  subtractProduct(
    own.addressOf(0),
    cross.addressOf(0),
    gain.addressOf(0),
    count,
    count,
    extent,
    stride,
    stride,
    8 * count,
    false,
  );
  for (let k = 0; k < count; k++) {
    const row = matrix.from(layout.rowOf[leaving[k]] * size);
    memory.copy(row.addressOf(0), cross.addressOf(k * extent), stride);
    for (let j = 0; j < count; j++) row[layout.rowOf[leaving[j]]] = (own[k * count + j] + own[j * count + k]) / 2;
  }
}

function covarianceOf(matrix: Values<f64>, layout: Layout, pairs: Forms, pair: i32): f64 {
  const middle = pairs.firstTerm[2 * pair + 1];
  let sum = 0.0;
  for (let i = pairs.firstTerm[2 * pair]; i < middle; i++) {
    const row = matrix.from(layout.rowOf[pairs.parameters[i]] * layout.size);
    for (let j = middle; j < pairs.firstTerm[2 * pair + 2]; j++)
      sum += pairs.partials[i] * pairs.partials[j] * row[layout.rowOf[pairs.parameters[j]]];
  }
  return sum;
}

/** Moves the front's covariance `matrix` back from block `end` to `first`, and reads the pairs that are due on the way. */
export function invertRun(
  matrix: InOut<f64>,
  layout: Layout,
  first: i32,
  end: i32,
  entries: In<f64>,
  pairs: Forms,
  due: In<i32>,
  covariances: InOut<f64>,
): void {
  const latestDue = zeros<i32>(end - first).fill(-1);
  const dueBefore = zeros<i32>(due.length);
  for (let pair = 0; pair < due.length; pair++) {
    if (due[pair] < first || due[pair] >= end) continue;
    dueBefore[pair] = latestDue[due[pair] - first];
    latestDue[due[pair] - first] = pair;
  }
  const work = blank<Work>();
  work.gain = zeros<f64>(layout.widest * layout.size);
  work.cross = zeros<f64>(layout.widest * layout.size);
  work.tall = zeros<f64>(layout.widest * layout.size);
  work.own = zeros<f64>(layout.widest * layout.widest);
  work.inverse = zeros<f64>(layout.widest * layout.widest);
  for (let block = end - 1, at = entries.length; block >= first; block--) {
    at -= layout.entriesOf(block);
    takeIn(matrix, layout, block, entries.from(at), work);
    for (let pair = latestDue[block - first]; pair >= 0; pair = dueBefore[pair])
      covariances[pair] = covarianceOf(matrix, layout, pairs, pair);
  }
}

/**
 * Forward and backward substitution through a run of a frontal factor's blocks. Vectors are by parameter and are solved
 * in place. `byRow` carries what earlier blocks leave for those in the front, and starts as zeros.
 */
import { In, InOut, Out, Values, zeros } from '../base/arrays.as';
import { subtractProduct } from './dense.as';
import { Layout } from './front-layout.as';
import { multiplyAdd } from './lanes.as';
import { solveLower, solveUpper } from './triangles.as';

function dot(a: Values<f64>, b: Values<f64>, count: i32): f64 {
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < count; i += 2) sums = multiplyAdd(v128.load(a.addressOf(i)), v128.load(b.addressOf(i)), sums);
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + (i < count ? a[i] * b[i] : 0);
}

/** y += factor × x. */
export function addMultiple(y: Values<f64>, x: Values<f64>, count: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < count; i += 2)
    v128.store(y.addressOf(i), multiplyAdd(factors, v128.load(x.addressOf(i)), v128.load(y.addressOf(i))));
  if (i < count) y[i] += factor * x[i];
}

/** Solves for the block's own parameters, and leaves them in `part` too. Returns whether any is other than zero. */
function solvePart(
  layout: Layout,
  block: i32,
  lower: Values<f64>,
  vector: Values<f64>,
  byRow: Values<f64>,
  part: Values<f64>,
): bool {
  const count = layout.widthOf(block);
  const leaving = layout.leavingAt(block);
  let isActive = false;
  for (let k = 0; k < count; k++) {
    const row = layout.rowOf[leaving[k]];
    part[k] = vector[leaving[k]] + byRow[row];
    byRow[row] = 0;
    if (part[k] !== 0) isActive = true;
  }
  if (isActive) solveLower(lower, count, part);
  for (let k = 0; k < count; k++) vector[leaving[k]] = part[k];
  return isActive;
}

export function substituteRun(
  layout: Layout,
  first: i32,
  end: i32,
  entries: In<f64>,
  vector: InOut<f64>,
  byRow: InOut<f64>,
): void {
  const part = zeros<f64>(layout.widest);
  for (let block = first, at = 0; block < end; at += layout.entriesOf(block), block++) {
    const count = layout.widthOf(block);
    const panel = entries.from(at + count * count);
    if (!solvePart(layout, block, entries.from(at), vector, byRow, part)) continue;
    for (let row = 0; row < layout.extents[block]; row++) byRow[row] -= dot(panel.from(row * count), part, count);
  }
}

export function backSubstituteRun(
  layout: Layout,
  first: i32,
  end: i32,
  entries: In<f64>,
  vector: InOut<f64>,
  byRow: InOut<f64>,
): void {
  const part = zeros<f64>(layout.widest);
  for (let block = end - 1, at = entries.length; block >= first; block--) {
    at -= layout.entriesOf(block);
    const count = layout.widthOf(block);
    const leaving = layout.leavingAt(block);
    const panel = entries.from(at + count * count);
    for (let k = 0; k < count; k++) part[k] = vector[leaving[k]];
    for (let row = 0; row < layout.extents[block]; row++)
      addMultiple(part, panel.from(row * count), count, -byRow[row]);
    solveUpper(entries.from(at), count, part);
    for (let k = 0; k < count; k++) {
      vector[leaving[k]] = part[k];
      byRow[layout.rowOf[leaving[k]]] = part[k];
    }
  }
}

/** `substituteRun` for each row of `vectors`. All pass a block together, so that it takes one product of matrices. */
export function substituteRunInRows(
  layout: Layout,
  first: i32,
  end: i32,
  entries: In<f64>,
  vectors: InOut<f64>,
  byRow: InOut<f64>,
): void {
  const width = layout.rowOf.length;
  const size = layout.size;
  const vectorCount = vectors.length / width;
  const parts = zeros<f64>(vectorCount * layout.widest);
  for (let block = first, at = 0; block < end; at += layout.entriesOf(block), block++) {
    const count = layout.widthOf(block);
    let from = vectorCount;
    let to = 0;
    for (let v = 0; v < vectorCount; v++) {
      const vector = vectors.from(v * width);
      if (!solvePart(layout, block, entries.from(at), vector, byRow.from(v * size), parts.from(v * count))) continue;
      from = min(from, v);
      to = v + 1;
    }
    if (from >= to) continue;
    const panel = entries.addressOf(at + count * count);
    const sums = byRow.addressOf(from * size);
    const extent = layout.extents[block];
    const stride = 8 * count;
    subtractProduct(
      sums,
      parts.addressOf(from * count),
      panel,
      to - from,
      extent,
      count,
      stride,
      stride,
      8 * size,
      false,
    );
  }
}

export function sumSquaresOfRows(vectors: In<f64>, sums: Out<f64>): void {
  const width = vectors.length / max(sums.length, 1);
  for (let v = 0; v < sums.length; v++) sums[v] = dot(vectors.from(v * width), vectors.from(v * width), width);
}

/** Sets to zero, in each row of `vectors`, the parameters that no equation uses. */
export function clearUnused(rowOf: In<i32>, vectors: InOut<f64>): void {
  for (let parameter = 0; parameter < rowOf.length; parameter++)
    if (rowOf[parameter] < 0) for (let at = parameter; at < vectors.length; at += rowOf.length) vectors[at] = 0;
}

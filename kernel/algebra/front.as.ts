/** Assembles the lower triangle of a front's normal matrix, and eliminates its blocks. */
import { blank, In, InOut, List, Out, Values, zeros } from '../base/arrays.as';
import { subtractProduct } from './dense.as';
import { Layout } from './front-layout.as';
import { Forms, Groups } from './groups.as';
import { factoriseTriangle, invertTriangle } from './triangles.as';

@unmanaged
export class Constraints {
  firstOfStep: In<i32>;
  forms: Forms;
  weights: In<f64>;
}

/** Parameters without a row are passed over. */
@unmanaged
class Front {
  matrix: Values<f64>;
  size: i32;
  rowOf: Values<i32>;
  /** One equation's terms. */
  rows: Values<i32>;
  values: Values<f64>;
  /** Σ w a over a group, by row. */
  sums: Values<f64>;
  /** A bit for each row of the group, from which they are read in rising order without sorting. */
  inGroup: Values<u32>;
}

function frontOf(matrix: Values<f64>, size: i32, rowOf: Values<i32>): Front {
  const front = blank<Front>();
  front.matrix = matrix;
  front.size = size;
  front.rowOf = rowOf;
  front.rows = zeros<i32>(size);
  front.values = zeros<f64>(size);
  front.sums = zeros<f64>(size);
  front.inGroup = zeros<u32>((size + 31) >> 5);
  return front;
}

/** Puts the terms that have a row into `rows` and `values`, in rising order, and returns their count. */
function takeTerms(front: Front, parameters: Values<i32>, partials: Values<f64>, first: i32, end: i32): i32 {
  const rowOf = front.rowOf;
  const rows = front.rows;
  const values = front.values;
  let count = 0;
  for (let term = first; term < end; term++) {
    const row = rowOf[parameters[term]];
    if (row < 0) continue;
    let at = count++;
    for (; at > 0 && rows[at - 1] > row; at--) {
      rows[at] = rows[at - 1];
      values[at] = values[at - 1];
    }
    rows[at] = row;
    values[at] = partials[term];
  }
  return count;
}

/** N += w a aᵀ, for the first `count` of `rows` and `values`. */
function addOuterProduct(front: Front, count: i32, weight: f64): void {
  const rows = front.rows;
  const values = front.values;
  for (let i = 0; i < count; i++) {
    const entries = front.matrix.from(rows[i] * front.size);
    const weighted = weight * values[i];
    for (let j = 0; j <= i; j++) {
      const column = rows[j];
      entries[column] += weighted * values[j];
    }
  }
}

/** Adds the equations, and takes out their shared unknown again: N −= (Σ w a)(Σ w a)ᵀ / Σ w. */
function addGroup(front: Front, groups: Groups, group: i32): void {
  const rows = front.rows;
  const values = front.values;
  const sums = front.sums;
  const inGroup = front.inGroup;
  const terms = groups.firstTermOfEquation;
  let weightSum = 0.0;
  for (let i = groups.firstEquationOfGroup[group], end = groups.firstEquationOfGroup[group + 1]; i < end; i++) {
    const weight = groups.weights[i];
    const count = takeTerms(front, groups.parameters, groups.partials, terms[i], terms[i + 1]);
    for (let k = 0; k < count; k++) {
      const row = rows[k];
      inGroup[row >> 5] |= 1 << (row & 31);
      sums[row] += weight * values[k];
    }
    addOuterProduct(front, count, weight);
    weightSum += weight;
  }
  let count = 0;
  for (let word = 0; word < inGroup.length; word++) {
    for (let bits = inGroup[word]; bits !== 0; bits &= bits - 1) {
      const row = 32 * word + i32(ctz(bits));
      rows[count] = row;
      values[count++] = sums[row];
      sums[row] = 0;
    }
    inGroup[word] = 0;
  }
  addOuterProduct(front, count, -1 / weightSum);
}

function addConstraints(front: Front, constraints: Constraints, first: i32, end: i32): void {
  const forms = constraints.forms;
  for (let i = first; i < end; i++) {
    const count = takeTerms(front, forms.parameters, forms.partials, forms.firstTerm[i], forms.firstTerm[i + 1]);
    addOuterProduct(front, count, constraints.weights[i]);
  }
}

/** Those of all steps. */
export function addToFront(matrix: InOut<f64>, size: i32, rowOf: In<i32>, groups: Groups): void {
  const front = frontOf(matrix, size, rowOf);
  for (let group = 0; group < groups.firstEquationOfGroup.length - 1; group++) addGroup(front, groups, group);
}

/** Likewise. */
export function assembleConstraints(matrix: InOut<f64>, size: i32, rowOf: In<i32>, constraints: Constraints): void {
  addConstraints(frontOf(matrix, size, rowOf), constraints, 0, constraints.weights.length);
}

/** Moves the block's columns to `columns`. An entry between two of its parameters lands in one of its two places. */
function takeColumns(front: Front, count: i32, extent: i32, columns: Values<f64>): void {
  const matrix = front.matrix;
  for (let row = 0, to = 0; row < extent; row++) {
    for (let k = 0; k < count; k++, to++) {
      const column = front.rows[k];
      const at = max(row, column) * front.size + min(row, column);
      columns[to] = matrix[at];
      matrix[at] = 0;
    }
  }
}

/** `entries` come as zeros. */
function eliminate(
  front: Front,
  layout: Layout,
  block: i32,
  entries: Values<f64>,
  columns: Values<f64>,
  inverse: Values<f64>,
): bool {
  const count = layout.widthOf(block);
  const rows = front.rows;
  for (let k = 0; k < count; k++) rows[k] = layout.rowOf[layout.leavingAt(block)[k]];
  takeColumns(front, count, layout.extents[block], columns);
  for (let k = 0; k < count; k++) {
    for (let j = 0; j <= k; j++)
      entries[k * count + j] = columns[rows[k] * count + j] + (j < k ? columns[rows[j] * count + k] : 0);
  }
  for (let k = 0; k < count; k++) columns.from(rows[k] * count).clear(count);
  if (!factoriseTriangle(entries, count)) return false;
  invertTriangle(entries, count, 0, inverse);
  const panel = entries.addressOf(count * count);
  const extent = layout.extents[block];
  const rest = layout.extentsAfter[block];
  const stride = 8 * count;
  subtractProduct(
    panel,
    columns.addressOf(0),
    inverse.addressOf(0),
    extent,
    count,
    count,
    stride,
    stride,
    stride,
    false,
  );
  subtractProduct(front.matrix.addressOf(0), panel, panel, rest, rest, count, stride, stride, 8 * front.size, true);
  return true;
}

/** Eliminates the blocks from `first` up to `end`, each after the steps that it needs. False if the matrix is singular. */
export function factoriseRun(
  matrix: InOut<f64>,
  layout: Layout,
  groups: List<Groups>,
  constraints: Constraints,
  first: i32,
  end: i32,
  entries: Out<f64>,
): bool {
  const front = frontOf(matrix, layout.size, layout.rowOf);
  const columns = zeros<f64>(layout.size * layout.widest);
  const inverse = zeros<f64>(layout.widest * layout.widest);
  const stepCount = constraints.firstOfStep.length - 1;
  let step = first === 0 ? 0 : layout.steps[first - 1] + 1;
  for (let block = first, at = 0; block < end; at += layout.entriesOf(block), block++) {
    for (; step <= layout.steps[block] && step < stepCount; step++) {
      for (let i = 0; i < groups.length; i++) {
        const starts = groups[i].firstGroupOfStep;
        for (let group = starts[step]; group < starts[step + 1]; group++) addGroup(front, groups[i], group);
      }
      addConstraints(front, constraints, constraints.firstOfStep[step], constraints.firstOfStep[step + 1]);
    }
    if (!eliminate(front, layout, block, entries.from(at), columns, inverse)) return false;
  }
  return true;
}

/** `addNormalResidual` for constraints. */
export function addConstraintResiduals(
  constraints: Constraints,
  misfits: In<f64>,
  values: In<f64>,
  misfitScale: f64,
  sums: InOut<f64>,
): void {
  const forms = constraints.forms;
  for (let i = 0; i < misfits.length; i++) {
    const first = forms.firstTerm[i];
    const end = forms.firstTerm[i + 1];
    let sum = 0.0;
    if (values.length > 0)
      for (let at = first; at < end; at++) sum += forms.partials[at] * values[forms.parameters[at]];
    const weighted = constraints.weights[i] * (misfitScale * misfits[i] - sum);
    for (let at = first; at < end; at++) sums[forms.parameters[at]] += weighted * forms.partials[at];
  }
}

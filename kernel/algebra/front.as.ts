/** Assembles the lower triangle of a front's normal matrix, and eliminates its blocks. */
import { blank, In, InOut, List, Out, Values, zeros } from '../base/arrays.as';
import { subtractProduct } from './dense.as';
import { Layout } from './front-layout.as';
import { Forms, Groups } from './groups.as';
import { multiplyAdd } from './lanes.as';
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
  /** Room for some rows, and a value for each. */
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

/** N += w a aᵀ for `count` terms, but for the products among the first `skipped`. */
function addEquation(
  front: Front,
  parameters: Values<i32>,
  partials: Values<f64>,
  count: i32,
  skipped: i32,
  weight: f64,
): void {
  for (let i = skipped; i < count; i++) {
    const row = front.rowOf[parameters[i]];
    if (row < 0) continue;
    const weighted = weight * partials[i];
    for (let j = 0; j <= i; j++) addEntry(front, row, front.rowOf[parameters[j]], weighted * partials[j]);
  }
}

function addEntry(front: Front, row: i32, column: i32, value: f64): void {
  if (column < 0) return;
  // A branch here would be mispredicted half the time.
  const lower = select<i32>(row, column, row > column);
  const at = lower * front.size + row + column - lower;
  front.matrix[at] += value;
}

/** How many terms all the equations of a group begin with alike: those of a station's position and troposphere. */
function commonCountOf(groups: Groups, first: i32, end: i32): i32 {
  const terms = groups.firstTermOfEquation;
  const leading = groups.parameters.from(terms[first]);
  let count = terms[first + 1] - terms[first];
  for (let i = first + 1; i < end; i++) {
    const own = groups.parameters.from(terms[i]);
    count = min(count, terms[i + 1] - terms[i]);
    for (let k = 0; k < count; k++) if (own[k] !== leading[k]) count = k;
  }
  return count;
}

function addToSum(front: Front, parameter: i32, value: f64): void {
  const row = front.rowOf[parameter];
  if (row < 0) return;
  front.inGroup[row >> 5] |= 1 << (row & 31);
  front.sums[row] += value;
}

/** Takes the group's shared unknown out again: N −= (Σ w a)(Σ w a)ᵀ / Σ w. */
function removeSharedUnknown(front: Front, weightSum: f64): void {
  const rows = front.rows;
  const values = front.values;
  let count = 0;
  for (let word = 0; word < front.inGroup.length; word++) {
    for (let bits = front.inGroup[word]; bits !== 0; bits &= bits - 1) {
      const row = 32 * word + i32(ctz(bits));
      rows[count] = row;
      values[count++] = front.sums[row];
      front.sums[row] = 0;
    }
    front.inGroup[word] = 0;
  }
  for (let i = 0; i < count; i++) {
    const entries = front.matrix.from(rows[i] * front.size);
    const weighted = values[i] / weightSum;
    for (let j = 0; j <= i; j++) {
      const column = rows[j];
      entries[column] -= weighted * values[j];
    }
  }
}

/** The products among the common terms are summed over the group, two at a time, before they are added. */
function addGroup(front: Front, groups: Groups, group: i32): void {
  const terms = groups.firstTermOfEquation;
  const first = groups.firstEquationOfGroup[group];
  const end = groups.firstEquationOfGroup[group + 1];
  if (first === end) return;
  const common = commonCountOf(groups, first, end);
  let weightSum = 0.0;
  for (let i = first; i < end; i++) {
    const weight = groups.weights[i];
    const parameters = groups.parameters.from(terms[i]);
    const partials = groups.partials.from(terms[i]);
    const count = terms[i + 1] - terms[i];
    addEquation(front, parameters, partials, count, common, weight);
    for (let k = common; k < count; k++) addToSum(front, parameters[k], weight * partials[k]);
    weightSum += weight;
  }
  const parameters = groups.parameters.from(terms[first]);
  for (let k = 0; k < common; k++) {
    const row = front.rowOf[parameters[k]];
    if (row < 0) continue;
    let sum = 0.0;
    for (let j = 0; j <= k; j += 2) {
      let products = f64x2.splat(0);
      for (let i = first; i < end; i++) {
        const partials = groups.partials.from(terms[i]);
        const weighted = groups.weights[i] * partials[k];
        if (j === 0) sum += weighted;
        products = multiplyAdd(f64x2.splat(weighted), v128.load(partials.addressOf(j)), products);
      }
      addEntry(front, row, front.rowOf[parameters[j]], f64x2.extract_lane(products, 0));
      if (j < k) addEntry(front, row, front.rowOf[parameters[j + 1]], f64x2.extract_lane(products, 1));
    }
    addToSum(front, parameters[k], sum);
  }
  removeSharedUnknown(front, weightSum);
}

function addConstraints(front: Front, constraints: Constraints, first: i32, end: i32): void {
  const forms = constraints.forms;
  for (let i = first; i < end; i++) {
    if (constraints.weights[i] === 0) continue;
    const at = forms.firstTerm[i];
    addEquation(
      front,
      forms.parameters.from(at),
      forms.partials.from(at),
      forms.firstTerm[i + 1] - at,
      0,
      constraints.weights[i],
    );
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

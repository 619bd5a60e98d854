/** One part's share of the normal matrix: its own block, and the sparse block that couples it to the border. */
import type { BorderLayout, PartLayout } from './border-layout.ts';
import type { SparseRows } from './products.ts';
import type { Equation } from './least-squares.ts';
import type { PackedGroups } from './packed-groups.ts';

export interface PartNormals {
  /** The lower triangle, `count` × `count`. */
  readonly own: Float64Array;
  /** The border's rows × the part's parameters. */
  readonly coupling: SparseRows;
}

/** It keeps its working arrays from one part to the next. */
export class PartAssembler {
  readonly #front: BorderLayout['front'];
  /** The coupling, dense. */
  readonly #dense: Float64Array;
  readonly #columns: Int32Array;
  readonly #values: Float64Array;
  /** Σ w a over a group, by the part's parameters. */
  readonly #sums: Float64Array;
  /** Those of the part's parameters that the group has, in rising order. */
  readonly #inGroup: Int32Array;
  readonly #equationColumns: Int32Array;
  readonly #equationPartials: Float64Array;

  constructor({ front, parts }: BorderLayout) {
    const most = Math.max(...parts.map(({ count }) => count));
    this.#front = front;
    this.#dense = new Float64Array(front.size * most);
    this.#columns = new Int32Array(front.size * most);
    this.#values = new Float64Array(front.size * most);
    this.#sums = new Float64Array(most);
    this.#inGroup = new Int32Array(most);
    this.#equationColumns = new Int32Array(most);
    this.#equationPartials = new Float64Array(most);
  }

  assemble(part: PartLayout, packed: PackedGroups, constraints: readonly Equation[]): PartNormals {
    const own = new Float64Array(part.count * part.count);
    for (let group = 0; group < packed.groupCount; group++) this.#addGroup(packed, group, part, own);
    for (const { parameters, partials, weight } of constraints) {
      for (let i = 0; i < parameters.length; i++) {
        this.#equationColumns[i] = parameters[i] - part.first;
        this.#equationPartials[i] = partials[i];
      }
      this.#addEquation(parameters.length, weight, own, part.count);
    }
    return { own, coupling: this.#takeCoupling(part.count) };
  }

  #addEquation(terms: number, weight: number, own: Float64Array, count: number): void {
    const columns = this.#equationColumns;
    const partials = this.#equationPartials;
    for (let i = 0; i < terms; i++) {
      const weighted = weight * partials[i];
      for (let j = 0; j <= i; j++)
        own[Math.max(columns[i], columns[j]) * count + Math.min(columns[i], columns[j])] += weighted * partials[j];
    }
  }

  /** The group's shared unknown takes the weighted mean out of each equation. */
  #addGroup(packed: PackedGroups, group: number, { first, count }: PartLayout, own: Float64Array): void {
    const { rowOf } = this.#front;
    const { firstEquationOfGroup, firstTermOfEquation: starts, parameters, partials, weights } = packed;
    const dense = this.#dense;
    const sums = this.#sums;
    const inGroup = this.#inGroup;
    const ownColumns = this.#equationColumns;
    const ownPartials = this.#equationPartials;
    const from = firstEquationOfGroup[group];
    const to = firstEquationOfGroup[group + 1];
    let weightSum = 0;
    for (let equation = from; equation < to; equation++) {
      const weight = weights[equation];
      let terms = 0;
      for (let term = starts[equation]; term < starts[equation + 1]; term++) {
        if (parameters[term] < first) continue;
        ownColumns[terms] = parameters[term] - first;
        ownPartials[terms++] = partials[term];
        sums[parameters[term] - first] += weight * partials[term];
      }
      this.#addEquation(terms, weight, own, count);
      for (let term = starts[equation]; term < starts[equation + 1]; term++) {
        if (parameters[term] >= first) continue;
        const at = rowOf[parameters[term]] * count;
        const weighted = weight * partials[term];
        for (let i = 0; i < terms; i++) dense[at + ownColumns[i]] += weighted * ownPartials[i];
      }
      weightSum += weight;
    }

    let size = 0;
    for (let column = 0; column < count; column++) {
      if (sums[column] === 0) continue;
      inGroup[size] = column;
      ownPartials[size++] = sums[column];
      sums[column] = 0;
    }
    for (let i = 0; i < size; i++) {
      const mean = ownPartials[i] / weightSum;
      for (let j = 0; j <= i; j++) own[inGroup[i] * count + inGroup[j]] -= mean * ownPartials[j];
    }
    for (let equation = from; equation < to; equation++) {
      for (let term = starts[equation]; term < starts[equation + 1]; term++) {
        if (parameters[term] >= first) continue;
        const at = rowOf[parameters[term]] * count;
        const share = (weights[equation] * partials[term]) / weightSum;
        for (let i = 0; i < size; i++) dense[at + inGroup[i]] -= share * ownPartials[i];
      }
    }
  }

  #takeCoupling(count: number): SparseRows {
    const { size } = this.#front;
    const dense = this.#dense;
    const columns = this.#columns;
    const values = this.#values;
    const starts = new Int32Array(size + 1);
    let end = 0;
    for (let row = 0, at = 0; row < size; row++) {
      for (let column = 0; column < count; column++, at++) {
        if (dense[at] === 0) continue;
        columns[end] = column;
        values[end++] = dense[at];
      }
      starts[row + 1] = end;
    }
    dense.fill(0, 0, size * count);
    return { starts, columns: columns.slice(0, end), values: values.slice(0, end) };
  }
}

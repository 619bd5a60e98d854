/** Products of large matrices, which lie in the kernel's memory. */
import { numerics } from '../kernel/numerics.ts';

/** Zeros, until the kernel's `within` ends. They are emptied when it next takes memory. */
export function kernelArrays(lengths: readonly number[]): Float64Array[] {
  const kernel = numerics();
  return lengths.map((length) => kernel.zeros(length)).map((held) => kernel.view(held));
}

export interface ProductShape {
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  /** From one row to the next, in elements. */
  readonly strideA: number;
  readonly strideB: number;
  readonly strideC: number;
  /** Only the lower triangle of C is wanted; entries just above it may be changed too. */
  readonly lowerOnly: boolean;
}

/** C −= A Bᵀ, with A rows × depth and B columns × depth. All three are views of `kernelArrays`. */
export function subtractProduct(c: Float64Array, a: Float64Array, b: Float64Array, shape: ProductShape): void {
  const { rows, columns, depth, strideA, strideB, strideC, lowerOnly } = shape;
  numerics().direct.subtractProduct(
    c.byteOffset,
    a.byteOffset,
    b.byteOffset,
    rows,
    columns,
    depth,
    8 * strideA,
    8 * strideB,
    8 * strideC,
    Number(lowerOnly),
  );
}

/** `matrix` is `rows` × `columns`, both even. Both arrays are views of `kernelArrays`. */
export function transpose(out: Float64Array, matrix: Float64Array, rows: number, columns: number): void {
  numerics().direct.transpose(out.byteOffset, matrix.byteOffset, rows, columns);
}

/** C += factor × A, for a block at the start of each. Both are views of `kernelArrays`. */
export function addBlock(
  c: Float64Array,
  a: Float64Array,
  { rows, columns, strideA, strideC }: Pick<ProductShape, 'rows' | 'columns' | 'strideA' | 'strideC'>,
  factor = 1,
): void {
  numerics().direct.addBlock(c.byteOffset, a.byteOffset, rows, columns, 8 * strideA, 8 * strideC, factor);
}

/** A row's entries run from its place in `starts` to the next row's. */
export interface SparseRows {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** The width of a dense matrix in a product with `KernelRows` is a multiple of this. */
export const SPARSE_TILE = 16;

/** A sparse matrix in the kernel's memory. In its product, S is its rows from `from` up to `to`. */
export class KernelRows implements SparseRows {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly #startsAt: number;
  readonly #columnsAt: number;
  readonly #valuesAt: number;

  static roomFor(rows: number, entries: number): number {
    return entries + Math.ceil((rows + 1 + entries) / 2);
  }

  /** The caller fills it in. `room` is a view of `kernelArrays`, as the dense matrices are. */
  constructor(rows: number, entries: number, room: Float64Array) {
    this.#valuesAt = room.byteOffset;
    this.#columnsAt = this.#valuesAt + 8 * entries;
    this.#startsAt = this.#columnsAt + 4 * entries;
    this.values = room.subarray(0, entries);
    this.columns = new Int32Array(room.buffer, this.#columnsAt, entries);
    this.starts = new Int32Array(room.buffer, this.#startsAt, rows + 1);
  }

  static copyOf({ starts, columns, values }: SparseRows, room: Float64Array): KernelRows {
    const copy = new KernelRows(starts.length - 1, values.length, room);
    copy.starts.set(starts);
    copy.columns.set(columns);
    copy.values.set(values);
    return copy;
  }

  /** C −= S D. */
  subtractProduct(c: Float64Array, d: Float64Array, width: number, from: number, to: number): void {
    numerics().direct.subtractSparseProduct(
      c.byteOffset,
      d.byteOffset,
      width,
      this.#startsAt,
      this.#columnsAt,
      this.#valuesAt,
      from,
      to,
    );
  }
}

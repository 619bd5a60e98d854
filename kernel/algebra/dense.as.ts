/**
 * The dense kernels of core/algebra in AssemblyScript, two doubles at a time. Matrices are row-major; pointers and
 * strides are in bytes. B is packed as in Goto and van de Geijn (2008). A is read where it lies: in the covariance
 * recursion it is the whole front and B is narrow, so that a copy would cost half as much as the product.
 */
import { multiplyAdd, subtractRow } from './lanes.as';

/** A tile of C. Its ten sums and three operands stay in the vector registers. */
const TILE_ROWS = 5;
const TILE_COLUMNS = 4;
const MOST_DEPTH = 512;
/** As much of B as stays in the second-level cache. */
const BAND_ELEMENTS = 49152;

const EDGE_TILE = memory.data(8 * TILE_ROWS * TILE_COLUMNS, 16);
const PACKED_B = memory.data(8 * BAND_ELEMENTS, 16);

/** Interleaves a tile's rows of B, so that a tile reads them in one stream. Past `available`, the last row repeats. */
function pack(to: usize, from: usize, available: i32, depth: i32, stride: usize): void {
  for (let row = 0; row < TILE_COLUMNS; row++) {
    let source = from + usize(min(row, available - 1)) * stride;
    const end = source + 8 * depth;
    for (let target = to + 8 * row; source < end; source += 8, target += 8 * TILE_COLUMNS) {
      store<f64>(target, load<f64>(source));
    }
  }
}

/** Past `height`, the last row of A repeats. */
function subtractTile(c: usize, strideC: usize, a: usize, strideA: usize, height: i32, b: usize, depth: i32): void {
  let left0 = f64x2.splat(0);
  let right0 = f64x2.splat(0);
  let left1 = f64x2.splat(0);
  let right1 = f64x2.splat(0);
  let left2 = f64x2.splat(0);
  let right2 = f64x2.splat(0);
  let left3 = f64x2.splat(0);
  let right3 = f64x2.splat(0);
  let left4 = f64x2.splat(0);
  let right4 = f64x2.splat(0);
  const end = b + 8 * TILE_COLUMNS * depth;
  let a0 = a;
  let a1 = a + strideA * min(1, height - 1);
  let a2 = a + strideA * min(2, height - 1);
  let a3 = a + strideA * min(3, height - 1);
  let a4 = a + strideA * min(4, height - 1);
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let x = v128.load64_splat(a0);
    left0 = multiplyAdd(x, left, left0);
    right0 = multiplyAdd(x, right, right0);
    x = v128.load64_splat(a1);
    left1 = multiplyAdd(x, left, left1);
    right1 = multiplyAdd(x, right, right1);
    x = v128.load64_splat(a2);
    left2 = multiplyAdd(x, left, left2);
    right2 = multiplyAdd(x, right, right2);
    x = v128.load64_splat(a3);
    left3 = multiplyAdd(x, left, left3);
    right3 = multiplyAdd(x, right, right3);
    x = v128.load64_splat(a4);
    left4 = multiplyAdd(x, left, left4);
    right4 = multiplyAdd(x, right, right4);
    a0 += 8;
    a1 += 8;
    a2 += 8;
    a3 += 8;
    a4 += 8;
    b += 8 * TILE_COLUMNS;
  } while (b < end);
  subtractRow(c, left0, right0);
  subtractRow(c + strideC, left1, right1);
  subtractRow(c + 2 * strideC, left2, right2);
  subtractRow(c + 3 * strideC, left3, right3);
  subtractRow(c + 4 * strideC, left4, right4);
}

/** A tile that C's edge cuts short. */
function subtractEdgeTile(
  c: usize,
  strideC: usize,
  a: usize,
  strideA: usize,
  height: i32,
  b: usize,
  depth: i32,
  width: i32,
): void {
  for (let i = 0; i < TILE_ROWS * TILE_COLUMNS; i += 2) v128.store(EDGE_TILE + 8 * i, f64x2.splat(0));
  subtractTile(EDGE_TILE, 8 * TILE_COLUMNS, a, strideA, height, b, depth);
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const at = c + usize(i) * strideC + 8 * j;
      store<f64>(at, load<f64>(at) + load<f64>(EDGE_TILE + 8 * (i * TILE_COLUMNS + j)));
    }
  }
}

/** C −= A Bᵀ. */
export function subtractProduct(
  c: usize,
  a: usize,
  b: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  strideA: usize,
  strideB: usize,
  strideC: usize,
  lowerOnly: bool,
): void {
  for (let k = 0; k < depth; k += MOST_DEPTH) {
    const slice = min(MOST_DEPTH, depth - k);
    const band = TILE_COLUMNS * (BAND_ELEMENTS / TILE_COLUMNS / slice);
    for (let first = 0; first < columns; first += band) {
      const last = min(first + band, columns);
      for (let j = first; j < last; j += TILE_COLUMNS) {
        pack(PACKED_B + 8 * (j - first) * slice, b + usize(j) * strideB + 8 * k, last - j, slice, strideB);
      }
      for (let i = lowerOnly ? first : 0; i < rows; i += TILE_ROWS) {
        const height = min(TILE_ROWS, rows - i);
        const end = lowerOnly ? min(i + height, last) : last;
        const strip = a + usize(i) * strideA + 8 * k;
        for (let j = first; j < end; j += TILE_COLUMNS) {
          const tile = c + usize(i) * strideC + 8 * j;
          const packed = PACKED_B + 8 * (j - first) * slice;
          const width = min(TILE_COLUMNS, last - j);
          if (height === TILE_ROWS && width === TILE_COLUMNS)
            subtractTile(tile, strideC, strip, strideA, height, packed, slice);
          else subtractEdgeTile(tile, strideC, strip, strideA, height, packed, slice, width);
        }
      }
    }
  }
}

/** `matrix` is `rows` × `columns`, both even. */
export function transpose(out: usize, matrix: usize, rows: usize, columns: usize): void {
  for (let i: usize = 0; i < rows; i += 2) {
    for (let j: usize = 0; j < columns; j += 2) {
      const upper = v128.load(matrix + 8 * (i * columns + j));
      const lower = v128.load(matrix + 8 * ((i + 1) * columns + j));
      v128.store(out + 8 * (j * rows + i), v128.shuffle<f64>(upper, lower, 0, 2));
      v128.store(out + 8 * ((j + 1) * rows + i), v128.shuffle<f64>(upper, lower, 1, 3));
    }
  }
}

/** C += factor × A, for a block of each. */
export function addBlock(
  c: usize,
  a: usize,
  rows: i32,
  columns: i32,
  strideA: usize,
  strideC: usize,
  factor: f64,
): void {
  for (let i = 0; i < rows; i++, c += strideC, a += strideA) {
    for (let j = 0; j < columns; j++) store<f64>(c + 8 * j, load<f64>(c + 8 * j) + factor * load<f64>(a + 8 * j));
  }
}

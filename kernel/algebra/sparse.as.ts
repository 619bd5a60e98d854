/**
 * The product of a sparse matrix S, stored by rows, with a dense one. D and C are row-major and `width` wide, which is a
 * multiple of 16. Only the rows of S from `from` up to `to` take part, and count from zero in C.
 */
import { multiplyAdd, subtractRow } from './lanes.as';

/** Sixteen columns, whose eight sums stay in the vector registers. */
const TILE_BYTES: usize = 128;

/** C −= S D. */
export function subtractSparseProduct(
  c: usize,
  d: usize,
  width: usize,
  starts: usize,
  columns: usize,
  values: usize,
  from: usize,
  to: usize,
): void {
  const stride = width * 8;
  for (let row = from; row < to; row++, c += stride) {
    const first: usize = load<u32>(starts + 4 * row);
    const end: usize = load<u32>(starts + 4 * row, 4);
    if (first === end) continue;
    for (let tile: usize = 0; tile < stride; tile += TILE_BYTES) {
      let sum0 = f64x2.splat(0);
      let sum1 = f64x2.splat(0);
      let sum2 = f64x2.splat(0);
      let sum3 = f64x2.splat(0);
      let sum4 = f64x2.splat(0);
      let sum5 = f64x2.splat(0);
      let sum6 = f64x2.splat(0);
      let sum7 = f64x2.splat(0);
      let entry = first;
      do {
        const x = v128.load64_splat(values + 8 * entry);
        const at = d + tile + stride * load<u32>(columns + 4 * entry);
        sum0 = multiplyAdd(x, v128.load(at), sum0);
        sum1 = multiplyAdd(x, v128.load(at, 16), sum1);
        sum2 = multiplyAdd(x, v128.load(at, 32), sum2);
        sum3 = multiplyAdd(x, v128.load(at, 48), sum3);
        sum4 = multiplyAdd(x, v128.load(at, 64), sum4);
        sum5 = multiplyAdd(x, v128.load(at, 80), sum5);
        sum6 = multiplyAdd(x, v128.load(at, 96), sum6);
        sum7 = multiplyAdd(x, v128.load(at, 112), sum7);
      } while (++entry < end);
      subtractRow(c + tile, sum0, sum1);
      subtractRow(c + tile + 32, sum2, sum3);
      subtractRow(c + tile + 64, sum4, sum5);
      subtractRow(c + tile + 96, sum6, sum7);
    }
  }
}

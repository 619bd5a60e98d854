/** Arithmetic on two doubles at a time. */

export function multiplyAdd(x: v128, y: v128, sum: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(x, y, sum) : f64x2.add(f64x2.mul(x, y), sum);
}

/** From the four doubles at `at`. */
export function subtractRow(at: usize, left: v128, right: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), left));
  v128.store(at, f64x2.sub(v128.load(at, 16), right), 16);
}

/** The small triangles of a blocked Cholesky factor, by rows. */
import { In, Out, Values } from '../base/arrays.as';

/** Replaces the lower triangle with L. False unless the matrix is positive definite. */
export function factoriseTriangle(matrix: Values<f64>, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const row = matrix.from(i * size);
    for (let j = 0; j <= i; j++) {
      const other = matrix.from(j * size);
      let sum = row[j];
      for (let k = 0; k < j; k++) sum -= row[k] * other[k];
      if (j < i) row[j] = sum / other[j];
      else if (sum > 0) row[j] = sqrt(sum);
      else return false;
    }
  }
  return true;
}

/** Solves L x = b in place. */
export function solveLower(lower: Values<f64>, size: i32, vector: Values<f64>): void {
  for (let i = 0; i < size; i++) {
    let sum = vector[i];
    for (let k = 0; k < i; k++) sum -= lower[i * size + k] * vector[k];
    vector[i] = sum / lower[i * size + i];
  }
}

/** Solves Lᵀ x = b in place. */
export function solveUpper(lower: Values<f64>, size: i32, vector: Values<f64>): void {
  for (let i = size - 1; i >= 0; i--) {
    const value = vector[i] / lower[i * size + i];
    vector[i] = value;
    for (let k = 0; k < i; k++) vector[k] -= lower[i * size + k] * value;
  }
}

/** Writes −L⁻¹ for the rows and columns from `first` on, which do not depend on the others. `negated` is that size. */
export function invertTriangle(lower: In<f64>, size: i32, first: i32, negated: Out<f64>): void {
  const count = size - first;
  negated.clear(count * count);
  for (let i = 0; i < count; i++) {
    const from = lower.from((first + i) * size + first);
    const to = negated.from(i * count);
    to[i] = -1;
    for (let k = 0; k < i; k++) {
      const entry = from[k];
      for (let j = 0; j <= k; j++) to[j] -= entry * negated[k * count + j];
    }
    for (let j = 0; j <= i; j++) to[j] /= from[i];
  }
}

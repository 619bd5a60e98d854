/**
 * Cholesky factors and triangular solves on row-major `Float64Array`s, for hot loops only. With ml-matrix, which
 * allocates for each, a map takes over twice as long, and the search for steps a third longer.
 */

export class SingularSystemError extends Error {
  override name = 'SingularSystemError';
}

export function notPositiveDefinite(): SingularSystemError {
  return new SingularSystemError('The normal equations are not positive definite');
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Replaces the lower triangle of a small symmetric matrix with its Cholesky factor L. */
export function choleskyInPlace(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = matrix[i * size + j];
      for (let k = 0; k < j; k++) sum -= matrix[i * size + k] * matrix[j * size + k];
      if (j < i) matrix[i * size + j] = sum / matrix[j * size + j];
      else if (sum > 0) matrix[i * size + i] = Math.sqrt(sum);
      else throw notPositiveDefinite();
    }
  }
}

/** Solves L x = b in place. */
export function solveLower(factor: Float64Array, size: number, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let sum = vector[i];
    for (let k = 0; k < i; k++) sum -= factor[i * size + k] * vector[k];
    vector[i] = sum / factor[i * size + i];
  }
}

/** Solves Lᵀ x = b in place. */
export function solveUpper(factor: Float64Array, size: number, vector: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    const value = vector[i] / factor[i * size + i];
    vector[i] = value;
    for (let k = 0; k < i; k++) vector[k] -= factor[i * size + k] * value;
  }
}

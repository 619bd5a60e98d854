/** Puts a dense matrix through the solver's own elimination and covariance recursion, as the last step of a network does. */
import { layOutFront } from '../core/algebra/front-layout.ts';
import { eliminate } from '../core/algebra/frontal-cholesky.ts';
import { invertFront } from '../core/algebra/frontal-covariance.ts';
import { numerics } from '../core/kernel/numerics.ts';

/** By rows: a Cauchy correlation, which has no zeros, plus white noise. */
export function positiveDefinite(size: number): Float64Array {
  return new Float64Array(size * size).map((_, at) => {
    const lag = Math.floor(at / size) - (at % size);
    return 1 / (1 + (lag / 10) ** 2) + (lag === 0 ? 0.1 : 0);
  });
}

/** The whole inverse of a symmetric positive definite matrix, by rows. */
export function frontalInverse(matrix: Float64Array, size: number): Float64Array {
  const parameters = Array.from({ length: size }, (_, i) => i);
  const step = { constraints: [{ parameters, partials: parameters.map(() => 0), misfit: 0, weight: 0 }] };
  const layout = layOutFront({ parameterCount: size, steps: [step, step], groups: [] });
  const kernel = numerics();
  return kernel.within(() => {
    const front = kernel.zeros(size * size);
    const lower = kernel.view(front);
    for (let row = 0; row < size; row++) lower.set(matrix.subarray(row * size, row * size + row + 1), row * size);
    return kernel.view(invertFront(eliminate(front, layout))).slice();
  });
}

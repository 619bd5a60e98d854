/** Some parameters of a solved problem, with their full covariance, as differences between them become known. */
import { numerics } from '../kernel/numerics.ts';
import type { Factor } from './factor.ts';
import { inverseProducts } from './inverse-form.ts';

/** Members are places in the list of parameters that it was made with. */
export class ConditionalEstimates {
  readonly #values: Float64Array;
  readonly #covariance: Float64Array;

  private constructor(values: Float64Array, covariance: Float64Array) {
    this.#values = values;
    this.#covariance = covariance;
  }

  /** Takes one substitution for each parameter, and no factorisation. */
  static of(factor: Factor, values: Float64Array, parameters: readonly number[]): ConditionalEstimates {
    if ('border' in factor) throw new RangeError('Conditioning needs a frontal factor, as that of one station is');
    const kernel = numerics();
    const covariance = kernel.within(() => {
      const units = kernel.zeros(parameters.length * values.length);
      const entries = kernel.view(units);
      for (const [i, parameter] of parameters.entries()) entries[i * values.length + parameter] = 1;
      return inverseProducts(factor, units);
    });
    return new ConditionalEstimates(
      Float64Array.from(parameters, (parameter) => values[parameter]),
      covariance,
    );
  }

  copy(): ConditionalEstimates {
    return new ConditionalEstimates(this.#values.slice(), this.#covariance.slice());
  }

  /** `to` less `from`. */
  difference(from: number, to: number): number {
    return this.#values[to] - this.#values[from];
  }

  variance(from: number, to: number): number {
    const covariance = this.#covariance;
    const count = this.#values.length;
    return covariance[from * count + from] + covariance[to * count + to] - 2 * covariance[from * count + to];
  }

  /** Takes a difference as exactly known. It must not follow from those that are held already. */
  hold(from: number, to: number, value: number): void {
    const [values, covariance, count] = [this.#values, this.#covariance, this.#values.length];
    const variance = this.variance(from, to);
    const misfit = value - this.difference(from, to);
    const cross = values.map((_, i) => covariance[to * count + i] - covariance[from * count + i]);
    for (let i = 0; i < count; i++) {
      const gain = cross[i] / variance;
      values[i] += gain * misfit;
      for (let j = 0; j < count; j++) covariance[i * count + j] -= gain * cross[j];
    }
  }
}

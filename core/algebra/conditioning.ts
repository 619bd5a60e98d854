/** Some parameters of a solved problem, with their full covariance, as differences between them become known. */
import { numerics } from '../kernel/numerics.ts';
import type { Factor } from './factor.ts';
import { inverseProducts } from './inverse-form.ts';

/** Each is `to` less `from`, which are places in the list of parameters. */
export interface Differences {
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** Is given a difference's place and its estimate so far. Returns the value to take as exact, if any. */
export type Decision = (place: number, value: number, variance: number) => number | undefined;

export class ConditionalEstimates {
  readonly #count: number;
  /** The values, and then their covariance. */
  readonly #estimates: Float64Array;

  /** Takes one substitution for each parameter, and no factorisation. */
  constructor(factor: Factor, values: Float64Array, parameters: readonly number[]) {
    if ('border' in factor) throw new RangeError('Conditioning needs a frontal factor, as that of one station is');
    const kernel = numerics();
    const count = parameters.length;
    this.#count = count;
    this.#estimates = new Float64Array(count * (count + 1));
    this.#estimates.set(parameters.map((parameter) => values[parameter]));
    kernel.within(() => {
      const units = kernel.zeros(count * values.length);
      const entries = kernel.view(units);
      for (const [i, parameter] of parameters.entries()) entries[i * values.length + parameter] = 1;
      this.#estimates.set(inverseProducts(factor, units), count);
    });
  }

  /**
   * Goes through the differences `sweeps` times, always to the most precise that is left, and passes over any that
   * follows from those taken as exact. Each call starts from the solution itself.
   */
  decideInTurn({ from, to }: Differences, sweeps: number, decide: Decision): void {
    const kernel = numerics();
    kernel.within(() => {
      const estimates = kernel.hold('InOut<f64>', this.#estimates);
      // A number that tied parameters share.
      const sets = kernel.hold(
        'InOut<i32>',
        Array.from({ length: this.#count }, (_, place) => place),
      );
      const found = new Float64Array(2);
      const held = { estimates, sets, from: kernel.hold('In<i32>', from), to: kernel.hold('In<i32>', to), found };
      for (let sweep = 0; sweep < sweeps; sweep++) {
        const open = { ...held, isTaken: kernel.hold('InOut<u8>', new Uint8Array(from.length)) };
        for (let next = kernel.call('takeMostPrecise', open); next >= 0; next = kernel.call('takeMostPrecise', open)) {
          const value = decide(next, found[0], found[1]);
          if (value !== undefined)
            kernel.call('holdDifference', { estimates, sets, from: from[next], to: to[next], value });
        }
      }
    });
  }
}

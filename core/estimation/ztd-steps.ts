/**
 * A heavy-tailed prior on the steps between ZTD knots. Most are a few millimetres, but a storm brings ten times that,
 * and a Gaussian prior would pass it to the residuals and the ambiguities. So each step's variance is reweighted by
 * the size of the steps around it, in the same rounds as the observations' trust.
 */
import { type Equation, evaluate, type LinearForm } from '../algebra/least-squares.ts';

/** The first round's σ, in those of calm weather. */
const LOOSE_SIGMAS = 7;
/** Up to this size the prior is Gaussian, so that calm weather is smoothed as much as the settings ask. */
const CALM_SIGMAS = 2.5;
/** Steps are measured in no smaller σ than this: asking for smoother delays does not make ordinary weather a storm. */
const LEAST_SIGMA_M = 0.002;
/** Of the step before and of the step after: fast weather lasts for several, and noise does not. */
const NEIGHBOUR_SHARE = 0.25;
const SETTLED_RATIO = 1.5;

/** Where the steps lie among the window's solved epochs. */
export interface StepGrid {
  /** Of the first knot, which may lie before the window. */
  readonly firstEpoch: number;
  readonly epochsPerStep: number;
}

/** By epoch: the squares of the observations' standard residuals times their trust, and their count. */
export interface ResidualSums {
  readonly squares: Float64Array;
  readonly counts: Float64Array;
}

export class ZtdSteps {
  readonly equations: readonly Equation[];
  readonly #grid: StepGrid;
  readonly #calmWeights: readonly number[];
  /** Each step's variance over its variance in calm weather. */
  #widenings: readonly number[];

  /** `equations` have the weights of calm weather. */
  constructor(equations: readonly Equation[], grid: StepGrid) {
    this.equations = equations;
    this.#grid = grid;
    this.#calmWeights = equations.map(({ weight }) => weight);
    this.#widenings = equations.map(() => 1);
  }

  /** Reweighting has to start loose: under the calm prior a storm shows only as outliers, and stays so. */
  loosen(): void {
    this.#widenings = this.equations.map(() => LOOSE_SIGMAS ** 2);
  }

  /** Starts from what an earlier adjustment of the same station and window found. */
  resume(earlier: ZtdSteps): void {
    const shift = (this.#grid.firstEpoch - earlier.#grid.firstEpoch) / this.#grid.epochsPerStep;
    this.#widenings = this.equations.map((_, i) => earlier.#widenings[i + shift] ?? 1);
  }

  applyWeights(): void {
    for (const [i, equation] of this.equations.entries()) equation.weight = this.#calmWeights[i] / this.#widenings[i];
  }

  /** The observations' residuals must be those of `values`. Returns whether any variance changed enough to adjust again. */
  reassess(values: Float64Array, observed: ResidualSums, noiseScale: number): boolean {
    const before = this.#widenings;
    const noise = this.#noiseVariances(observed, noiseScale);
    const squares = this.equations.map(
      (equation, i) => Math.min(this.#calmWeights[i], LEAST_SIGMA_M ** -2) * evaluate(equation, values) ** 2,
    );
    this.#widenings = squares.map((own, i) => {
      const neighbours = (squares[i - 1] ?? own) + (squares[i + 1] ?? own);
      const around = (1 - 2 * NEIGHBOUR_SHARE) * own + NEIGHBOUR_SHARE * neighbours;
      return 1 + Math.max(around - CALM_SIGMAS ** 2, 0) / noise[i];
    });
    return this.#widenings.some((now, i) => Math.max(now / before[i], before[i] / now) > SETTLED_RATIO);
  }

  /** What the steps beyond calm weather have added to a zenith delay since the first knot. */
  fastChangeM({ parameters, partials }: LinearForm, values: Float64Array): number {
    return this.equations.reduce((sumM, equation, i) => {
      if (this.#widenings[i] === 1) return sumM;
      const knot = equation.parameters.at(-1)!;
      const passed = parameters.reduce((share, parameter, k) => share + (parameter >= knot ? partials[k] : 0), 0);
      return sumM + passed * (1 - 1 / this.#widenings[i]) * (values[knot] - values[knot - 1]);
    }, 0);
  }

  /**
   * How far the observations' weights are off around each step, which has to be weighed in the same unit. It is local
   * so that an hour of scintillation, with its short arcs and large residuals, is not taken for a storm.
   */
  #noiseVariances(observed: ResidualSums, noiseScale: number): number[] {
    const { firstEpoch, epochsPerStep } = this.#grid;
    const sums = new Float64Array(this.equations.length + 2);
    const counts = new Float64Array(sums.length);
    for (let epoch = 0; epoch < observed.counts.length; epoch++) {
      if (observed.counts[epoch] === 0) continue;
      const slot = 1 + Math.floor((epoch - firstEpoch) / epochsPerStep);
      sums[slot] += observed.squares[epoch];
      counts[slot] += observed.counts[epoch];
    }
    const around = (bins: Float64Array, i: number): number => bins[i] + bins[i + 1] + bins[i + 2];
    return this.equations.map((_, i) => Math.max(around(sums, i) / Math.max(around(counts, i), 1), noiseScale ** 2));
  }
}

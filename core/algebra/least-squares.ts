/** A weighted least-squares problem that unfolds in time. */
import type { PackedGroups } from './packed-groups.ts';

/** The sum of `partials[i]` × parameter `parameters[i]`. No parameter occurs twice. */
export interface LinearForm {
  readonly parameters: readonly number[];
  readonly partials: readonly number[];
}

/** A variance is a form paired with itself. */
export type CovariancePair = readonly [LinearForm, LinearForm];

/** A linear form plus a constant. */
export interface AffineForm extends LinearForm {
  readonly constant: number;
}

export interface Equation extends LinearForm {
  /** Observed minus computed. */
  readonly misfit: number;
  weight: number;
}

export interface Step {
  readonly constraints: Equation[];
}

/** A parameter is held in memory from the first step that uses it to the last, so keep those close together. */
export interface LeastSquaresProblem {
  readonly parameterCount: number;
  readonly steps: readonly Step[];
  /** Each of these runs through all the steps. */
  readonly groups: readonly PackedGroups[];
  /** For each of `groups`, the first parameter that is its own. Those before the first are common to all: the border. */
  readonly partStarts?: readonly number[];
}

export function evaluate({ parameters, partials }: LinearForm, values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < parameters.length; i++) sum += partials[i] * values[parameters[i]];
  return sum;
}

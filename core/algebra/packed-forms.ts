/** Linear forms and constraints one after the other, as the kernel takes them. */
import type { Equation, LinearForm, Step } from './least-squares.ts';

export interface PackedForms {
  /** It has one more entry, for the end. */
  readonly firstTerm: Int32Array;
  readonly parameters: Int32Array;
  readonly partials: Float64Array;
}

export interface PackedConstraints {
  /** Likewise. */
  readonly firstOfStep: Int32Array;
  readonly forms: PackedForms;
  readonly weights: Float64Array;
  readonly misfits: Float64Array;
}

export function packForms(forms: readonly LinearForm[]): PackedForms {
  const firstTerm = new Int32Array(forms.length + 1);
  for (let i = 0; i < forms.length; i++) firstTerm[i + 1] = firstTerm[i] + forms[i].parameters.length;
  const parameters = new Int32Array(firstTerm[forms.length]);
  const partials = new Float64Array(parameters.length);
  for (let i = 0; i < forms.length; i++) {
    parameters.set(forms[i].parameters, firstTerm[i]);
    partials.set(forms[i].partials, firstTerm[i]);
  }
  return { firstTerm, parameters, partials };
}

/** A solve packs the same constraints dozens of times, and meanwhile only their weights change, or more are added. */
const packings = new WeakMap<readonly Step[], { all: Equation[]; packed: PackedConstraints }>();

/** The result is valid until the next call for these steps. */
export function packConstraints(steps: readonly Step[]): PackedConstraints {
  const firstOfStep = new Int32Array(steps.length + 1);
  for (let step = 0; step < steps.length; step++)
    firstOfStep[step + 1] = firstOfStep[step] + steps[step].constraints.length;
  if (packings.get(steps)?.all.length !== firstOfStep[steps.length]) {
    const all = steps.flatMap(({ constraints }) => constraints);
    const [weights, misfits] = [new Float64Array(all.length), new Float64Array(all.length)];
    packings.set(steps, { all, packed: { firstOfStep, forms: packForms(all), weights, misfits } });
  }
  const { all, packed } = packings.get(steps)!;
  for (let i = 0; i < all.length; i++) {
    packed.weights[i] = all[i].weight;
    packed.misfits[i] = all[i].misfit;
  }
  return packed;
}

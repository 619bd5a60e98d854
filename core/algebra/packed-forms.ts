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

interface Packing {
  readonly all: readonly Equation[];
  readonly packed: PackedConstraints;
}

/** A solve packs the same constraints dozens of times, and meanwhile only their weights change, or more are added. */
const packings = new WeakMap<readonly Step[], Packing>();

/** The result is valid until the next call for these steps. */
export function packConstraints(steps: readonly Step[]): PackedConstraints {
  if (packings.get(steps)?.all.length !== countOf(steps)) packings.set(steps, pack(steps));
  const { all, packed } = packings.get(steps)!;
  copyWeights(all, packed.weights);
  return packed;
}

function countOf(steps: readonly Step[]): number {
  let count = 0;
  for (let step = 0; step < steps.length; step++) count += steps[step].constraints.length;
  return count;
}

function pack(steps: readonly Step[]): Packing {
  const firstOfStep = new Int32Array(steps.length + 1);
  steps.forEach(({ constraints }, step) => (firstOfStep[step + 1] = firstOfStep[step] + constraints.length));
  const all = ([] as Equation[]).concat(...steps.map(({ constraints }) => constraints));
  const misfits = new Float64Array(all.map(({ misfit }) => misfit));
  return { all, packed: { firstOfStep, forms: packForms(all), weights: new Float64Array(all.length), misfits } };
}

function copyWeights(all: readonly Equation[], weights: Float64Array): void {
  for (let i = 0; i < all.length; i++) weights[i] = all[i].weight;
}

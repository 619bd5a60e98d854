/** Passes over the equations of core/algebra/packed-groups.ts. */
import { In, InOut, Values, zeros } from '../base/arrays.as';

@unmanaged
export class Groups {
  firstGroupOfStep: In<i32>;
  firstEquationOfGroup: In<i32>;
  firstTermOfEquation: In<i32>;
  parameters: In<i32>;
  partials: In<f64>;
  misfits: In<f64>;
  weights: In<f64>;
}

/** The terms of each run from its place in `firstTerm` to the next one's. */
@unmanaged
export class Forms {
  firstTerm: In<i32>;
  parameters: In<i32>;
  partials: In<f64>;
}

/** Takes a group's shared unknown out of `vector`, which has an entry for every equation. Returns the sum of its weights. */
export function removeShared(groups: Groups, group: i32, vector: Values<f64>): f64 {
  const weights = groups.weights;
  const first = groups.firstEquationOfGroup[group];
  const end = groups.firstEquationOfGroup[group + 1];
  let weightedSum = 0.0;
  let weightSum = 0.0;
  for (let i = first; i < end; i++) {
    weightedSum += weights[i] * vector[i];
    weightSum += weights[i];
  }
  const shared = weightedSum / weightSum;
  for (let i = first; i < end; i++) vector[i] -= shared;
  return weightSum;
}

/** A group's l − Ax, after its shared unknown, with l scaled and x zero if empty. Returns the sum of its weights. */
export function findResiduals(
  groups: Groups,
  group: i32,
  values: Values<f64>,
  misfitScale: f64,
  residuals: Values<f64>,
): f64 {
  const terms = groups.firstTermOfEquation;
  const parameters = groups.parameters;
  const partials = groups.partials;
  const hasValues = values.length > 0;
  for (let i = groups.firstEquationOfGroup[group], end = groups.firstEquationOfGroup[group + 1]; i < end; i++) {
    let sum = 0.0;
    if (hasValues)
      for (let at = terms[i], last = terms[i + 1]; at < last; at++) sum += partials[at] * values[parameters[at]];
    residuals[i] = misfitScale * groups.misfits[i] - sum;
  }
  return removeShared(groups, group, residuals);
}

/** Adds a group's AᵀWv to `sums`. */
export function addWeighted(groups: Groups, group: i32, vector: Values<f64>, sums: Values<f64>): void {
  const terms = groups.firstTermOfEquation;
  const parameters = groups.parameters;
  const partials = groups.partials;
  for (let i = groups.firstEquationOfGroup[group], end = groups.firstEquationOfGroup[group + 1]; i < end; i++) {
    const weighted = groups.weights[i] * vector[i];
    for (let at = terms[i], last = terms[i + 1]; at < last; at++) {
      const parameter = parameters[at];
      sums[parameter] += weighted * partials[at];
    }
  }
}

/** Adds AᵀW(l − Ax) to `sums`, with l and x as for `findResiduals`. */
export function addNormalResidual(groups: Groups, values: In<f64>, misfitScale: f64, sums: InOut<f64>): void {
  const residuals = zeros<f64>(groups.weights.length);
  for (let group = 0, count = groups.firstEquationOfGroup.length - 1; group < count; group++) {
    findResiduals(groups, group, values, misfitScale, residuals);
    addWeighted(groups, group, residuals, sums);
  }
}

/** The sums of core/estimation/antenna-move.ts. */
import { addWeighted, findResiduals, Groups, removeShared } from '../algebra/groups.as';
import { In, InOut, Out, zeros } from '../base/arrays.as';

/**
 * A step's column c of the design matrix holds the observations from its epoch on. For each of `tried`, which are
 * latest first, this gives cᵀWr, cᵀWc and a row of `couplings`, AᵀWc. `along` is by row: the line of sight's part along the step.
 */
export function sumPositionSteps(
  groups: Groups,
  rows: In<i32>,
  values: In<f64>,
  along: In<f64>,
  tried: In<i32>,
  scores: Out<f64>,
  ownWeights: Out<f64>,
  couplings: InOut<f64>,
): void {
  const firsts = groups.firstEquationOfGroup;
  const residuals = zeros<f64>(rows.length);
  const column = zeros<f64>(rows.length);
  const coupling = zeros<f64>(values.length);
  let score = 0.0;
  let weight = 0.0;
  for (let k = 0, group = firsts.length - 1; k < tried.length; k++) {
    while (group > groups.firstGroupOfStep[tried[k]]) {
      findResiduals(groups, --group, values, 1, residuals);
      for (let i = firsts[group]; i < firsts[group + 1]; i++) column[i] = -along[rows[i]];
      removeShared(groups, group, column);
      for (let i = firsts[group]; i < firsts[group + 1]; i++) {
        score += groups.weights[i] * column[i] * residuals[i];
        weight += groups.weights[i] * column[i] * column[i];
      }
      addWeighted(groups, group, column, coupling);
    }
    scores[k] = score;
    ownWeights[k] = weight;
    memory.copy(couplings.addressOf(k * values.length), coupling.addressOf(0), 8 * values.length);
  }
}

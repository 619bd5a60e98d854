/** Finds in an adjustment's residuals where an arc needs a second ambiguity. */
import { median } from '../algebra/robust-statistics.ts';
import { type Arc, formArc } from '../gnss/arcs.ts';

const LEAST_STEP_M = 0.05;
const STEP_SIGMAS = 4;
const LEVEL_LENGTH = 3;

function nextStep(residualM: Float64Array, from: number, end: number): number {
  let row = from;
  while (row < end && Math.abs(residualM[row] - residualM[row - 1]) < LEAST_STEP_M) row++;
  return row;
}

/** Splits an arc at the largest lasting step in its residuals: a slip or clock jump that screening could not see. */
export function splitAtResidualStep(arc: Arc, noiseScale: number): Arc[] {
  const { first, end } = arc;
  const { residualM, sigmaM, trust } = arc.phases;
  const level = (from: number, to: number): number =>
    median(residualM.subarray(Math.max(from, first), Math.min(to, end)));
  let largest = { at: first, ratio: 1 };
  for (let row = nextStep(residualM, first + 1, end); row < end; row = nextStep(residualM, row + 1, end)) {
    const stepM = Math.abs(residualM[row] - residualM[row - 1]);
    const limitM = Math.max(LEAST_STEP_M, STEP_SIGMAS * noiseScale * Math.hypot(sigmaM[row - 1], sigmaM[row]));
    const ratio = Math.min(stepM, Math.abs(level(row, row + LEVEL_LENGTH) - level(row - LEVEL_LENGTH, row))) / limitM;
    if (ratio > largest.ratio) largest = { at: row, ratio };
  }
  if (largest.at === first) return [arc];
  trust.fill(1, first, end);
  return [...formArc(arc, first, largest.at), ...formArc(arc, largest.at, end)];
}

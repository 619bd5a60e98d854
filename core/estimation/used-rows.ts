/** The observations that a solution rests on: all but its outliers. */
import type { Arc } from '../gnss/arcs.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import type { SatelliteState } from '../gnss/satellite-states.ts';

const LEAST_TRUST_COUNTED = 0.1;

export interface UsedRows {
  readonly byEpoch: readonly number[][];
  /** Those on corrected broadcast orbits. */
  readonly realTimeStates: SatelliteState[];
  isAnyPredicted: boolean;
  residualRmsM: number;
}

export function usedRows({ arcs }: ReducedStation, epochCount: number): UsedRows {
  const byEpoch = Array.from({ length: epochCount }, (): number[] => []);
  const used: UsedRows = { byEpoch, realTimeStates: [], isAnyPredicted: false, residualRmsM: 0 };
  const squaresM2 = arcs.reduce((sum, arc) => sum + addRows(used, arc), 0);
  const count = byEpoch.reduce((sum, { length }) => sum + length, 0);
  return { ...used, residualRmsM: Math.sqrt(squaresM2 / Math.max(count, 1)) };
}

/** Returns the sum of their squared residuals. */
function addRows(used: UsedRows, { phases: { trust, epoch, state, residualM }, first, end }: Arc): number {
  let squaresM2 = 0;
  for (let row = first; row < end; row++) {
    if (trust[row] < LEAST_TRUST_COUNTED) continue;
    used.byEpoch[epoch[row]].push(row);
    if (state[row].realTime) used.realTimeStates.push(state[row]);
    if (state[row].orbit.predicted) used.isAnyPredicted = true;
    squaresM2 += residualM[row] * residualM[row];
  }
  return squaresM2;
}

/** Position and receiver clock from the code alone: good to a metre or two, and the start of every solution. */
import { Matrix } from 'ml-matrix';
import { SingularSystemError } from '../algebra/dense.ts';
import { cholesky } from '../algebra/small-systems.ts';
import { add, norm, type Vector3 } from '../geodesy/vector.ts';
import { median, robustSigma } from '../algebra/robust-statistics.ts';
import { lineOfSightM } from './range-model.ts';
import { type GnssSystem, SYSTEMS } from '../model/constellations.ts';
import { SATELLITE_ID_LIMIT, systemOf } from '../model/satellite.ts';
import type { SatelliteState } from './satellite-states.ts';
import { SPEED_OF_LIGHT_M_S } from './constants.ts';

const EPOCHS_USED = 24;
const TYPICAL_ZENITH_DELAY_M = 2.4;
const NEAR_SURFACE_M = 6.3e6;
const MOST_ITERATIONS = 20;
const CONVERGED_M = 0.05;

export interface CodeRange {
  readonly state: SatelliteState;
  readonly codeM: number;
  /** In the observation series. */
  readonly record: number;
}

export interface CodeEpoch {
  /** The time tag less the time of the states. */
  readonly tagOffsetS: number;
  readonly ranges: readonly CodeRange[];
}

/** Each code less its range, which leaves the receiver's clock offset. They are by range, and are written over. */
export class CodeMisfits {
  readonly valuesM: Float64Array;
  readonly sinElevations: Float64Array;
  /** Three for each. */
  readonly directions: Float64Array;

  constructor(capacity = SATELLITE_ID_LIMIT) {
    this.valuesM = new Float64Array(capacity);
    this.sinElevations = new Float64Array(capacity);
    this.directions = new Float64Array(3 * capacity);
  }

  /** Writes them from `start` on, and returns their median. */
  find({ tagOffsetS, ranges }: CodeEpoch, positionM: Vector3, clockM: number, start: number): number {
    const { valuesM, sinElevations, directions } = this;
    const radiusM = norm(positionM);
    for (let i = start; i < start + ranges.length; i++) {
      const { state, codeM } = ranges[i - start];
      const sight = lineOfSightM(state, positionM, tagOffsetS - clockM / SPEED_OF_LIGHT_M_S);
      const distanceM = norm(sight);
      let upM = 0;
      for (let axis = 0; axis < 3; axis++) {
        directions[3 * i + axis] = sight[axis] / distanceM;
        upM += directions[3 * i + axis] * positionM[axis];
      }
      sinElevations[i] = radiusM > NEAR_SURFACE_M ? Math.max(upM / radiusM, 0.05) : 1;
      valuesM[i] = codeM + state.clockM - distanceM - TYPICAL_ZENITH_DELAY_M / sinElevations[i];
    }
    return median(valuesM.subarray(start, start + ranges.length));
  }

  /** The same from 0 on, for a clock that is not known. */
  findAtOwnClock(epoch: CodeEpoch, positionM: Vector3): number {
    const clockM = this.find(epoch, positionM, 0, 0);
    // The first values are off by 3 ppm of the clock at most, which matters only past 10 ms.
    return Math.abs(clockM) > 0.01 * SPEED_OF_LIGHT_M_S ? this.find(epoch, positionM, clockM, 0) : clockM;
  }
}

export function ofSystem({ tagOffsetS, ranges }: CodeEpoch, system: GnssSystem): CodeEpoch {
  return { tagOffsetS, ranges: ranges.filter(({ state }) => systemOf(state.satellite) === system) };
}

/** A receiver's clock differs between constellations, by up to hundreds of metres. */
function byConstellation(epoch: CodeEpoch): CodeEpoch[] {
  return SYSTEMS.map((system) => ofSystem(epoch, system)).filter(({ ranges }) => ranges.length >= 3);
}

/** The antenna's position, from any start or none. Undefined if the code does not settle on one. */
export function codePositionM(epochs: readonly CodeEpoch[], startM: Vector3 = [0, 0, 0]): Vector3 | undefined {
  const stride = Math.ceil(epochs.length / EPOCHS_USED);
  const used = epochs.filter((_, i) => i % stride === 0).flatMap(byConstellation);
  const starts = [0];
  for (const { ranges } of used) starts.push(starts.at(-1)! + ranges.length);
  const misfits = new CodeMisfits(starts.at(-1));
  const clocksM = new Float64Array(used.length);
  let positionM = startM;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    for (let g = 0; g < used.length; g++) clocksM[g] = misfits.find(used[g], positionM, clocksM[g], starts[g]);
    const stepM = correctionM(misfits, starts, clocksM);
    if (!stepM) return undefined;
    positionM = add(positionM, stepM);
    if (iteration > 0 && norm(stepM) < CONVERGED_M) return positionM;
  }
  return undefined;
}

/** One reweighted Gauss–Newton step, with each epoch's clock eliminated. */
function correctionM(
  { valuesM, sinElevations, directions }: CodeMisfits,
  starts: readonly number[],
  clocksM: Float64Array,
): Vector3 | undefined {
  const scaled = new Float64Array(valuesM.length);
  clocksM.forEach((clockM, g) => {
    for (let i = starts[g]; i < starts[g + 1]; i++) scaled[i] = (valuesM[i] - clockM) * sinElevations[i];
  });
  const limitM = 3 * Math.max(robustSigma(scaled), 0.5);
  const weights = sinElevations.map((sine, i) => sine ** 2 * Math.min(1, (limitM / scaled[i]) ** 2));
  const normal = new Float64Array(9);
  const step = new Float64Array(3);
  const mean = new Float64Array(3);
  clocksM.forEach((clockM, g) => {
    let weightSum = 0;
    for (let i = starts[g]; i < starts[g + 1]; i++) weightSum += weights[i];
    for (let a = 0; a < 3; a++) {
      let sum = 0;
      for (let i = starts[g]; i < starts[g + 1]; i++) sum += weights[i] * directions[3 * i + a];
      mean[a] = sum / weightSum;
    }
    for (let i = starts[g]; i < starts[g + 1]; i++) {
      for (let a = 0; a < 3; a++) {
        const weighted = weights[i] * (directions[3 * i + a] - mean[a]);
        step[a] -= weighted * (valuesM[i] - clockM);
        for (let b = 0; b <= a; b++) normal[3 * a + b] += weighted * (directions[3 * i + b] - mean[b]);
      }
    }
  });
  try {
    const [x, y, z] = cholesky(Matrix.from1DArray(3, 3, normal))
      .solve(Matrix.columnVector(step))
      .to1DArray();
    return [x, y, z];
  } catch (error) {
    if (error instanceof SingularSystemError) return undefined;
    throw error;
  }
}

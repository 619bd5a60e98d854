/** Position and receiver clock from the code alone: good to a metre or two, and the start of every solution. */
import { MAD_TO_SIGMA } from '../../core/algebra/normal-distribution';
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants';
import { median } from '../algebra/order.as';
import { factoriseTriangle, solveLower, solveUpper } from '../algebra/triangles.as';
import { blank, In, InOut, Values, zeros } from '../base/arrays.as';
import { findDirection, State } from './line-of-sight.as';
import { Vector, vectorAt } from './vector.as';

const EPOCHS_USED = 24;
const TYPICAL_ZENITH_DELAY_M = 2.4;
const NEAR_SURFACE_M = 6.3e6;
const MOST_ITERATIONS = 20;
const CONVERGED_M = 0.05;
const LEAST_SATELLITES = 3;

/** See `StationRanges`. */
@unmanaged
export class CodeRanges {
  /** These two are by epoch. */
  ends: In<i32>;
  tagOffsetsS: In<f64>;
  system: In<i32>;
  codeM: In<f64>;
  states: In<f64>;
}

/**
 * Chosen codes less their ranges, which leaves the receiver's clock offset. They come in groups of an epoch and a
 * constellation, since a receiver's clock differs between constellations by up to hundreds of metres.
 */
@unmanaged
export class Misfits {
  ranges: CodeRanges;
  count: i32;
  /** Their places among the ranges. */
  chosen: Values<i32>;
  valuesM: Values<f64>;
  sinElevations: Values<f64>;
  /** Three for each. */
  directions: Values<f64>;
  scratch: Values<f64>;

  static of(ranges: CodeRanges): Misfits {
    const misfits = blank<Misfits>();
    const capacity = ranges.codeM.length;
    misfits.ranges = ranges;
    misfits.chosen = zeros<i32>(capacity);
    misfits.valuesM = zeros<f64>(capacity);
    misfits.sinElevations = zeros<f64>(capacity);
    misfits.directions = zeros<f64>(3 * capacity);
    misfits.scratch = zeros<f64>(capacity);
    return misfits;
  }

  addGroup(epoch: i32, system: i32): void {
    const ends = this.ranges.ends;
    for (let range = epoch > 0 ? ends[epoch - 1] : 0; range < ends[epoch]; range++) {
      if (this.ranges.system[range] !== system) continue;
      this.chosen[this.count] = range;
      this.count += 1;
    }
  }

  /** Works out those from `first` up to `end`, and returns their median. */
  find(first: i32, end: i32, epoch: i32, positionM: Vector, clockM: f64): f64 {
    const radiusM = positionM.norm();
    const receptionS = this.ranges.tagOffsetsS[epoch] - clockM / SPEED_OF_LIGHT_M_S;
    for (let i = first; i < end; i++) {
      const state = State.at(this.ranges.states, this.chosen[i]);
      const direction = vectorAt(this.directions, 3 * i);
      const distanceM = findDirection(direction, state, positionM, receptionS);
      const sine = radiusM > NEAR_SURFACE_M ? max(direction.dot(positionM) / radiusM, 0.05) : 1;
      this.sinElevations[i] = sine;
      this.valuesM[i] = this.ranges.codeM[this.chosen[i]] + state.clockM - distanceM - TYPICAL_ZENITH_DELAY_M / sine;
      this.scratch[i - first] = this.valuesM[i];
    }
    return median(this.scratch, end - first);
  }
}

/** One reweighted Gauss–Newton step, with each group's clock eliminated. False if the geometry fixes none. */
function findStep(
  step: Values<f64>,
  misfits: Misfits,
  starts: Values<i32>,
  clocksM: Values<f64>,
  groupCount: i32,
): bool {
  const weights = misfits.scratch;
  for (let group = 0; group < groupCount; group++) {
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      misfits.valuesM[i] -= clocksM[group];
      misfits.scratch[i] = abs(misfits.valuesM[i] * misfits.sinElevations[i]);
    }
  }
  const limitM = 3 * max(MAD_TO_SIGMA * median(misfits.scratch, misfits.count), 0.5);
  const normal = zeros<f64>(9);
  const mean = zeros<f64>(3);
  step.clear(3);
  for (let group = 0; group < groupCount; group++) {
    let weightSum = 0.0;
    mean.clear(3);
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      const rootWeight = min(misfits.sinElevations[i], limitM / abs(misfits.valuesM[i]));
      weights[i] = rootWeight * rootWeight;
      weightSum += weights[i];
      vectorAt(mean, 0).addScaled(vectorAt(misfits.directions, 3 * i), weights[i]);
    }
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      const partials = misfits.directions.from(3 * i);
      vectorAt(partials, 0).addScaled(vectorAt(mean, 0), -1 / weightSum);
      for (let a = 0; a < 3; a++) {
        step[a] -= weights[i] * partials[a] * misfits.valuesM[i];
        for (let b = 0; b <= a; b++) normal[3 * a + b] += weights[i] * partials[a] * partials[b];
      }
    }
  }
  if (!factoriseTriangle(normal, 3)) return false;
  solveLower(normal, 3, step);
  solveUpper(normal, 3, step);
  return true;
}

/** Moves `positionM` from any start to the antenna, by the code of `systems`. False if it does not settle. */
export function locateByCode(ranges: CodeRanges, systems: In<i32>, positionM: InOut<f64>): bool {
  const misfits = Misfits.of(ranges);
  const starts = zeros<i32>(EPOCHS_USED * systems.length + 1);
  const epochs = zeros<i32>(starts.length);
  let groupCount = 0;
  for (let epoch = 0; epoch < ranges.ends.length; epoch += (ranges.ends.length + EPOCHS_USED - 1) / EPOCHS_USED) {
    for (let k = 0; k < systems.length; k++) {
      misfits.addGroup(epoch, systems[k]);
      if (misfits.count - starts[groupCount] < LEAST_SATELLITES) {
        misfits.count = starts[groupCount];
        continue;
      }
      epochs[groupCount++] = epoch;
      starts[groupCount] = misfits.count;
    }
  }
  const clocksM = zeros<f64>(groupCount);
  const stepM = zeros<f64>(3);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    for (let group = 0; group < groupCount; group++)
      clocksM[group] = misfits.find(
        starts[group],
        starts[group + 1],
        epochs[group],
        vectorAt(positionM, 0),
        clocksM[group],
      );
    if (!findStep(stepM, misfits, starts, clocksM, groupCount)) return false;
    vectorAt(positionM, 0).addScaled(vectorAt(stepM, 0), 1);
    if (iteration > 0 && vectorAt(stepM, 0).norm() < CONVERGED_M) return true;
  }
  return false;
}

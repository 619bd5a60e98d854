/** Finds the codes that agree with a position and with each other. */
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants';
import { median } from '../algebra/order.as';
import { In, Out, Values, zeros } from '../base/arrays.as';
import { CodeRanges, Misfits } from './code-solution.as';
import { Vector, vectorAt } from './vector.as';

/** Twice the largest ionosphere-free bias between GLONASS channels. */
const LARGEST_MISFIT_M = 50.0;
/** For multipath and the rough troposphere, over the sine of the elevation. */
const LOW_ELEVATION_ALLOWANCE_M = 5.0;
/** Far above a receiver's bias between constellations, and far below a millisecond. */
const LARGEST_SYSTEM_BIAS_M = 10_000.0;
/** So many satellites that agree make a constellation's clock certain, and more give it no greater say. */
const CERTAIN_COUNT = 3;

/** Adds one constellation's codes that agree on the clock, if they are a majority. Returns that clock, or NaN. */
function addAgreeing(misfits: Misfits, epoch: i32, system: i32, antennaM: Vector): f64 {
  const first = misfits.count;
  misfits.addGroup(epoch, system);
  const end = misfits.count;
  let clockM = misfits.find(first, end, epoch, antennaM, 0);
  // The first values are off by 3 ppm of the clock at most, which matters only past 10 ms.
  if (abs(clockM) > 0.01 * SPEED_OF_LIGHT_M_S) clockM = misfits.find(first, end, epoch, antennaM, clockM);
  let kept = first;
  for (let i = first; i < end; i++) {
    const limitM = LARGEST_MISFIT_M + LOW_ELEVATION_ALLOWANCE_M / misfits.sinElevations[i];
    if (!(abs(misfits.valuesM[i] - clockM) < limitM)) continue;
    misfits.chosen[kept] = misfits.chosen[i];
    misfits.valuesM[kept] = misfits.valuesM[i];
    kept++;
  }
  const isMajority = 2 * (kept - first) > end - first;
  misfits.count = isMajority ? kept : first;
  return isMajority ? clockM : NaN;
}

/** Of constellations whose clocks disagree, those with most support are believed, or else the first in the table. */
function believedClockM(clocksM: Values<f64>, counts: Values<i32>): f64 {
  let believedM: f64 = NaN;
  for (let system = 0, most = 0; system < clocksM.length; system++) {
    let support = 0;
    for (let other = 0; other < clocksM.length; other++)
      if (abs(clocksM[other] - clocksM[system]) < LARGEST_SYSTEM_BIAS_M) support += min(counts[other], CERTAIN_COUNT);
    if (support <= most) continue;
    most = support;
    believedM = clocksM[system];
  }
  return believedM;
}

/** Returns how many are sound. `clocksM` are by epoch, and NaN where none is. */
export function findSoundCodes(
  ranges: CodeRanges,
  systemCount: i32,
  antennaM: In<f64>,
  isSound: Out<u8>,
  clocksM: Out<f64>,
): i32 {
  const misfits = Misfits.of(ranges);
  const systemClocksM = zeros<f64>(systemCount);
  const counts = zeros<i32>(systemCount);
  let total = 0;
  for (let epoch = 0; epoch < ranges.ends.length; epoch++) {
    misfits.count = 0;
    for (let system = 0; system < systemCount; system++) {
      const before = misfits.count;
      systemClocksM[system] = addAgreeing(misfits, epoch, system, vectorAt(antennaM, 0));
      counts[system] = misfits.count - before;
    }
    const believedM = believedClockM(systemClocksM, counts);
    let count = 0;
    for (let i = 0; i < misfits.count; i++) {
      const range = misfits.chosen[i];
      if (!(abs(systemClocksM[ranges.system[range]] - believedM) < LARGEST_SYSTEM_BIAS_M)) continue;
      isSound[range] = 1;
      misfits.scratch[count++] = misfits.valuesM[i];
    }
    clocksM[epoch] = median(misfits.scratch, count);
    total += count;
  }
  return total;
}

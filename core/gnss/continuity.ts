/** Whether a satellite's model carries over from one used epoch to the next, given that the receiver kept lock. */
import { RADIANS_PER_DEGREE } from '../geodesy/ellipsoid.ts';
import { yawChangeRad } from './attitude.ts';
import type { SatelliteState, SatelliteStates } from './satellite-states.ts';

/**
 * Wind-up is followed by the nearest whole turn, which a fast yaw can defeat between 15-minute clocks or over a gap.
 * This is half a turn, less what the changing line of sight may add.
 */
const GREATEST_YAW_RAD = 150 * RADIANS_PER_DEGREE;

/** `from` and `to` are the places of the two states among `skies`. A clock's jump matters only if one `holdsClocks`. */
export function isInterrupted(
  from: number,
  before: SatelliteState,
  to: number,
  state: SatelliteState,
  skies: readonly SatelliteStates[],
  holdsClocks: boolean,
): boolean {
  const clocks = skies[from].clockTable ?? skies[from].orbitTable;
  let turnedRad = 0;
  let yawRad = before.attitude.yawRad;
  for (let at = from + 1; at <= to; at++) {
    const sky = skies[at];
    const passed = at === to ? state : sky.of(state.satellite);
    if (!passed) continue;
    const jumps = passed.clock.jumped || (sky.clockTable ?? sky.orbitTable) !== clocks;
    if (!passed.attitude.known || (holdsClocks && jumps)) return true;
    turnedRad += yawChangeRad(yawRad, passed.attitude.yawRad);
    yawRad = passed.attitude.yawRad;
  }
  return Math.abs(turnedRad) > GREATEST_YAW_RAD;
}

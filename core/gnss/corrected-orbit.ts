/** A broadcast orbit and clock with their SSR corrections: IGS SSR 1.00, sections 4.1 and 4.2, as in RTCM 10403.3. */
import { add, cross, dot, scale, subtract, unit } from '../geodesy/vector.ts';
import { type ClockCorrection, EPHEMERIS_REACH_S, type Ephemeris, type OrbitCorrection } from '../model/broadcast.ts';
import type { InertialMotion } from '../model/products.ts';
import { systemOf } from '../model/satellite.ts';
import { broadcastClockS, broadcastMotion } from './broadcast-orbit.ts';
import { EARTH_ROTATION_RAD_S, SPEED_OF_LIGHT_M_S } from './constants.ts';

/** A clock wanders by about a centimetre in this time. */
const OLDEST_CLOCK_S = 30;
const OLDEST_ORBIT_S = 120;
const GLONASS_REACH_S = 3600;

/** The healthy ephemeris that a correction names, among those of its satellite. Issues recur, so it must be near in time. */
export function ephemerisFor(orbit: OrbitCorrection, ephemerides: readonly Ephemeris[]): Ephemeris | undefined {
  const reachS = systemOf(orbit.satellite) === 'R' ? GLONASS_REACH_S : EPHEMERIS_REACH_S;
  const apartS = ({ time }: Ephemeris): number => Math.abs(time - orbit.time);
  // IGS SSR sends only the low eight bits of Galileo's ten.
  const named = ephemerides
    .filter((each) => each.form !== 'fnav' && each.issue % 256 === orbit.issue % 256 && apartS(each) <= reachS)
    .sort((a, b) => apartS(a) - apartS(b));
  return named.every(({ isHealthy }) => isHealthy) ? named.at(0) : undefined;
}

/**
 * Whether the two are fresh at `time`, and belong together. A clock correction names no ephemeris, and means that of the
 * orbit correction then in force: if one of those was missed, the ephemeris may have changed unseen.
 */
export function areUsable(orbit: OrbitCorrection, clock: ClockCorrection, time: number): boolean {
  const isInForce = clock.time >= orbit.time && clock.time < orbit.time + orbit.intervalS;
  const isFresh = time - clock.time <= OLDEST_CLOCK_S && time - orbit.time <= OLDEST_ORBIT_S;
  return isInForce && isFresh && orbit.setIssue === clock.setIssue;
}

/** Polynomials refer to the middle of their update interval, but for the shortest. */
function sinceReferenceS({ time, intervalS }: OrbitCorrection | ClockCorrection, at: number): number {
  return at - time - (intervalS > 1 ? intervalS / 2 : 0);
}

export function correctedMotion(ephemeris: Ephemeris, orbit: OrbitCorrection, time: number): InertialMotion {
  const { positionM, velocityMS } = broadcastMotion(ephemeris, time);
  const along = unit(velocityMS);
  const across = unit(cross(positionM, velocityMS));
  const [radialM, alongM, acrossM] = add(orbit.offsetM, scale(orbit.rateMS, sinceReferenceS(orbit, time)));
  const errorM = add(scale(cross(along, across), radialM), add(scale(along, alongM), scale(across, acrossM)));
  return {
    positionM: subtract(positionM, errorM),
    velocityMS: add(velocityMS, cross([0, 0, EARTH_ROTATION_RAD_S], positionM)),
  };
}

/** Without the periodic relativistic term, as precise clocks are. */
export function correctedClockS(ephemeris: Ephemeris, clock: ClockCorrection, time: number): number {
  const sinceS = sinceReferenceS(clock, time);
  const [c0, c1, c2] = clock.polynomialM;
  const clockS = broadcastClockS(ephemeris, time) + (c0 + sinceS * (c1 + sinceS * c2)) / SPEED_OF_LIGHT_M_S;
  if (ephemeris.form !== 'glonass') return clockS;
  const { positionM, velocityMS } = broadcastMotion(ephemeris, time);
  return clockS + (2 * dot(positionM, velocityMS)) / SPEED_OF_LIGHT_M_S ** 2;
}

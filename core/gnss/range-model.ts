/** The ionosphere-free range from a satellite to a station, all but troposphere, receiver clock and ambiguity. */
import type { LocalAxes } from '../geodesy/ellipsoid.ts';
import { cross, dot, norm, type Vector3 } from '../geodesy/vector.ts';
import { CLOCK_PAIR, type PairIndex } from '../model/constellations.ts';
import { patternOf } from './antenna.ts';
import { type BodyAxes, bodyAxes } from './attitude.ts';
import { EARTH_ROTATION_RAD_S } from './orbit-interpolation.ts';
import type { SatelliteState } from './satellite-states.ts';
import { SPEED_OF_LIGHT_M_S } from './constants.ts';
import type { SiteModel } from './site-model.ts';

const EARTH_GM_M3_S2 = 3.986004418e14;
const TYPICAL_TRAVEL_S = 0.075;

export interface ModelledRange {
  /** With light time, Earth rotation, Shapiro delay, both antennas and the satellite's clock. */
  readonly rangeM: number;
  /** The unit vector to the satellite, Earth-fixed and in local axes. `up` is the sine of the elevation. */
  readonly direction: Vector3;
  readonly east: number;
  readonly north: number;
  readonly up: number;
  /** Between -0.5 and 0.5. It adds to both phases; whole turns are the caller's to follow. */
  readonly windUpCycles: number;
}

/**
 * From the station at reception to the satellite's centre of mass at transmission. `receptionS` is the true time of
 * reception less the time of `state`, and must be within a second or so.
 */
export function lineOfSightM(state: SatelliteState, stationM: Vector3, receptionS: number): Vector3 {
  const { positionM: position, velocityMS: velocity } = state.orbit;
  const turnRad = EARTH_ROTATION_RAD_S * receptionS;
  const cosTurn = 1 - (turnRad * turnRad) / 2;
  const stationX = cosTurn * stationM[0] - turnRad * stationM[1];
  const stationY = cosTurn * stationM[1] + turnRad * stationM[0];
  const radiusM = norm(position);
  const halfGravity = EARTH_GM_M3_S2 / (2 * radiusM * radiusM * radiusM);
  let travelS = TYPICAL_TRAVEL_S;
  let x = 0;
  let y = 0;
  let z = 0;
  for (let iteration = 0; iteration < 2; iteration++) {
    const sentS = receptionS - travelS;
    const fall = 1 - halfGravity * sentS * sentS;
    x = fall * position[0] + sentS * velocity[0] - stationX;
    y = fall * position[1] + sentS * velocity[1] - stationY;
    z = fall * position[2] + sentS * velocity[2] - stationM[2];
    travelS = Math.sqrt(x * x + y * y + z * z) / SPEED_OF_LIGHT_M_S;
  }
  return [x, y, z];
}

/** `antennaM` is `site.antennaAt` for the epoch of `state`; `receptionS` is as for `lineOfSightM`. */
export function modelRange(
  state: SatelliteState,
  site: SiteModel,
  antennaM: Vector3,
  receptionS: number,
  pair: PairIndex = CLOCK_PAIR,
): ModelledRange {
  const sight = lineOfSightM(state, antennaM, receptionS);
  const distanceM = norm(sight);
  const direction: Vector3 = [sight[0] / distanceM, sight[1] / distanceM, sight[2] / distanceM];
  const east = dot(direction, site.axes.east);
  const north = dot(direction, site.axes.north);
  const up = dot(direction, site.axes.up);

  // IERS Conventions 2010, equation 11.17.
  const radiiM = norm(state.orbit.positionM) + norm(antennaM);
  const shapiroM =
    ((2 * EARTH_GM_M3_S2) / SPEED_OF_LIGHT_M_S ** 2) * Math.log((radiiM + distanceM) / (radiiM - distanceM));
  const axes = bodyAxes(state.orbit, state.attitude.yawRad);
  const antennasM =
    satelliteAntennaM(state, pair, axes, direction) + receiverAntennaM(state, pair, site, east, north, up);
  return {
    rangeM: distanceM + shapiroM + antennasM - state.clockM,
    direction,
    east,
    north,
    up,
    windUpCycles: windUpCycles(axes, site.axes, direction),
  };
}

function satelliteAntennaM(state: SatelliteState, pair: PairIndex, axes: BodyAxes, direction: Vector3): number {
  // The clocks' bands stand in for any other, so a satellite that has a state has every pattern.
  const pattern = pair === CLOCK_PAIR ? state.pattern : patternOf(state.pattern.model, state.satellite, pair)!;
  const { offsetM } = pattern;
  const alongZ = dot(direction, axes.z);
  const projectedM = offsetM[0] * dot(direction, axes.x) + offsetM[1] * dot(direction, axes.y) + offsetM[2] * alongZ;
  return projectedM + pattern.variationM(Math.acos(Math.min(-alongZ, 1)), 0);
}

function receiverAntennaM(
  state: SatelliteState,
  pair: PairIndex,
  site: SiteModel,
  east: number,
  north: number,
  up: number,
): number {
  const pattern = site.antenna && patternOf(site.antenna.model, state.satellite, pair);
  if (!pattern) return 0;
  const { offsetM } = pattern;
  const projectedM = offsetM[0] * north + offsetM[1] * east + offsetM[2] * up;
  return pattern.variationM(Math.acos(Math.min(up, 1)), Math.atan2(east, north)) - projectedM;
}

/** The part of `x` across the ray `k`, plus k × `y`. */
function dipole(x: Vector3, y: Vector3, k: Vector3): Vector3 {
  const along = dot(k, x);
  return [
    x[0] - k[0] * along + (k[1] * y[2] - k[2] * y[1]),
    x[1] - k[1] * along + (k[2] * y[0] - k[0] * y[2]),
    x[2] - k[2] * along + (k[0] * y[1] - k[1] * y[0]),
  ];
}

/** Wu et al. (1993): the angle between the effective dipoles of the two antennas, about the ray. */
export function windUpCycles(satellite: BodyAxes, site: LocalAxes, direction: Vector3): number {
  const transmitter = dipole(satellite.x, satellite.y, direction);
  const receiver = dipole(site.north, site.east, direction);
  return Math.atan2(dot(direction, cross(receiver, transmitter)), dot(transmitter, receiver)) / (2 * Math.PI);
}

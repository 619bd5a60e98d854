/** The ionosphere-free range from a satellite to a station, all but troposphere, receiver clock and ambiguity. */
import { EARTH_GM_M3_S2, SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants';
import { blank, In, Out, Values } from '../base/arrays.as';
import { findDirection, State } from './line-of-sight.as';
import { Vector, vectorAt } from './vector.as';

const DEGREES_PER_RADIAN = 180 / Math.PI;

/** The `numbers` of an `IonosphereFreePattern`. Its variations follow these fields. */
@unmanaged
class Pattern {
  offsetX: f64;
  offsetY: f64;
  offsetZ: f64;
  firstAngleDeg: f64;
  angleStepDeg: f64;
  angleCount: f64;
  /** 0 if it does not depend on azimuth. */
  azimuthStepDeg: f64;

  /** What the variation adds to the range. Beyond the calibrated angles the last value holds. */
  variationM(angleRad: f64, azimuthRad: f64): f64 {
    if (this.angleCount < 2) return this.angleCount > 0 ? this.row(0)[0] : 0;
    const place = min(
      max((angleRad * DEGREES_PER_RADIAN - this.firstAngleDeg) / this.angleStepDeg, 0),
      this.angleCount - 1,
    );
    if (this.azimuthStepDeg === 0) return this.alongRow(0, place);
    const turnedDeg = azimuthRad * DEGREES_PER_RADIAN + 360;
    const around = (turnedDeg < 360 ? turnedDeg : turnedDeg - 360) / this.azimuthStepDeg;
    const row = i32(around);
    return (row + 1 - around) * this.alongRow(row, place) + (around - row) * this.alongRow(row + 1, place);
  }

  row(row: i32): Values<f64> {
    return changetype<Values<f64>>(changetype<usize>(this) + offsetof<Pattern>()).from(row * i32(this.angleCount));
  }

  alongRow(row: i32, place: f64): f64 {
    const column = min(i32(place), i32(this.angleCount) - 2);
    const values = this.row(row);
    return values[column] + (place - column) * (values[column + 1] - values[column]);
  }
}

/** The IGS body frame, as `bodyAxes` in core/gnss/attitude.ts defines it. */
function findBodyAxes(x: Vector, y: Vector, z: Vector, state: State): void {
  z.setScaled(state.positionM, -1 / state.positionM.norm());
  const right = y.setCross(z, state.velocityMS);
  right.setScaled(right, 1 / right.norm());
  const ahead = x.setCross(right, z);
  x.setScaled(ahead, Math.cos(state.yawRad)).addScaled(right, Math.sin(state.yawRad));
  y.setCross(z, x);
}

/** IERS Conventions 2010, equation 11.17. */
function shapiroM(radiiM: f64, distanceM: f64): f64 {
  const schwarzschildM = (2 * EARTH_GM_M3_S2) / (SPEED_OF_LIGHT_M_S * SPEED_OF_LIGHT_M_S);
  return schwarzschildM * Math.log((radiiM + distanceM) / (radiiM - distanceM));
}

function satelliteAntennaM(pattern: Pattern, alongX: f64, alongY: f64, alongZ: f64): f64 {
  const projectedM = pattern.offsetX * alongX + pattern.offsetY * alongY + pattern.offsetZ * alongZ;
  return projectedM + pattern.variationM(Math.acos(min(-alongZ, 1)), 0);
}

function receiverAntennaM(pattern: Pattern, east: f64, north: f64, up: f64): f64 {
  const projectedM = pattern.offsetX * north + pattern.offsetY * east + pattern.offsetZ * up;
  return pattern.variationM(Math.acos(min(up, 1)), Math.atan2(east, north)) - projectedM;
}

/** The part of `x` across the ray `k`, plus k × `y`. */
function findDipole(dipole: Vector, x: Vector, y: Vector, k: Vector): Vector {
  return dipole.setCross(k, y).addScaled(x, 1).addScaled(k, -k.dot(x));
}

/** Wu et al. (1993): the angle between the effective dipoles of the two antennas, about the ray. It spoils `receiver`. */
function windUpCycles(transmitter: Vector, receiver: Vector, direction: Vector): f64 {
  const cosine = transmitter.dot(receiver);
  return Math.atan2(direction.dot(receiver.setCross(receiver, transmitter)), cosine) / (2 * Math.PI);
}

/** See `ModelledRanges`. */
@unmanaged
export class Modelled {
  rangeM: Out<f64>;
  x: Out<f64>;
  y: Out<f64>;
  z: Out<f64>;
  east: Out<f64>;
  north: Out<f64>;
  up: Out<f64>;
  windUpCycles: Out<f64>;
}

/**
 * `ends`, `antennasM` and `receptionsS` are by epoch. `axes` are east, north and up. The patterns of each range are
 * places in `patterns`, or −1 for a receiver that has none.
 */
export function modelRanges(
  states: In<f64>,
  ends: In<i32>,
  antennasM: In<f64>,
  receptionsS: In<f64>,
  axes: In<f64>,
  patterns: In<f64>,
  satellitePatterns: In<i32>,
  receiverPatterns: In<i32>,
  modelled: Modelled,
): void {
  const direction = blank<Vector>();
  const x = blank<Vector>();
  const y = blank<Vector>();
  const z = blank<Vector>();
  const transmitter = blank<Vector>();
  const receiver = blank<Vector>();
  for (let epoch = 0, i = 0; epoch < ends.length; epoch++) {
    const antennaM = vectorAt(antennasM, 3 * epoch);
    for (; i < ends[epoch]; i++) {
      const state = State.at(states, i);
      const distanceM = findDirection(direction, state, antennaM, receptionsS[epoch]);
      const east = direction.dot(vectorAt(axes, 0));
      const north = direction.dot(vectorAt(axes, 3));
      const up = direction.dot(vectorAt(axes, 6));
      findBodyAxes(x, y, z, state);
      const sender = changetype<Pattern>(patterns.from(satellitePatterns[i]));
      let centresM = satelliteAntennaM(sender, direction.dot(x), direction.dot(y), direction.dot(z));
      if (receiverPatterns[i] >= 0)
        centresM += receiverAntennaM(changetype<Pattern>(patterns.from(receiverPatterns[i])), east, north, up);
      const delayM = shapiroM(state.positionM.norm() + antennaM.norm(), distanceM);
      modelled.rangeM[i] = distanceM + delayM + centresM - state.clockM;
      modelled.x[i] = direction.x;
      modelled.y[i] = direction.y;
      modelled.z[i] = direction.z;
      modelled.east[i] = east;
      modelled.north[i] = north;
      modelled.up[i] = up;
      findDipole(transmitter, x, y, direction);
      findDipole(receiver, vectorAt(axes, 3), vectorAt(axes, 0), direction);
      modelled.windUpCycles[i] = windUpCycles(transmitter, receiver, direction);
    }
  }
}

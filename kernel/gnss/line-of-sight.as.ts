/** Light time and the Earth's rotation. */
import { EARTH_GM_M3_S2, EARTH_ROTATION_RAD_S, SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants';
import { In, Values } from '../base/arrays.as';
import { Vector, vectorAt } from './vector.as';

const TYPICAL_TRAVEL_S = 0.075;

/** One satellite's part of what `stateNumbers` in core/gnss/range-model.ts writes. */
@unmanaged
export class State {
  @inline static at(states: In<f64>, index: i32): State {
    return changetype<State>(states.addressOf(8 * index));
  }

  @inline get positionM(): Vector {
    return vectorAt(changetype<Values<f64>>(this), 0);
  }

  @inline get velocityMS(): Vector {
    return vectorAt(changetype<Values<f64>>(this), 3);
  }

  @inline get clockM(): f64 {
    return changetype<Values<f64>>(this)[6];
  }

  @inline get yawRad(): f64 {
    return changetype<Values<f64>>(this)[7];
  }
}

/**
 * From the station at reception to the satellite's centre of mass at transmission. `receptionS` is the true time of
 * reception less the time of `state`, and must be within a second or so. Returns the distance.
 */
export function findDirection(direction: Vector, state: State, stationM: Vector, receptionS: f64): f64 {
  const turnRad = EARTH_ROTATION_RAD_S * receptionS;
  const cosTurn = 1 - (turnRad * turnRad) / 2;
  const stationX = cosTurn * stationM.x - turnRad * stationM.y;
  const stationY = cosTurn * stationM.y + turnRad * stationM.x;
  const radiusM = state.positionM.norm();
  const halfGravity = EARTH_GM_M3_S2 / (2 * radiusM * radiusM * radiusM);
  let distanceM = TYPICAL_TRAVEL_S * SPEED_OF_LIGHT_M_S;
  for (let iteration = 0; iteration < 2; iteration++) {
    const sentS = receptionS - distanceM / SPEED_OF_LIGHT_M_S;
    direction.setScaled(state.positionM, 1 - halfGravity * sentS * sentS).addScaled(state.velocityMS, sentS);
    distanceM = direction.set(direction.x - stationX, direction.y - stationY, direction.z - stationM.z).norm();
  }
  direction.setScaled(direction, 1 / distanceM);
  return distanceM;
}

/** Everything about the satellites at one time that does not depend on the station, worked out once and shared. */
import { moonPositionM, sunPositionM } from '../geodesy/sun-moon.ts';
import { type GpsSeconds, gpsSeconds } from '../geodesy/time.ts';
import { dot, type Vector3 } from '../geodesy/vector.ts';
import { type IonosphereFreePattern, patternOf } from './antenna.ts';
import { type Attitude, modelledAttitude, yawChangeRad } from './attitude.ts';
import { GivenAttitudes } from './given-attitude.ts';
import { epochAtOrBefore, OrbitInterpolator, type OrbitState } from './orbit-interpolation.ts';
import type { AntennaModel, ClockTable, OrbitTable, Products, RealTimeTable } from '../model/products.ts';
import type { SatelliteId } from '../model/satellite.ts';
import { RealTimeOrbits } from './real-time-orbits.ts';
import { clockRate, clockTableAt, type SatelliteClock, satelliteClock } from './satellite-clocks.ts';
import { SPEED_OF_LIGHT_M_S } from './constants.ts';

/** A day and its overlaps at 300 s, with room to spare. */
const CACHED_EPOCHS = 1024;
/** No satellite yaws by more than a few degrees in this time. */
const STEADY_YAW_S = 15;

export interface SatelliteState {
  readonly satellite: SatelliteId;
  /** Of the point that `pattern` counts its offsets from: the centre of mass, but for some real-time orbits. */
  readonly orbit: OrbitState;
  readonly clock: SatelliteClock;
  /** The clock with its periodic relativistic term (IERS Conventions 2010, section 10.2), as a range. */
  readonly clockM: number;
  /** With the orbit it gives the body's axes, which cost more to keep than to work out. */
  readonly attitude: Attitude;
  /** The ANTEX satellite type. */
  readonly block: string;
  readonly pattern: IonosphereFreePattern;
  /** Where the orbit came from, if it is a corrected broadcast one. */
  readonly realTime?: RealTimeTable;
}

export type MissingState = 'orbit' | 'clock' | 'antenna';

/** The sky at one time. */
export class SatelliteStates {
  readonly time: GpsSeconds;
  readonly sunM: Vector3;
  readonly moonM: Vector3;
  /** Undefined if no orbits cover the time. */
  readonly orbitTable: OrbitTable | undefined;
  readonly clockTable: ClockTable | undefined;
  readonly #products: Products;
  readonly #interpolator: OrbitInterpolator | RealTimeOrbits | undefined;
  readonly #givenAttitudes: GivenAttitudes | undefined;
  readonly #clockIndex: number | undefined;
  readonly #states: (SatelliteState | MissingState | undefined)[] = [];

  constructor(products: Products, time: GpsSeconds) {
    this.time = time;
    this.sunM = sunPositionM(time);
    this.moonM = moonPositionM(time);
    this.#products = products;
    this.#interpolator = orbitsAt(products, time);
    this.#givenAttitudes = GivenAttitudes.at(products.attitudes ?? [], products.orbits, time);
    this.orbitTable = this.#interpolator?.table;
    this.clockTable = this.orbitTable && clockTableAt(products.clocks, this.orbitTable, time);
    this.#clockIndex = this.orbitTable && epochAtOrBefore((this.clockTable ?? this.orbitTable).epochs, time);
  }

  /** The satellite's state, or the product that lacks it. */
  lookUp(satellite: SatelliteId): SatelliteState | MissingState {
    this.#states[satellite] ??= this.#compute(satellite);
    return this.#states[satellite];
  }

  of(satellite: SatelliteId): SatelliteState | undefined {
    const state = this.lookUp(satellite);
    return typeof state === 'string' ? undefined : state;
  }

  /**
   * The states some seconds from this time, for a receiver that logs off the grid. They come from this time's tables and
   * keep its `clock`, so that an arc breaks where it would on the grid.
   */
  shiftedBy(shiftS: number): (satellite: SatelliteId) => SatelliteState | undefined {
    if (shiftS === 0) return (satellite) => this.of(satellite);
    const { orbitTable, clockTable } = this;
    const time = gpsSeconds(this.time + shiftS);
    const interpolator = orbitsAt(this.#products, time);
    if (!orbitTable || interpolator?.table !== orbitTable) return () => undefined;
    const sunM = sunPositionM(time);
    const shiftedAttitude = ({ attitude, block, orbit: unshifted }: SatelliteState, orbit: OrbitState): Attitude => {
      const { yawRad, known, manoeuvring } = modelledAttitude(orbit, sunM, block);
      return {
        yawRad: attitude.yawRad + yawChangeRad(modelledAttitude(unshifted, this.sunM, block).yawRad, yawRad),
        known: attitude.known && (known || Math.abs(shiftS) <= STEADY_YAW_S),
        manoeuvring,
      };
    };
    return (satellite) => {
      const state = this.of(satellite);
      const orbit = state && interpolator.stateOf(satellite);
      if (!state || !orbit) return undefined;
      const driftS = shiftS * clockRate(satellite, this.time, shiftS, orbitTable, clockTable);
      const clockM = clockRangeM(state.clock.offsetS + driftS, orbit);
      return { ...state, orbit, clockM, attitude: shiftedAttitude(state, orbit) };
    };
  }

  #compute(satellite: SatelliteId): SatelliteState | MissingState {
    const orbit = this.#interpolator?.stateOf(satellite);
    if (!orbit || !this.orbitTable) return 'orbit';
    const clock = satelliteClock(satellite, this.time, this.orbitTable, this.clockTable, this.#clockIndex);
    if (!clock) return 'clock';
    let antenna: AntennaModel | undefined;
    for (const catalogue of this.#products.antennas) antenna ??= catalogue.satellite(satellite, this.time);
    const realTime = this.#interpolator instanceof RealTimeOrbits ? this.#interpolator : undefined;
    if (realTime) antenna = realTime.antennaOf(satellite, antenna);
    const pattern = antenna && patternOf(antenna, satellite);
    if (!antenna || !pattern) return 'antenna';
    const modelled = modelledAttitude(orbit, this.sunM, antenna.type);
    return {
      satellite,
      orbit,
      clock,
      clockM: clockRangeM(clock.offsetS, orbit),
      attitude: this.#givenAttitudes?.of(satellite, antenna.type, modelled) ?? modelled,
      block: antenna.type,
      pattern,
      realTime: realTime?.table,
    };
  }
}

function orbitsAt({ realTime, orbits }: Products, time: GpsSeconds): OrbitInterpolator | RealTimeOrbits | undefined {
  return RealTimeOrbits.at(realTime, time) ?? OrbitInterpolator.at(orbits, time);
}

function clockRangeM(offsetS: number, { positionM, velocityMS }: OrbitState): number {
  return SPEED_OF_LIGHT_M_S * offsetS - (2 * dot(positionM, velocityMS)) / SPEED_OF_LIGHT_M_S;
}

const cache = new WeakMap<Products, Map<GpsSeconds, SatelliteStates>>();

/** Cached on the identity of `products`. */
export function satelliteStatesAt(products: Products, time: GpsSeconds): SatelliteStates {
  const byTime = cache.get(products) ?? new Map<GpsSeconds, SatelliteStates>();
  let states = byTime.get(time);
  if (!states) {
    states = new SatelliteStates(products, time);
    if (byTime.size >= CACHED_EPOCHS) byTime.delete(byTime.keys().next().value!);
    cache.set(products, byTime.set(time, states));
  }
  return states;
}

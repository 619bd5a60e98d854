/** A station's ionosphere-free ranges, as kernel/gnss/range-model.as.ts models them. */
import type { Vector3 } from '../geodesy/vector.ts';
import { numerics } from '../kernel/numerics.ts';
import { CLOCK_PAIR, type PairIndex } from '../model/constellations.ts';
import { SATELLITE_ID_LIMIT, type SatelliteId } from '../model/satellite.ts';
import { type IonosphereFreePattern, patternOf } from './antenna.ts';
import type { SatelliteState } from './satellite-states.ts';
import type { SiteModel } from './site-model.ts';

const NUMBERS_PER_STATE = 8;

export interface ModelledRanges {
  /** With light time, Earth rotation, Shapiro delay, both antennas and the satellite's clock. */
  readonly rangeM: Float64Array;
  /** The unit vector to the satellite, Earth-fixed and in local axes. `up` is the sine of the elevation. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  readonly east: Float64Array;
  readonly north: Float64Array;
  readonly up: Float64Array;
  /** Between -0.5 and 0.5. It adds to both phases; whole turns are the caller's to follow. */
  readonly windUpCycles: Float64Array;
}

/** The states of one epoch, which follow those of the one before. */
export interface RangeEpoch {
  readonly end: number;
  /** `site.antennaAt` for the epoch. */
  readonly antennaM: Vector3;
  /** The true time of reception less the time of the states. It must be within a second or so. */
  readonly receptionS: number;
}

/** As the kernel reads them. */
export function stateNumbers(states: readonly SatelliteState[]): Float64Array {
  const numbers = new Float64Array(NUMBERS_PER_STATE * states.length);
  for (let i = 0, at = 0; i < states.length; i++, at += NUMBERS_PER_STATE) {
    const { orbit, clockM, attitude } = states[i];
    for (let axis = 0; axis < 3; axis++) {
      numbers[at + axis] = orbit.positionM[axis];
      numbers[at + 3 + axis] = orbit.velocityMS[axis];
    }
    numbers[at + 6] = clockM;
    numbers[at + 7] = attitude.yawRad;
  }
  return numbers;
}

export class RangeModel {
  readonly #site: Pick<SiteModel, 'axes' | 'antenna'>;
  readonly #pairOf: (satellite: SatelliteId) => PairIndex;
  /** The numbers of the patterns met so far, and where each starts. */
  #patterns = new Float64Array(0);
  #patternsEnd = 0;
  readonly #places = new Map<IonosphereFreePattern, number>();
  /** By satellite: the pattern of its latest state, and the places of its two for the pair. */
  readonly #latest = Array.from<IonosphereFreePattern | undefined>({ length: SATELLITE_ID_LIMIT });
  readonly #senders = new Int32Array(SATELLITE_ID_LIMIT);
  readonly #receivers = new Int32Array(SATELLITE_ID_LIMIT);

  constructor(
    site: Pick<SiteModel, 'axes' | 'antenna'>,
    pairOf: (satellite: SatelliteId) => PairIndex = () => CLOCK_PAIR,
  ) {
    this.#site = site;
    this.#pairOf = pairOf;
  }

  /** One for each of `states`. */
  ranges(
    states: readonly SatelliteState[],
    epochs: readonly RangeEpoch[],
    numbers = stateNumbers(states),
  ): ModelledRanges {
    const { length } = states;
    const all = new Float64Array(8 * length);
    const [rangeM, x, y, z, east, north, up, windUpCycles] = Array.from({ length: 8 }, (_, i) =>
      all.subarray(i * length, (i + 1) * length),
    );
    const modelled = { rangeM, x, y, z, east, north, up, windUpCycles };
    const { axes } = this.#site;
    numerics().call('modelRanges', {
      ...this.#patternsOf(states),
      states: numbers,
      ends: epochs.map(({ end }) => end),
      antennasM: epochs.flatMap(({ antennaM }) => antennaM),
      receptionsS: epochs.map(({ receptionS }) => receptionS),
      axes: [...axes.east, ...axes.north, ...axes.up],
      patterns: this.#patterns.subarray(0, this.#patternsEnd),
      modelled,
    });
    return modelled;
  }

  #patternsOf(states: readonly SatelliteState[]): { satellitePatterns: Int32Array; receiverPatterns: Int32Array } {
    const satellitePatterns = new Int32Array(states.length);
    const receiverPatterns = new Int32Array(states.length);
    for (let i = 0; i < states.length; i++) {
      const { satellite, pattern } = states[i];
      if (this.#latest[satellite] !== pattern) this.#takeUp(satellite, pattern);
      satellitePatterns[i] = this.#senders[satellite];
      receiverPatterns[i] = this.#receivers[satellite];
    }
    return { satellitePatterns, receiverPatterns };
  }

  #takeUp(satellite: SatelliteId, pattern: IonosphereFreePattern): void {
    const pair = this.#pairOf(satellite);
    const receiver = this.#site.antenna && patternOf(this.#site.antenna.model, satellite, pair);
    this.#latest[satellite] = pattern;
    // The clocks' bands stand in for any other, so a satellite that has a state has every pattern.
    this.#senders[satellite] = this.#placeOf(
      pair === CLOCK_PAIR ? pattern : patternOf(pattern.model, satellite, pair)!,
    );
    this.#receivers[satellite] = receiver ? this.#placeOf(receiver) : -1;
  }

  #placeOf(pattern: IonosphereFreePattern): number {
    if (this.#places.has(pattern)) return this.#places.get(pattern)!;
    const place = this.#patternsEnd;
    this.#patternsEnd += pattern.numbers.length;
    if (this.#patternsEnd > this.#patterns.length) {
      const wider = new Float64Array(2 * this.#patternsEnd);
      wider.set(this.#patterns);
      this.#patterns = wider;
    }
    this.#patterns.set(pattern.numbers, place);
    this.#places.set(pattern, place);
    return place;
  }
}

/** What other barometers and the weather model say of one barometer's pressure. */
import { median } from '../../algebra/robust-statistics.ts';
import type { Geodetic } from '../../geodesy/ellipsoid.ts';
import { type Neighbour, type NeighbourIndex, surfaceDistanceKm } from '../../geodesy/neighbours.ts';
import { MILLIS_PER_HOUR, type UtcMillis, utcMillis } from '../../geodesy/time.ts';
import type { ModelAir } from '../model-air.ts';
import { pressureShareAbove, REDUCTION_SIGMA_HPA_PER_M, virtualTemperatureK } from './height-reduction.ts';
import { faultOfReport } from './pressure-faults.ts';
import type { WeatherStation } from './weather-station.ts';

const MOST_NEIGHBOURS = 6;
/** A batch has four times, and a report on either side of each. */
const MOST_ANSWERS = 8;
const FURTHEST_KM = 200;
const LARGEST_RISE_M = 2500;
/** The gradient of a strong wind. A steeper one must show in the neighbours or in the tendency. */
const USUAL_GRADIENT_HPA_PER_KM = 0.025;
/** Turns a tendency into a gradient. */
const SYSTEM_SPEED_KM_PER_HOUR = 40;
/** The atmospheric tide and ordinary weather. */
const USUAL_TENDENCY_HPA_PER_HOUR = 0.7;
/** The pressure step of a front: from what change in an hour it counts, the most allowed for it, and its width. */
const FRONT = { leastHpa: 1.5, mostHpa: 4, widthKm: 15 };

export type PressureModel = (
  place: Geodetic,
  time: UtcMillis,
) => Pick<ModelAir, 'pressureHpa' | 'gridDistanceKm' | 'heightStepM'> | undefined;

export interface Witness {
  /** None for the model. */
  readonly station?: WeatherStation;
  readonly distanceKm: number;
  /** How far up or down its pressure was moved. */
  readonly heightStepM: number;
  /** At the height of the barometer under test. */
  readonly expectedHpa: number;
  /** At the witness's own height. */
  readonly pressureAt: (time: UtcMillis) => number | undefined;
}

function isSuspect(station: WeatherStation, index: number): boolean {
  return Boolean(station.history.jumps[index] ?? faultOfReport(station, index));
}

/** A pressure from reports that have neither a fault of their own nor a jump behind them. */
export function unsuspectedPressureHpa(station: WeatherStation, time: UtcMillis): number | undefined {
  const bracket = station.pressure.bracket(time);
  if (!bracket) return undefined;
  const { first, last } = bracket;
  if (isSuspect(station, first) || (last !== first && isSuspect(station, last))) return undefined;
  return station.pressure.valueIn(bracket);
}

/** Neighbours that jumped too, in the same way and within three hours: that is weather. */
export function sharesJump(station: WeatherStation, index: number, stations: NeighbourIndex<WeatherStation>): boolean {
  const jump = station.history.jumps[index];
  if (!jump) return false;
  const jumpedToo = ({ item }: { item: WeatherStation }): boolean =>
    [0, 1, 2, 3].some((hours) => {
      const bracket = item.pressure.bracket(jump.timeMs + hours * MILLIS_PER_HOUR);
      const other = bracket && item.history.jumps[bracket.last];
      if (!other || Math.abs(other.timeMs - jump.timeMs) > 3 * MILLIS_PER_HOUR) return false;
      return Math.abs(other.sizeHpa - jump.sizeHpa) < Math.abs(jump.sizeHpa) / 2;
    });
  const others = stations.nearest(station.place, MOST_NEIGHBOURS, FURTHEST_KM, (other) => other !== station);
  return others.filter(jumpedToo).length >= 2;
}

/** A barometer as its neighbours' witness. Each of them asks about the same few times, so it keeps its answers. */
class Barometer {
  readonly station: WeatherStation;
  readonly pressureAt: Witness['pressureAt'];
  /** Of those that it can be compared with. */
  nearest: Neighbour<Barometer>[] | undefined;
  /** The latest few times asked about, each followed by its pressure, which is NaN if suspect, and virtual temperature. */
  readonly #answers: number[] = [];

  constructor(station: WeatherStation) {
    this.station = station;
    this.pressureAt = (time) => unsuspectedPressureHpa(station, time);
  }

  /** NaN if it has no unsuspected pressure. */
  pressureAboveHpa(time: UtcMillis, riseM: number): number {
    const answers = this.#answers;
    let at = 0;
    while (at < answers.length && answers[at] !== time) at += 3;
    if (at === answers.length) {
      if (at === 3 * MOST_ANSWERS) at = answers.length = 0;
      const pressureHpa = unsuspectedPressureHpa(this.station, time) ?? Number.NaN;
      answers.push(time, pressureHpa, virtualTemperatureK(this.station.airAt(time, pressureHpa)));
    }
    return answers[at + 1] * pressureShareAbove(answers[at + 2], riseM);
  }
}

export class Witnesses {
  readonly #stations: NeighbourIndex<WeatherStation>;
  readonly #model: PressureModel;
  readonly #barometers = new Map<WeatherStation, Barometer>();

  constructor(stations: NeighbourIndex<WeatherStation>, model: PressureModel) {
    this.#stations = stations;
    this.#model = model;
  }

  of(station: WeatherStation, time: UtcMillis): Witness[] {
    const { place } = station;
    const own = this.#barometerOf(station);
    // The nearest mostly all report, and a search would ask that of several times as many.
    let witnesses = testimony((own.nearest ??= this.#around(station)), place, time);
    if (witnesses.some(({ expectedHpa }) => Number.isNaN(expectedHpa)))
      witnesses = testimony(this.#around(station, time), place, time);
    const modelled = this.#model(place, time);
    return modelled ? [...witnesses, this.#modelWitness(place, modelled)] : witnesses;
  }

  #modelWitness(place: Geodetic, air: NonNullable<ReturnType<PressureModel>>): Witness {
    const pressureAt = (at: UtcMillis): number | undefined => this.#model(place, at)?.pressureHpa;
    return { distanceKm: air.gridDistanceKm, heightStepM: air.heightStepM, expectedHpa: air.pressureHpa, pressureAt };
  }

  #barometerOf(station: WeatherStation): Barometer {
    let barometer = this.#barometers.get(station);
    if (!barometer) this.#barometers.set(station, (barometer = new Barometer(station)));
    return barometer;
  }

  /** With a time, only those that have an unsuspected pressure then. */
  #around(station: WeatherStation, time?: UtcMillis): Neighbour<Barometer>[] {
    const { place } = station;
    const serves = (other: WeatherStation): boolean =>
      other !== station &&
      Math.abs(other.place.heightM - place.heightM) <= LARGEST_RISE_M &&
      (time === undefined || unsuspectedPressureHpa(other, time) !== undefined);
    return this.#stations
      .nearest(place, MOST_NEIGHBOURS, FURTHEST_KM, serves)
      .map(({ item, distanceKm }) => ({ item: this.#barometerOf(item), distanceKm }));
  }
}

function testimony(neighbours: readonly Neighbour<Barometer>[], place: Geodetic, time: UtcMillis): Witness[] {
  const witnesses: Witness[] = [];
  for (let i = 0; i < neighbours.length; i++) {
    const { item, distanceKm } = neighbours[i];
    const { station, pressureAt } = item;
    const riseM = place.heightM - station.place.heightM;
    const expectedHpa = item.pressureAboveHpa(time, riseM);
    witnesses.push({ station, distanceKm, heightStepM: Math.abs(riseM), expectedHpa, pressureAt });
  }
  return witnesses;
}

/** The fastest three-hour change of the last twelve hours, and the largest hourly one of the last four. */
function unrestOf(pressureAt: Witness['pressureAt'], time: UtcMillis): { tendencyHpaPerHour: number; stepHpa: number } {
  const hourly = Array.from(
    { length: 13 },
    (_, hours) => pressureAt(utcMillis(time - hours * MILLIS_PER_HOUR)) ?? Number.NaN,
  );
  const largestChange = (over: number, within: number): number => {
    const changes = hourly.slice(over, within + 1).map((earlier, i) => Math.abs(hourly[i] - earlier));
    return Math.max(0, ...changes.filter(Number.isFinite));
  };
  return { tendencyHpaPerHour: largestChange(3, 12) / 3, stepHpa: largestChange(1, 4) };
}

/** The gradient among the neighbours themselves. On a plane, the median slope between pairs is 0.7 of it. */
function gradientHpaPerKm(witnesses: readonly Witness[]): number {
  const slopes = witnesses.flatMap((a, i) =>
    witnesses.slice(0, i).flatMap((b) => {
      if (!a.station || !b.station) return [];
      return (
        Math.abs(a.expectedHpa - b.expectedHpa) / Math.max(30, surfaceDistanceKm(a.station.place, b.station.place))
      );
    }),
  );
  return slopes.length < 3 ? 0 : median(slopes) / 0.7;
}

/** How far a sound barometer may be from each witness: more with distance, with height, and in a storm. */
export function tolerancesHpa(station: WeatherStation, time: UtcMillis, witnesses: readonly Witness[]): number[] {
  const own = unrestOf((at) => unsuspectedPressureHpa(station, at), time);
  const others = witnesses.map((witness) => unrestOf(witness.pressureAt, time));
  // A barometer that runs away must not excuse itself, so its tendency counts only as far as others share it.
  const shared = Math.max(0, ...others.map((other) => other.tendencyHpaPerHour));
  const storm = Math.max(0, Math.min(own.tendencyHpaPerHour, 3 * shared) - USUAL_TENDENCY_HPA_PER_HOUR);
  const gradient = Math.max(USUAL_GRADIENT_HPA_PER_KM + storm / SYSTEM_SPEED_KM_PER_HOUR, gradientHpaPerKm(witnesses));
  return witnesses.map(({ station: other, distanceKm, heightStepM }, i) => {
    const frontHpa = Math.min(FRONT.mostHpa, Math.max(0, Math.max(own.stepHpa, others[i].stepHpa) - FRONT.leastHpa));
    const levelHpa = other
      ? 2.5 + gradient * distanceKm + Math.max(storm, frontHpa * Math.min(1, distanceKm / FRONT.widthKm))
      : 3.5 + 0.008 * distanceKm + Math.max(3 * storm, frontHpa);
    return levelHpa + 2 * REDUCTION_SIGMA_HPA_PER_M * heightStepM;
  });
}

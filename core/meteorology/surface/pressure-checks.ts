/** Judges each pressure report, before it is used, by its own record, its neighbours and the weather model. */
import { median } from '../../algebra/robust-statistics.ts';
import type { NeighbourIndex } from '../../geodesy/neighbours.ts';
import { MILLIS_PER_HOUR, type UtcMillis, utcMillis } from '../../geodesy/time.ts';
import {
  faultAgainstSeaLevel,
  faultAgainstWeather,
  faultOfReport,
  hpa,
  type PressureFault,
  seaLevelFault,
} from './pressure-faults.ts';
import { FINE_STEP_HPA } from './pressure-history.ts';
import {
  type PressureModel,
  sharesJump,
  tolerancesHpa,
  unsuspectedPressureHpa,
  type Witness,
  Witnesses,
} from './pressure-witnesses.ts';
import type { WeatherStation } from './weather-station.ts';

/** Within every tolerance. The model, which no other barometer's fault can reach, settles the matter this close. */
const CLOSE_HPA = 2;
/** A witness further off does not vouch for a barometer, however wide its tolerance. */
const SUPPORT_HPA = 4;
const SQUALL_MS = 3 * MILLIS_PER_HOUR;
const STILL_HOURS = { withMovingWitnesses: 2, fineSensor: 6, coarseSensor: 24 };

interface Vote {
  readonly supporters: number;
  /** Those beyond their tolerance on the side where most are, less those on the other side. */
  readonly accusers: readonly Witness[];
}

function vote(station: WeatherStation, time: UtcMillis, valueHpa: number, witnesses: readonly Witness[]): Vote {
  let close = 0;
  let modelAgrees = false;
  for (let i = 0; i < witnesses.length; i++) {
    if (!(Math.abs(valueHpa - witnesses[i].expectedHpa) <= CLOSE_HPA)) continue;
    close++;
    modelAgrees ||= !witnesses[i].station;
  }
  if (modelAgrees || 2 * close > witnesses.length || witnesses.length === 0) return { supporters: close, accusers: [] };
  const offsets = witnesses.map((witness) => valueHpa - witness.expectedHpa);
  const tolerances = tolerancesHpa(station, time, witnesses);
  const lower = witnesses.filter((_, i) => offsets[i] > tolerances[i]);
  const higher = witnesses.filter((_, i) => -offsets[i] > tolerances[i]);
  return {
    supporters: offsets.filter((offset, i) => Math.abs(offset) <= Math.min(SUPPORT_HPA, tolerances[i])).length,
    accusers: lower.length > higher.length ? lower.slice(higher.length) : higher.slice(lower.length),
  };
}

const guilt = ({ accusers, supporters }: Vote): number => accusers.length - supporters;

function namesOf(witnesses: readonly Witness[]): string {
  return witnesses.map(({ station }) => station?.id ?? 'the weather model').join(', ');
}

function stuckFault(station: WeatherStation, index: number, witnesses: readonly Witness[]): PressureFault | undefined {
  const { timesMs } = station.pressure;
  const { first, last } = station.history.runAt(index);
  const hours = (timesMs[last] - timesMs[first]) / MILLIS_PER_HOUR;
  if (hours < STILL_HOURS.withMovingWitnesses || last - first < 2) return undefined;

  const { resolutionHpa } = station.history;
  const fromMs = Math.max(timesMs[first], timesMs[index] - 24 * MILLIS_PER_HOUR);
  const spanMs = Math.min(timesMs[last], timesMs[index] + 24 * MILLIS_PER_HOUR) - fromMs;
  const times = Array.from({ length: 13 }, (_, i) => utcMillis(fromMs + Math.round((spanMs * i) / 12)));
  const movements = witnesses.flatMap((witness) => {
    const seen = times.flatMap((time) => witness.pressureAt(time) ?? []);
    if (2 * seen.length < times.length) return [];
    const rangeHpa = Math.max(...seen) - Math.min(...seen);
    const step = witness.station?.history.resolutionHpa ?? 0;
    return { witness, rangeHpa, beyondStepsHpa: rangeHpa - resolutionHpa - step };
  });
  const still = `has not changed for ${Math.round(hours)} hours`;
  const longestHours = resolutionHpa > FINE_STEP_HPA ? STILL_HOURS.coarseSensor : STILL_HOURS.fineSensor;
  const tooLong = hours >= longestHours && last - first >= 4;
  if (movements.length === 0) return tooLong ? { code: 'pressure-stuck', reason: `is stuck: it ${still}` } : undefined;

  const excesses = movements.map((m) => m.beyondStepsHpa - (tooLong ? 0.3 : 1.2 + 0.01 * m.witness.distanceKm));
  // A tie is no verdict on a short run: the witness that moved may be the faulty one.
  const movers = excesses.filter((excess) => excess > 0).length;
  if (2 * movers < excesses.length + (tooLong ? 0 : 1)) return undefined;
  const moved = `${namesOf(movements.map((m) => m.witness))} moved by ${hpa(median(movements.map((m) => m.rangeHpa)))}`;
  return { code: 'pressure-stuck', reason: `is stuck: it ${still}, while ${moved}` };
}

function offsetFault(station: WeatherStation, index: number, accusers: readonly Witness[]): PressureFault {
  const valueHpa = station.pressure.values[index];
  const { time, pressureHpa } = station.report(index);
  const expectedHpa = median(accusers.slice(0, 3).map((witness) => witness.expectedHpa));
  const offsetHpa = valueHpa - expectedHpa;
  const seaLevelHpa = station.movePressureHpa(expectedHpa, time, station.place.heightM - station.heightAboveSeaM);
  const size = `${hpa(Math.abs(offsetHpa))} too ${offsetHpa > 0 ? 'high' : 'low'}`;
  const reason = `is ${size}: ${hpa(expectedHpa)} is expected from ${namesOf(accusers)}`;
  const likeSeaLevel = Math.abs(valueHpa - seaLevelHpa) < Math.min(Math.abs(offsetHpa) / 3, 20);
  if (likeSeaLevel && pressureHpa !== undefined) return seaLevelFault(station, `its value ${reason}`);
  return { code: 'pressure-offset', reason };
}

export class PressureChecks {
  readonly #stations: NeighbourIndex<WeatherStation>;
  readonly #witnesses: Witnesses;
  readonly #verdicts = new Map<WeatherStation, Map<number, PressureFault | undefined>>();

  constructor(stations: NeighbourIndex<WeatherStation>, model: PressureModel) {
    this.#stations = stations;
    this.#witnesses = new Witnesses(stations, model);
  }

  /** What is wrong with one of a station's pressures. It does not depend on what was asked before. */
  faultOf(station: WeatherStation, index: number): PressureFault | undefined {
    const verdicts = this.#verdicts.get(station) ?? new Map<number, PressureFault | undefined>();
    this.#verdicts.set(station, verdicts);
    if (!verdicts.has(index)) verdicts.set(index, faultOfReport(station, index) ?? this.#judge(station, index));
    return verdicts.get(index);
  }

  #judge(station: WeatherStation, index: number): PressureFault | undefined {
    const time = utcMillis(station.pressure.timesMs[index]);
    const witnesses = this.#witnesses.of(station, time);
    const stuck = stuckFault(station, index, witnesses);
    if (stuck) return stuck;

    const jump = station.history.jumps[index];
    const isWeather = sharesJump(station, index, this.#stations);
    // Neighbours that a squall has yet to reach have no say. The model keeps its own, as a feed can fail as a whole.
    const inSquall = isWeather && jump !== undefined && time - jump.timeMs <= SQUALL_MS;
    const voters = inSquall ? witnesses.filter((witness) => !witness.station) : witnesses;
    const result = vote(station, time, station.pressure.values[index], voters);
    if (guilt(result) > 0) {
      const accusers = result.accusers.filter((witness) => !this.#isWorse(witness, time, guilt(result)));
      if (accusers.length > result.supporters) return offsetFault(station, index, accusers);
    }
    if (2 * result.supporters > witnesses.length) return undefined;

    if (!jump || isWeather) return faultAgainstSeaLevel(station, index) ?? faultAgainstWeather(station, index);
    const when = `${new Date(jump.timeMs).toISOString().slice(0, 16)}Z`;
    return {
      code: 'pressure-jump',
      reason: `is in doubt: it jumped by ${hpa(jump.sizeHpa)} at ${when}, and no neighbour or model confirms the value`,
    };
  }

  /** A bad barometer must not take its good neighbour down with it. */
  #isWorse({ station }: Witness, time: UtcMillis, than: number): boolean {
    const bracket = station?.pressure.bracket(time);
    const valueHpa = station && unsuspectedPressureHpa(station, time);
    if (!station || !bracket || valueHpa === undefined) return false;
    const witnesses = this.#witnesses.of(station, time);
    if (stuckFault(station, bracket.first, witnesses) ?? faultAgainstSeaLevel(station, bracket.first)) return true;
    return guilt(vote(station, time, valueHpa, witnesses)) > than;
  }
}

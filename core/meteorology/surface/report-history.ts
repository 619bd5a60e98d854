/** One measured quantity through time. */
import { MILLIS_PER_HOUR, MILLIS_PER_MINUTE } from '../../geodesy/time.ts';
import type { WeatherSettings } from './settings.ts';

type Reach = Pick<WeatherSettings, 'largestGapMinutes' | 'largestAgeMinutes'>;

/** The one or two reports that stand for a time. */
export interface Bracket {
  readonly first: number;
  readonly last: number;
  /** The weight of the last. */
  readonly fraction: number;
  /** How stale the value is: a single report's age, or less between two. */
  readonly ageHours: number;
}

/** `every` would box each number, and so would `Number.isFinite` until the loop is fully compiled. */
function areFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) < Infinity)) return false;
  return true;
}

export class ReportHistory {
  /** Rising. */
  readonly timesMs: Float64Array;
  readonly values: Float64Array;
  readonly #reach: Reach;

  /** Values that are not finite are left out. */
  constructor(timesMs: Float64Array, values: Float64Array, reach: Reach) {
    const isWhole = areFinite(values);
    this.timesMs = isWhole ? timesMs : timesMs.filter((_, i) => Number.isFinite(values[i]));
    this.values = isWhole ? values : values.filter(Number.isFinite);
    this.#reach = reach;
  }

  bracket(timeMs: number): Bracket | undefined {
    const { timesMs } = this;
    let next = 0;
    for (let end = timesMs.length; next < end; ) {
      const middle = (next + end) >> 1;
      if (timesMs[middle] < timeMs) next = middle + 1;
      else end = middle;
    }
    const sinceMs = next > 0 ? timeMs - timesMs[next - 1] : Number.POSITIVE_INFINITY;
    const untilMs = next < timesMs.length ? timesMs[next] - timeMs : Number.POSITIVE_INFINITY;
    if (untilMs > 0 && sinceMs + untilMs <= this.#reach.largestGapMinutes * MILLIS_PER_MINUTE) {
      const fraction = sinceMs / (sinceMs + untilMs);
      return { first: next - 1, last: next, fraction, ageHours: (fraction * untilMs) / MILLIS_PER_HOUR / 2 };
    }
    const ageMs = Math.min(sinceMs, untilMs);
    if (ageMs > this.#reach.largestAgeMinutes * MILLIS_PER_MINUTE) return undefined;
    const nearest = sinceMs <= untilMs ? next - 1 : next;
    return { first: nearest, last: nearest, fraction: 0, ageHours: ageMs / MILLIS_PER_HOUR };
  }

  valueIn({ first, last, fraction }: Bracket): number {
    return this.values[first] + fraction * (this.values[last] - this.values[first]);
  }

  at(timeMs: number): number | undefined {
    const bracket = this.bracket(timeMs);
    return bracket && this.valueIn(bracket);
  }
}

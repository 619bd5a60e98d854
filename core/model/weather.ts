/** Surface weather as the readers hand it over, whatever the format that it came in. */
import * as z from 'zod';
import { utcMillis } from '../geodesy/time.ts';

export const weatherSampleSchema = z.object({
  time: z.number().transform(utcMillis),
  /** At the barometer. */
  pressureHpa: z.number().optional(),
  seaLevelPressureHpa: z.number().optional(),
  temperatureK: z.number().optional(),
  relativeHumidityPercent: z.number().optional(),
  /** Of a corrected SYNOP report: 1 for CCA, 2 for CCB … */
  correction: z.int().positive().optional(),
});
export type WeatherSample = z.infer<typeof weatherSampleSchema>;

const isAbsentOrFinite = (value: unknown): boolean => value === undefined || Number.isFinite(value);

/** Accepts what `weatherSampleSchema` does, without making a copy: a batch of 3,000 sensors reads a million samples. */
export function isWeatherSample(value: unknown): value is WeatherSample {
  if (typeof value !== 'object' || value === null) return false;
  const sample: Partial<WeatherSample> = value;
  const { correction } = sample;
  return (
    Number.isFinite(sample.time) &&
    isAbsentOrFinite(sample.pressureHpa) &&
    isAbsentOrFinite(sample.seaLevelPressureHpa) &&
    isAbsentOrFinite(sample.temperatureK) &&
    isAbsentOrFinite(sample.relativeHumidityPercent) &&
    (correction === undefined || (Number.isSafeInteger(correction) && correction > 0))
  );
}

/** Of the barometer. */
export const weatherPositionSchema = z.object({
  latitudeDeg: z.number(),
  longitudeDeg: z.number(),
  heightM: z.number(),
  heightDatum: z.enum(['ellipsoid', 'geoid']),
});
export type WeatherPosition = z.infer<typeof weatherPositionSchema>;

export const weatherSeriesSchema = z.object({
  id: z.string(),
  /** The GNSS site that the sensor stands on. */
  gnssCode: z.string().optional(),
  position: weatherPositionSchema.optional(),
  /** The barometer's height above the ellipsoid, where a site's sensor gives that but no `position`. */
  sensorHeightM: z.number().optional(),
  /** In order of time, each time once. */
  samples: z.array(weatherSampleSchema),
});
export type WeatherSeries = z.infer<typeof weatherSeriesSchema>;

/** A series, however its samples are held. */
export type SeriesHead = Omit<WeatherSeries, 'samples'>;

export const weatherStationRowSchema = z.object({ id: z.string(), position: weatherPositionSchema });
export type WeatherStationRow = z.infer<typeof weatherStationRowSchema>;

/** Spreadsheets drop the leading zero of a WMO index, and a WIGOS identifier may wrap one. */
export function weatherStationId(written: string): string {
  const id = written
    .normalize('NFKC')
    .trim()
    .toUpperCase()
    .replace(/^0-20000-0-(?=\d{5}$)/, '');
  return /^\d{4}$/.test(id) ? `0${id}` : id;
}

/**
 * Gives each series that has no position the one in the table, where a later row wins. `series` has every series that
 * can be used: those with a position and those on a GNSS site. `unplaced` has the ids of the rest.
 */
export function placeSeries<Series extends SeriesHead>(
  series: readonly Series[],
  rows: readonly WeatherStationRow[],
): { series: Series[]; unplaced: string[] } {
  const positions = new Map(rows.map((row) => [row.id, row.position]));
  const placed: Series[] = [];
  const unplaced = new Set<string>();
  for (const one of series) {
    const position = one.position ?? (one.sensorHeightM === undefined ? positions.get(one.id) : undefined);
    if (position) placed.push({ ...one, position });
    else if (one.gnssCode === undefined) unplaced.add(one.id);
    else placed.push(one);
  }
  return { series: placed, unplaced: [...unplaced].sort() };
}

/** Whether each time comes once, and in order, as it nearly always does. */
function isInOrder(samples: readonly WeatherSample[]): boolean {
  return samples.every(({ time }, index) => index === 0 || samples[index - 1].time < time);
}

/** One sample for each time, in order: the one with the highest correction, and of those the last. */
export function orderedSamples(samples: readonly WeatherSample[]): WeatherSample[] {
  if (isInOrder(samples)) return [...samples];
  const byTime = new Map<number, WeatherSample>();
  for (const sample of samples) {
    if ((sample.correction ?? 0) >= (byTime.get(sample.time)?.correction ?? 0)) byTime.set(sample.time, sample);
  }
  return [...byTime.values()].sort((a, b) => a.time - b.time);
}

/** Several times quicker than `flatMap`. */
function samplesOf(series: readonly WeatherSeries[]): WeatherSample[] {
  const all: WeatherSample[] = [];
  for (const { samples } of series) for (const sample of samples) all.push(sample);
  return all;
}

export function mergeWeatherSeries(series: readonly WeatherSeries[]): WeatherSeries[] {
  return mergeSeriesWith(series, (parts) => orderedSamples(samplesOf(parts)));
}

/** Of the parts of a series, the last that names a site decides that, and so does the last that places the barometer. */
export function whereaboutsOf<Part extends SeriesHead>(parts: readonly Part[]): { gnssCode?: string; located?: Part } {
  return {
    gnssCode: parts.findLast((part) => part.gnssCode !== undefined)?.gnssCode,
    located: parts.findLast((part) => part.position !== undefined || part.sensorHeightM !== undefined),
  };
}

/** One series for each id, in order of id. */
export function mergeSeriesWith<Series extends SeriesHead, Samples>(
  series: readonly Series[],
  mergeSamples: (parts: readonly Series[]) => Samples,
): (SeriesHead & { samples: Samples })[] {
  const byId = new Map<string, Series[]>();
  for (const one of series) {
    const parts = byId.get(one.id);
    if (parts) parts.push(one);
    else byId.set(one.id, [one]);
  }
  return [...byId]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([id, parts]) => {
      const { gnssCode, located } = whereaboutsOf(parts);
      return {
        ...located,
        id,
        ...(gnssCode !== undefined && { gnssCode }),
        samples: mergeSamples(parts),
      };
    });
}

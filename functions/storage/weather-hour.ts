/**
 * An hour's collated weather. Format 1 has an object for each sample, and is only read. Format 2 has columns, because
 * every edition reads 29 hours of every sensor. Format 3 also joins the digests, which are half of it.
 */
import * as z from 'zod';
import { SampleTable } from '../../core/meteorology/surface/sample-table.ts';
import { rulingsSchema } from '../messages/ruling.ts';
import { providerSchema } from '../names/station-id.ts';
import { digestOf, sha256 } from './digest.ts';
import { type HourSeries, required, seriesOfHour } from './hour-series.ts';
import { numberColumnSchema as column, openColumn, optionalAt, packColumn } from './number-column.ts';
import { unreadable } from './records.ts';
import { packTexts, textAt, textColumnSchema } from './text-column.ts';
import { type Collated, layerSchema, plainHourSchema, type WeatherLayer } from './weather.ts';

/** A list that is checked where it lies. `z.array` would copy it, and an hour's lists have an item for each sensor. */
function listOf<Item>(what: string, isItem: (item: unknown) => boolean): z.ZodType<Item[]> {
  return z.custom<Item[]>((list) => Array.isArray(list) && list.every(isItem), `expected a list of ${what}`);
}

const counts = listOf<number>('counts', (item) => Number.isSafeInteger(item) && (item as number) >= 0);
const texts = listOf<string>('texts', (item) => typeof item === 'string');
const digestsSchema = z.union([textColumnSchema, texts.transform(packTexts)]);

/** Each layer has the next `seriesCounts` series, and each series the next `sampleCounts` samples. */
const packedHourSchema = z.object({
  format: z.literal([2, 3]),
  /** The layers after these are withdrawn. */
  standingCount: z.int().nonnegative(),
  providers: z.array(providerSchema),
  layers: z.object({
    /** Indices of `providers`. */
    providers: counts,
    digests: digestsSchema,
    uploads: digestsSchema,
    uploadedAt: column,
    seriesCounts: counts,
    /** By index, for the few that have any. */
    extras: z.record(z.string(), layerSchema.pick({ archiveOnly: true, others: true })),
  }),
  series: z.object({
    ids: texts,
    gnssCodes: listOf<string | null>('texts and nulls', (item) => item === null || typeof item === 'string'),
    latitudeDeg: column,
    longitudeDeg: column,
    heightM: column,
    /** 1 if `heightM` is above the geoid, and 0 if above the ellipsoid. */
    isAboveGeoid: column,
    sensorHeightM: column,
    sampleCounts: counts,
  }),
  samples: z.object({
    time: column,
    pressure: column,
    seaLevelPressure: column,
    temperature: column,
    humidity: column,
    correction: column,
  }),
  rulings: rulingsSchema.optional(),
});
export type PackedHour = z.infer<typeof packedHourSchema>;

export const weatherHourSchema = z.union([packedHourSchema, plainHourSchema]);
type StoredHour = z.infer<typeof weatherHourSchema>;

export function packHour({ layers: standing, withdrawn = [], rulings }: Collated<WeatherLayer>): PackedHour {
  const layers = [...standing, ...withdrawn];
  const series = layers.flatMap((layer) => layer.series);
  const samples = series.flatMap((one) => one.samples);
  const providers = [...new Set(layers.map(({ provider }) => provider))];
  const extras = layers.flatMap(({ archiveOnly, others }, index) =>
    archiveOnly === undefined && !others ? [] : [[index, { archiveOnly, others }] as const],
  );
  return {
    format: 3,
    standingCount: standing.length,
    providers,
    layers: {
      providers: layers.map(({ provider }) => providers.indexOf(provider)),
      digests: packTexts(layers.map(({ digest }) => digest)),
      uploads: packTexts(layers.map(({ upload }) => upload)),
      uploadedAt: packColumn(layers, ({ uploadedAt }) => uploadedAt),
      seriesCounts: layers.map((layer) => layer.series.length),
      extras: Object.fromEntries(extras),
    },
    series: {
      ids: series.map(({ id }) => id),
      gnssCodes: series.map(({ gnssCode }) => gnssCode ?? null),
      latitudeDeg: packColumn(series, ({ position }) => position?.latitudeDeg),
      longitudeDeg: packColumn(series, ({ position }) => position?.longitudeDeg),
      heightM: packColumn(series, ({ position }) => position?.heightM),
      isAboveGeoid: packColumn(series, ({ position }) => Number(position?.heightDatum === 'geoid')),
      sensorHeightM: packColumn(series, ({ sensorHeightM }) => sensorHeightM),
      sampleCounts: series.map((one) => one.samples.length),
    },
    samples: {
      time: packColumn(samples, (sample) => sample.time),
      pressure: packColumn(samples, (sample) => sample.pressureHpa),
      seaLevelPressure: packColumn(samples, (sample) => sample.seaLevelPressureHpa),
      temperature: packColumn(samples, (sample) => sample.temperatureK),
      humidity: packColumn(samples, (sample) => sample.relativeHumidityPercent),
      correction: packColumn(samples, (sample) => sample.correction),
    },
    rulings,
  };
}

/** What counts of an hour, with the samples left in their columns. */
export interface OpenHour {
  /** In order of upload. */
  readonly series: readonly HourSeries[];
  readonly providers: readonly string[];
  /** Indices of `providers`. */
  readonly providerOfLayer: readonly number[];
  /** Of its layers' contents and providers. */
  readonly digest: string;
}

function checkedSeries(key: string, hour: PackedHour): HourSeries[] {
  try {
    return seriesOfHour(hour);
  } catch (error) {
    throw unreadable(key, error);
  }
}

export function openHour(key: string, stored: StoredHour): OpenHour {
  const hour = stored.format === 1 ? packHour(stored) : stored;
  const { standingCount, layers } = hour;
  const series = checkedSeries(key, hour);
  series.length = series.findLastIndex(({ layer }) => layer < standingCount) + 1;
  const providerOfLayer = layers.providers.slice(0, standingCount);
  // They are numbered as they first appear, so those that have only withdrawn layers come last.
  const providers = hour.providers.slice(0, providerOfLayer.reduce((most, index) => Math.max(most, index), -1) + 1);
  const { width, joined } = layers.digests;
  const digest = digestOf([providers, providerOfLayer, sha256(joined.slice(0, standingCount * width))]);
  return { series, providers, providerOfLayer, digest };
}

export function unpackHour(key: string, stored: StoredHour): Collated<WeatherLayer> {
  if (stored.format === 1) return stored;
  const byLayer = Map.groupBy(checkedSeries(key, stored), ({ layer }) => layer);
  const { providers, digests, uploads, seriesCounts, extras } = stored.layers;
  const uploadedAt = openColumn(stored.layers.uploadedAt, seriesCounts.length);
  const layers = seriesCounts.map((_, row) => ({
    provider: stored.providers[providers[row]],
    digest: textAt(digests, row),
    upload: textAt(uploads, row),
    uploadedAt: required(optionalAt(uploadedAt, row)),
    archiveOnly: extras[row]?.archiveOnly,
    others: extras[row]?.others,
    series: (byLayer.get(row) ?? []).map((one) => {
      const { id, gnssCode, position, sensorHeightM } = one;
      return { id, gnssCode, position, sensorHeightM, samples: SampleTable.decoded([one]).toSamples() };
    }),
  }));
  const withdrawn = layers.splice(stored.standingCount);
  return { format: 1, layers, withdrawn, rulings: stored.rulings };
}

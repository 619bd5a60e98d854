import { expect, it } from 'vitest';
import { inMemory } from '../../../bench/in-memory.ts';
import { MILLIS_PER_HOUR, utcMillis } from '../../../core/geodesy/time.ts';
import { mergeWeatherSeries } from '../../../core/model/weather.ts';
import { Random } from '../../../core/simulation/random.ts';
import { batchStartingAt } from '../../../functions/names/batch.ts';
import { periodStartsIn, weatherSpanOf } from '../../../functions/names/weather-times.ts';
import { readReports } from '../../../functions/readers/weather-reports.ts';
import { weatherHourKey } from '../../../functions/storage/keys.ts';
import { writeRecord } from '../../../functions/storage/records.ts';
import { byUploadTime, type WeatherLayer } from '../../../functions/storage/weather.ts';
import { packHour } from '../../../functions/storage/weather-hour.ts';

const BATCH = batchStartingAt(Date.UTC(2024, 5, 1, 6, 15), 15);
const SPAN = weatherSpanOf(BATCH);
const HOURS = periodStartsIn(SPAN, MILLIS_PER_HOUR).filter((_, index, all) => index < 2 || index >= all.length - 2);
const PROVIDERS = ['alpha', 'beta'];

/** Few ids, times and upload times, so that they often coincide. */
function randomLayers(random: Random, hour: number, count: number): WeatherLayer[] {
  const whole = (most: number) => Math.floor(random.between(0, most));
  const maybe = <Value>(value: Value) => (random.next() < 0.5 ? value : undefined);
  const sample = () => ({
    time: utcMillis(hour + whole(6) * 600_000),
    pressureHpa: 900 + whole(100),
    seaLevelPressureHpa: maybe(1000),
    correction: maybe(1),
  });
  const series = () => ({
    id: `S${whole(3)}`,
    gnssCode: `G${whole(100)}`,
    position: maybe({ latitudeDeg: whole(90), longitudeDeg: 0, heightM: 0, heightDatum: 'geoid' as const }),
    sensorHeightM: maybe(whole(100)),
    samples: Array.from({ length: whole(4) }, sample),
  });
  return Array.from({ length: count }, () => ({
    provider: PROVIDERS[whole(2)],
    digest: `${whole(1e9)}`.padStart(9, '0'),
    upload: 'upload',
    uploadedAt: whole(3),
    series: Array.from({ length: whole(3) }, series),
  })).sort(byUploadTime);
}

async function read(hours: unknown[]) {
  const services = inMemory(new Map(), BATCH.end);
  for (const [index, hour] of HOURS.entries())
    await writeRecord(services.bucket('archive'), weatherHourKey(hour), hours[index]);
  return readReports(BATCH, services);
}

it.each([1, 2, 3, 4, 5, 6])("merges each provider's layers in the span, in order of upload (seed %i)", async (seed) => {
  const random = new Random(seed, 'reports');
  const hours = HOURS.map((hour) => ({
    format: 1 as const,
    layers: randomLayers(random, hour, 8),
    withdrawn: randomLayers(random, hour, 2),
  }));
  const inSpan = (provider: string) =>
    hours
      .flatMap(({ layers }) => layers.filter((layer) => layer.provider === provider))
      .sort(byUploadTime)
      .flatMap(({ series }) => series)
      .map((one) => ({ ...one, samples: one.samples.filter(({ time }) => time >= SPAN.first && time <= SPAN.last) }))
      .filter(({ samples }) => samples.length > 0);

  const { provided, reports } = await read(hours.map(packHour));

  expect(
    provided.map(({ provider, series }) => ({ provider, ...series, samples: series.samples.toSamples() })),
  ).toEqual(PROVIDERS.flatMap((provider) => mergeWeatherSeries(inSpan(provider)).map((one) => ({ provider, ...one }))));
  expect((await read(hours.map((hour) => ({ ...hour, withdrawn: [] })))).reports).toBe(reports);
  expect((await read(hours.map((hour) => ({ ...hour, layers: hour.layers.slice(1) })))).reports).not.toBe(reports);
});

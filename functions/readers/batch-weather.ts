/** The weather that a batch rests on: all providers' reports as one pool, and the model's grids. */
import type { FinishRequest } from '../../core/processing/delivery/finish.ts';
import { gpsWithSameReading, utcMillis } from '../../core/geodesy/time.ts';
import { mergeTabledSeries, type TabledSeries } from '../../core/meteorology/surface/sample-table.ts';
import type { Batch } from '../names/batch.ts';
import type { Services } from '../runtime/services.ts';
import type { ProductCache } from './product-cache.ts';
import { stationId } from '../names/station-id.ts';
import type { EditionEntry, WeatherProvenance } from '../storage/edition.ts';
import { isWeatherModel, ProductIndex } from '../storage/product-index.ts';
import { weatherSpanOf } from '../names/weather-times.ts';
import { type ProvidedSeries, readReports, type WeatherReports } from './weather-reports.ts';

export interface BatchWeather extends Pick<FinishRequest, 'weather' | 'products'> {
  readonly provenance: WeatherProvenance;
}

export async function readBatchWeather(
  batch: Batch,
  entries: readonly EditionEntry[],
  cache: ProductCache,
  services: Services,
  alreadyRead?: WeatherReports,
): Promise<BatchWeather> {
  const span = weatherSpanOf(batch);
  const { provided, reports, unplaced } = alreadyRead ?? (await readReports(batch, services));
  const bucket = services.bucket('products');
  const [start, end] = [span.first, span.last].map((time) => gpsWithSameReading(utcMillis(time)));
  const index = new ProductIndex(bucket);
  const models = [...(await index.select({ start, end })), ...(await index.modelSteps({ start, end }))]
    .filter(({ kind }) => isWeatherModel(kind) || kind === 'gpt3')
    .filter(({ span: served }) => !served || (served.start <= end && served.end >= start))
    .sort((a, b) => a.uploadedAt - b.uploadedAt);
  const codes = new Map(entries.map(({ result, publishedAs }) => [result.station, publishedAs]));
  return {
    weather: pooled(provided, codes),
    products: await cache.load(models, bucket),
    provenance: { reports, unplaced, products: models.map(({ name, kind, sha256 }) => ({ name, kind, sha256 })) },
  };
}

/**
 * Codes and ids collide between providers. A sensor is on site only for its own provider's station, under the code that
 * this is published as. A weather station that several providers relay is one station, and so cannot vouch for itself;
 * any others that share an id are told apart by their providers' names.
 */
export function pooled(
  provided: readonly ProvidedSeries[],
  publishedCodes: ReadonlyMap<string, string | undefined>,
): TabledSeries[] {
  const identityOf = ({ provider, series: { gnssCode, position } }: ProvidedSeries): string =>
    gnssCode === undefined && position
      ? `${position.latitudeDeg.toFixed(2)} ${position.longitudeDeg.toFixed(2)}`
      : provider;
  const pool = [...Map.groupBy(provided, ({ series }) => series.id)].flatMap(([id, namesakes]) => {
    const stations = [...Map.groupBy(namesakes, identityOf).values()];
    return stations.flatMap((relays) =>
      relays.map(({ provider, series }) => ({
        ...series,
        id: stations.length > 1 ? `${relays[0].provider}/${id}` : id,
        gnssCode: series.gnssCode && publishedCodes.get(stationId({ provider, code: series.gnssCode })),
      })),
    );
  });
  return mergeTabledSeries(pool.filter(({ gnssCode, position }) => gnssCode !== undefined || position));
}

/** The reports that a batch rests on: a record an hour, and a table of weather stations for each provider. */
import { compareText } from '../../core/base/text-order.ts';
import { MILLIS_PER_HOUR } from '../../core/geodesy/time.ts';
import { SampleTable, type TabledSeries, TableMemory } from '../../core/meteorology/surface/sample-table.ts';
import { placeSeries, whereaboutsOf } from '../../core/model/weather.ts';
import type { Batch } from '../names/batch.ts';
import { periodStartsIn, type WeatherSpan, weatherSpanOf } from '../names/weather-times.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Services } from '../runtime/services.ts';
import { digestOf } from '../storage/digest.ts';
import type { WeatherProvenance } from '../storage/edition.ts';
import { HourSeries } from '../storage/hour-series.ts';
import { weatherHourKey, weatherTablesKey } from '../storage/keys.ts';
import { decodeRecord, readRecord } from '../storage/records.ts';
import { weatherTablesSchema } from '../storage/weather.ts';
import { type OpenHour, openHour, weatherHourSchema } from '../storage/weather-hour.ts';

export interface ProvidedSeries {
  readonly provider: string;
  readonly series: TabledSeries;
}

export type WeatherReports = Omit<WeatherProvenance, 'products'> & { readonly provided: ProvidedSeries[] };

/** What one provider has sent under one id: hour after hour, and within an hour in order of upload. */
interface Parts {
  readonly provider: string;
  readonly id: string;
  readonly parts: HourSeries[];
}

/** A provider's reports are corrected by its own later ones, and placed by its own tables. */
export async function readReports(batch: Batch, services: Services): Promise<WeatherReports> {
  const span = weatherSpanOf(batch);
  const archive = services.bucket('archive');
  const stored = await mapConcurrently(periodStartsIn(span, MILLIS_PER_HOUR), async (hour) => {
    const key = weatherHourKey(hour);
    const object = await archive.get(key);
    // No wait comes between decoding and opening, so the samples of only one hour of format 1 are objects at a time.
    return object && openHour(key, decodeRecord(weatherHourSchema, key, object.bytes));
  });
  const hours = stored.flatMap((hour) => (hour?.providers.length ? hour : []));
  const memory = new TableMemory();
  const merged = gathered(hours, span).map(({ provider, id, parts }) => ({
    provider,
    series: tabled(id, parts, memory),
  }));
  const byProvider = Map.groupBy(merged, ({ provider }) => provider);
  const read = await mapConcurrently([...byProvider.keys()].sort(), async (provider) => {
    const tables = (await readRecord(archive, weatherTablesKey(provider), weatherTablesSchema))?.layers ?? [];
    const rows = new Map(tables.flatMap((table) => table.rows).map((row) => [row.id, row]));
    const own = byProvider
      .get(provider)!
      .map(({ series }) => series)
      .sort((a, b) => compareText(a.id, b.id));
    const { series, unplaced } = placeSeries(own, [...rows.values()]);
    return {
      provided: series.map((one) => ({ provider, series: one })),
      unplaced: unplaced.map((id) => `${provider}/${id}`),
      digests: tables.map(({ digest }) => digest),
    };
  });
  return {
    provided: read.flatMap(({ provided }) => provided),
    unplaced: read.flatMap(({ unplaced }) => unplaced).sort(),
    reports: digestOf([hours.map(({ digest }) => digest), read.map(({ digests }) => digests)]),
  };
}

/** In order of first appearance, in which one after the other mostly lie side by side in each hour's columns. */
function gathered(hours: readonly OpenHour[], span: WeatherSpan): Parts[] {
  const all: Parts[] = [];
  const known = new Map(
    hours.flatMap(({ providers }) => providers).map((name) => [name, new Map<string, HourSeries[]>()]),
  );
  for (const { series, providers, providerOfLayer } of hours) {
    const byProvider = providers.map((name) => known.get(name)!);
    const isAllWithin = series[0]?.columns.time.values.every((time) => time >= span.first && time <= span.last);
    (isAllWithin ? series : series.flatMap((one) => one.within(span))).forEach((one) => {
      if (one.start === one.end) return;
      const index = providerOfLayer[one.layer];
      let parts = byProvider[index].get(one.id);
      if (!parts) {
        byProvider[index].set(one.id, (parts = []));
        all.push({ provider: providers[index], id: one.id, parts });
      }
      parts.push(one);
    });
  }
  return all;
}

function tabled(id: string, parts: HourSeries[], memory: TableMemory): TabledSeries {
  const samples = SampleTable.merged([SampleTable.decoded(parts, memory)]);
  const { gnssCode, located } = whereaboutsOf(parts.sort(HourSeries.byUploadTime));
  return { id, gnssCode, position: located?.position, sensorHeightM: located?.sensorHeightM, samples };
}

/** Puts the files of `gnssmet process` in their buckets, and reports what their receipts say. */
import { basename } from 'node:path';
import { isoDate, MILLIS_PER_DAY } from '../../core/geodesy/time.ts';
import { InputError } from '../../core/base/errors.ts';
import type { Configuration } from '../../functions/settings/configuration.ts';
import { INCOMING_PREFIX, productReceiptKey, receiptKey, STATION_TABLE_PREFIX } from '../../functions/storage/keys.ts';
import { type ReceiptContent, receiptSchema } from '../../functions/storage/receipt.ts';
import { readRecord } from '../../functions/storage/records.ts';
import { readInputFile } from '../input/input-files.ts';
import type { RunLog } from '../solve/run-log.ts';
import type { LocalPipeline } from './pipeline.ts';

/** All files of a run count as one provider's. */
const PROVIDER = 'local';

const PARTNER_ROUTE = { bucket: 'uploads', consumers: ['triage', 'ingest'], receipts: 'receipts', receiptKey } as const;
const ROUTES = {
  observations: { ...PARTNER_ROUTE, prefix: `${PROVIDER}/`, warningCode: 'observation-file' },
  weather: { ...PARTNER_ROUTE, prefix: `${PROVIDER}/weather/`, warningCode: 'met-file' },
  products: {
    bucket: 'products',
    prefix: INCOMING_PREFIX,
    consumers: ['intake'],
    receipts: 'products',
    receiptKey: productReceiptKey,
    warningCode: 'product-file',
  },
} as const;
export type Role = keyof typeof ROUTES;

/** A deployment's stations keep their coordinates and published codes, unless two of them share a code. */
export function asOneProvider(stations: Configuration['stations']): Configuration['stations'] {
  return [...Map.groupBy(stations, ({ code }) => code).values()]
    .filter((sharing) => sharing.length === 1)
    .map(([station]) => ({ ...station, provider: PROVIDER }));
}

/** The folder that tells `ingest` the month of undated SYNOP reports: from a day before the observations to a day after. */
export function daysFolder(observed: readonly ReceiptContent[]): string {
  const days = observed.flatMap(({ span }) => span?.match(/\d{4}-\d\d-\d\d/g) ?? []).sort();
  const moved = (day: string, by: number): string => isoDate(Date.parse(day) + by * MILLIS_PER_DAY);
  return `${moved(days[0], -1)}_${moved(days[days.length - 1], 1)}/`;
}

export async function uploadStationTable(pipeline: LocalPipeline, bytes: Uint8Array): Promise<void> {
  await pipeline.bucket('products').put(`${STATION_TABLE_PREFIX}${PROVIDER}.csv`, bytes);
}

/** One by one, so that of two files with the same epochs the one given later wins. Gives what was accepted. */
export async function uploadFiles(
  pipeline: LocalPipeline,
  role: Role,
  paths: readonly string[],
  log: RunLog,
  folder = '',
): Promise<ReceiptContent[]> {
  const route = ROUTES[role];
  const accepted: ReceiptContent[] = [];
  for (const [index, path] of paths.entries()) {
    log.progress.update(`Uploading ${role}: file ${index + 1} of ${paths.length}`);
    // The number keeps files of the same name apart, and keeps their order.
    const key = `${route.prefix}${folder}${String(index).padStart(6, '0')}/${basename(path)}`;
    try {
      await pipeline.bucket(route.bucket).put(key, await readInputFile(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log.fail(error.message);
      continue;
    }
    for (const consumer of route.consumers) while ((await pipeline.step(consumer)) > 0);
    const receipt = await readRecord(pipeline.bucket(route.receipts), route.receiptKey(key), receiptSchema);
    for (const reason of receipt?.reasons ?? [`${path}: got no receipt`]) log.fail(reason);
    for (const content of receipt?.contents ?? []) {
      for (const warning of content.warnings) log.warn(route.warningCode, `${content.name}: ${warning}`);
      if (content.held === undefined) accepted.push(content);
      else log.fail(`${content.name}: ${content.held}`);
    }
  }
  return accepted;
}

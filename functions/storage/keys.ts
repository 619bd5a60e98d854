/**
 * The layout of the buckets. Keys that we make are in lower case. docs/storage.md has those that users touch.
 * The pipeline's own, of which some are made beside their records:
 *
 * In the receipts bucket:
 * - <provider>/inbox/<nn>: Recent receipts, for a provider that reads by presigned requests.
 * - <provider>/solved: What became of its stations in the latest batches.
 *
 * In the products bucket:
 * - packed/<sha256>: A product in binary form.
 * - index/days/<yyyy-mm-dd>.json, index/undated.json: The packed products that serve a day, or every day.
 * - index/operator/actions.json: What operators have ordered, when and why.
 * - index/stations/<provider>.json: The parsed coordinates.
 * - index/register/<provider>/<code>.json: A station's equipment history and positions, imported and
 *   maintained.
 *
 * In the archive bucket:
 * - packs/data/<provider>/<sha256>, packs/index/<provider>/<yyyy-mm-dd>/: Packed originals, and their indexes.
 * - held/<provider>/<code>.json: The uploads that wait for a station to be admitted.
 * - withdrawals/carried-out.json: The withdrawals and restorations that ingest has applied.
 * - reingestion/run.json: What reingest covers, and how far it is.
 * - providers/told.json: The figures that <provider>/solved was made from.
 * - codes/<code>.json: The unlisted station that first used a code.
 * - coordinates/<provider>/<code>.json.gz: A station's daily positions.
 * - observations/<provider>/<code>/<yyyy-mm-dd>/<hh>: A station-hour, in GPS time. <hh>.ruled marks one that
 *   has had a withdrawal.
 * - weather/parts/<provider>/<digest>.json.gz: One file's reports of one day, or its table.
 * - weather/collated/hours/<yyyy-mm-dd>/<hh>.json.gz: All reports of an hour in UTC, upload by upload.
 * - weather/collated/stations/<provider>.json.gz: The provider's tables of weather stations.
 * - weather/collated/dependent-hours.json: The hours that a late table or orography revises.
 * - heights/<batch>.json.gz: What a batch that ends on the hour says of held heights.
 * - validation/latest/summary.json.gz: The latest report's date, and what the page shows of it.
 * - validation/days/<yyyy-mm-dd>.json.gz: The ZTD, water vapour and flags that a day's editions delivered.
 *   They expire after 40 days.
 * - validation/departures/<yyyy-mm-dd>.json.gz, validation/latest/model-bias.json.gz: A day's ZTD minus the
 *   model's, kept for 100 days, and the biases and steps made from them.
 *
 * In the state bucket:
 * - batches/<batch>.json.gz: Expected stations, the method, each station's and cluster's progress, and messages
 *   still to be sent.
 * - results/<batch>/<provider>/<code>/<digest>.json: The result of a station job that ran alone.
 * - results/<batch>/_stations/<digest>.json.gz: The results of one invocation's station jobs.
 * - results/<batch>/_clusters/<cluster>/<digest>.json.gz: One cluster job's results.
 * - requests/, answers/, campaigns/<name>/, results/campaigns/<name>/: Reprocessing: requests and their answers,
 *   a campaign's definition and progress, and its jobs' results.
 * - packing/<provider>.json: How far the provider's latest sweep is.
 * - sources/: Each host's lease and health, and what was collected of each period.
 */
import { formatGps, type GpsSeconds } from '../../core/geodesy/time.ts';
import { providerSchema } from '../names/station-id.ts';
import { sha256 } from './digest.ts';

export const INCOMING_PREFIX = 'incoming/';
export const STATION_TABLE_PREFIX = 'stations/';
export const EDITION_PREFIX = 'editions/';
export const FIGURES_PREFIX = 'figures/';
export const DEPENDENT_HOURS_KEY = 'weather/collated/dependent-hours.json';

/** Stands in for the provider of an upload whose key names none. No provider can have this name. */
const NO_PROVIDER = '_unknown';
/** S3 allows 1,024 bytes, and a receipt's key is a little longer than its file's. */
const LONGEST_NAMED_KEY_BYTES = 1000;

/** The folder of an upload, if it is a valid provider name. */
export function providerOf(uploadKey: string): string | undefined {
  return providerSchema.safeParse(uploadKey.slice(0, Math.max(0, uploadKey.indexOf('/')))).data;
}

export function fileNameOf(key: string): string {
  return key.slice(key.lastIndexOf('/') + 1);
}

/** S3 takes `..` literally, but a client or proxy that tidies paths would lead out of the provider's folder. */
export function hasDotSegment(key: string): boolean {
  return /(^|[/\\])\.\.?([/\\]|$)/.test(key);
}

function shortened(key: string, folder: string): string {
  return Buffer.byteLength(key) > LONGEST_NAMED_KEY_BYTES || hasDotSegment(key) ? `${folder}/${sha256(key)}` : key;
}

export function receiptKey(uploadKey: string): string {
  const provider = providerOf(uploadKey);
  return `${shortened(provider ? uploadKey : `${NO_PROVIDER}/${uploadKey}`, provider ?? NO_PROVIDER)}.json`;
}

export function originalKey(folder: 'originals' | 'quarantine', uploadKey: string, digest: string): string {
  return `${folder}/${providerOf(uploadKey) ?? NO_PROVIDER}/${digest}`;
}

export function stationHourKey(station: string, hour: GpsSeconds): string {
  return `observations/${station}/${formatGps(hour).slice(0, 13).replace(' ', '/')}`;
}

export function weatherPartKey(provider: string, digest: string): string {
  return `weather/parts/${provider}/${digest}.json.gz`;
}

/** `hour` is `UtcMillis`. */
export function weatherHourKey(hour: number): string {
  return `weather/collated/hours/${new Date(hour).toISOString().slice(0, 13).replace('T', '/')}.json.gz`;
}

export function weatherTablesKey(provider: string): string {
  return `weather/collated/stations/${provider}.json.gz`;
}

export function productReceiptKey(productKey: string): string {
  return `receipts/${shortened(productKey, 'long')}.json`;
}

export function packedProductKey(digest: string): string {
  return `packed/${digest}`;
}

/** Without a day, the index of the products that serve every day. */
export function productIndexKey(day?: GpsSeconds): string {
  return day === undefined ? 'index/undated.json' : `index/days/${formatGps(day).slice(0, 10)}.json`;
}

export function coordinatesKey(provider: string): string {
  return `index/stations/${provider}.json`;
}

export function batchStateKey(batch: string): string {
  return `batches/${batch}.json.gz`;
}

export function resultKey(batch: string, station: string, digest: string): string {
  return `results/${batch}/${station}/${digest.slice(0, 24)}.json`;
}

/** The results of several stations' jobs. No provider can have the name of its folder. */
export function resultGroupKey(batch: string, digest: string): string {
  return `results/${batch}/_stations/${digest.slice(0, 24)}.json.gz`;
}

export function isResultGroupKey(key: string): boolean {
  return key.split('/')[2] === '_stations';
}

/** No provider can have the name of its folder. */
export function clusterResultKey(batch: string, cluster: string, digest: string): string {
  return `results/${batch}/_clusters/${cluster}/${digest.slice(0, 24)}.json.gz`;
}

export function ownClocksKey(batch: string, digest: string): string {
  return `own-clocks/${batch}/${digest.slice(0, 24)}.json`;
}

/** The same clocks as clock RINEX. */
export function clockRinexKey(clocksKey: string): string {
  return clocksKey.replace(/json$/, 'clk');
}

export function figuresKey(batch: string): string {
  return `${FIGURES_PREFIX}${batch}.json.gz`;
}

export function editionKey(batch: string): string {
  return `${EDITION_PREFIX}${batch}.json.gz`;
}

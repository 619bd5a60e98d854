/** Withdraws or restores an upload wherever it was stored. Its original says where that is. */
import { SECONDS_PER_DAY, gpsSeconds, utcWithSameReading } from '../../core/geodesy/time.ts';
import type { Reconsider } from '../messages/ingest.ts';
import type { Envelope } from '../messages/queues.ts';
import { periodStartOf } from '../names/batch.ts';
import { reasonFor } from '../readers/arrival.ts';
import { streamKept } from '../readers/kept-file.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Services } from '../runtime/services.ts';
import { readSolvedDays } from '../storage/daily-positions.ts';
import { fileNameOf, originalKey, providerOf, receiptKey } from '../storage/keys.ts';
import { readActions } from '../storage/operator-actions.ts';
import { receiptSchema, underRuling } from '../storage/receipt.ts';
import { readRecord, updateRecord } from '../storage/records.ts';
import { ruleOnHour } from '../storage/station-hour.ts';
import {
  CARRIED_OUT_KEY,
  carriedOutSchema,
  reconsider,
  rulingOf,
  withdrawalsOf,
  wordsOf,
} from '../storage/withdrawal.ts';
import { publishReceipt } from './acknowledge.ts';
import { weatherEnvelopes } from './archive-contents.ts';
import { type HourOfUpload, readUpload } from './read-upload.ts';

/** The record is read afresh, so a message that comes late or twice applies the operator's last word. */
export async function applyRuling({ key, upload, uploadedAt }: Reconsider, services: Services): Promise<void> {
  const actions = await withdrawalsOf(key, upload, services);
  const [provider, ruling] = [providerOf(key), rulingOf(actions)];
  if (provider === undefined || !ruling) return;
  const archive = services.bucket('archive');
  const keptAt = originalKey('originals', key, upload);
  const stream = await streamKept(keptAt, uploadedAt, services);
  if (!stream) throw new Error(`${keptAt} is missing from the archive`);
  const origin = { provider, source: key, uploadedAt, now: services.now() };
  const { contents } = await readUpload(stream, fileNameOf(key), origin, (error, name) =>
    reasonFor(error, name, services),
  );

  const envelopes = await weatherEnvelopes(contents, provider, { upload, uploadedAt }, services, ruling);
  for (const [station, hours] of Map.groupBy(
    contents.flatMap((content) => content.hours ?? []),
    (one) => one.station,
  )) {
    const byHour = [...Map.groupBy(hours, (one) => one.hour)];
    const observed = await mapConcurrently(byHour, async ([hour, parts]): Promise<Envelope[]> => {
      const { version, isOperational, markerM } = await ruleOnHour(archive, station, hour, upload, ruling);
      if (!isOperational) return [];
      const changed = parts.map(({ firstEpoch, lastEpoch }) => ({ hour, version, firstEpoch, lastEpoch }));
      const place = markerM && { markerM, uploadedAt: ruling.at };
      return [{ queue: 'schedule', message: { kind: 'observed', station, hours: changed, place } }];
    });
    envelopes.push(...observed.flat(), ...(await dailyPositionJobs(station, hours, services)));
  }
  await services.queues.send(envelopes);

  const receipt = await readRecord(services.bucket('receipts'), receiptKey(key), receiptSchema);
  if (receipt?.sha256 === upload) await publishReceipt(underRuling(receipt, ruling), services);
  await updateRecord(archive, CARRIED_OUT_KEY, carriedOutSchema, (current) => {
    const words = current?.words ?? {};
    for (const action of actions) words[action.id] = Math.max(words[action.id] ?? 0, wordsOf(action));
    return { format: 1 as const, words };
  });
  services.log.info(ruling.isWithdrawn ? 'upload withdrawn' : 'upload restored', { key, sha256: upload });
}

/** What is recorded is carried out, even if the command that recorded it was interrupted. */
export async function catchUpOnRulings(services: Services): Promise<void> {
  const actions = (await readActions(services)).filter(({ order }) => order.kind === 'withdraw-upload');
  if (actions.length === 0) return;
  const done = await readRecord(services.bucket('archive'), CARRIED_OUT_KEY, carriedOutSchema);
  await reconsider(
    services,
    actions.filter((action) => (done?.words[action.id] ?? 0) < wordsOf(action)),
  );
}

/** The regular round looks back some weeks only, and campaigns hold older days' coordinates too. */
async function dailyPositionJobs(
  station: string,
  hours: readonly HourOfUpload[],
  services: Services,
): Promise<Envelope[]> {
  const solved = new Map((await readSolvedDays(services, station)).map((day) => [day.day, day]));
  const starts = [...new Set(hours.map(({ hour }) => periodStartOf(hour, SECONDS_PER_DAY)))].sort((a, b) => a - b);
  const days = starts.flatMap((start) => {
    const day = solved.get(utcWithSameReading(gpsSeconds(start)));
    return day ? [{ start, isFinal: day.position?.isFinal ?? true }] : [];
  });
  return days.length > 0 ? [{ queue: 'coordinates', message: { kind: 'station', station, days } }] : [];
}

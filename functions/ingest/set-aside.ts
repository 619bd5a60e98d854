/** Uploads that are held or rejected: how they are noted, listed and ingested again. */
import { compareText } from '../../core/base/text-order.ts';
import { MILLIS_PER_DAY } from '../../core/geodesy/time.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Arrival, Envelope } from '../messages/queues.ts';
import { isKnownStation } from '../readers/check-station.ts';
import { listHeld } from '../readers/held-uploads.ts';
import type { Services } from '../runtime/services.ts';
import { tellPage } from '../runtime/tell-page.ts';
import { providerNamed } from '../settings/partners.ts';
import { stationName } from '../names/station-id.ts';
import { type HeldUpload, heldKey, heldSchema, QUARANTINE_PREFIX } from '../storage/admission.ts';
import { digestOf } from '../storage/digest.ts';
import { originalKey } from '../storage/keys.ts';
import { objectsUnder } from '../storage/listing.ts';
import { type Receipt, receiptSchema, supersedes, writeReceipt } from '../storage/receipt.ts';
import { readRecord, updateRecord } from '../storage/records.ts';
import { reasonToHold } from './admission.ts';

type UploadName = Pick<Arrival, 'key' | 'uploadedAt'>;

function isSame(a: UploadName, b: UploadName): boolean {
  return a.key === b.key && a.uploadedAt === b.uploadedAt;
}

async function changeHeld(
  station: string,
  services: Services,
  change: (uploads: HeldUpload[]) => HeldUpload[],
): Promise<void> {
  await updateRecord(services.bucket('archive'), heldKey(station), heldSchema, (held) => {
    const uploads = change(held?.uploads ?? []).sort(
      (a, b) => a.uploadedAt - b.uploadedAt || compareText(a.key, b.key),
    );
    return held || uploads.length > 0 ? { format: 1 as const, uploads } : undefined;
  });
}

export async function hold(station: string, upload: HeldUpload, services: Services): Promise<void> {
  await changeHeld(station, services, (uploads) => [...uploads.filter((other) => !isSame(other, upload)), upload]);
  await tellPage({ kind: 'held', station }, services);
}

export async function strikeHeld(station: string, upload: UploadName, services: Services): Promise<void> {
  await changeHeld(station, services, (uploads) => uploads.filter((other) => !isSame(other, upload)));
  await tellPage({ kind: 'held', station }, services);
}

/** Asks afresh of each held station, so it does not matter whether the register or the configuration has changed. */
export async function releaseHeld(services: Services): Promise<void> {
  const now = services.now();
  await mapConcurrently(await listHeld(services), async ({ station, uploads }) => {
    const due = uploads.filter(({ releasedAt }) => releasedAt === undefined || now - releasedAt >= MILLIS_PER_DAY);
    if (due.length === 0 || !providerNamed(services.configuration, stationName(station).provider)) return;
    if (await reasonToHold(station, () => isKnownStation(services, station), services)) return;
    await services.queues.send(
      due.map(({ key, uploadedAt, sizeBytes, keptAt }) => ({
        queue: 'ingest',
        message: { kind: 'again', key, uploadedAt, sizeBytes, keptAt, heldFor: station },
      })),
    );
    await changeHeld(station, services, (present) =>
      present.map((one) => (due.some((sent) => isSame(sent, one)) ? { ...one, releasedAt: now } : one)),
    );
    services.log.info('held uploads released', { station, uploads: due.length });
  });
}

/** Beside the file's copy. One that was never read has no digest, and goes by that of its key and time. */
function quarantineNoteKey({ key, uploadedAt, sha256 }: Pick<Receipt, 'key' | 'uploadedAt' | 'sha256'>): string {
  return `${originalKey('quarantine', key, sha256 ?? `unread-${digestOf([key, uploadedAt])}`)}.json`;
}

export async function noteRejection(receipt: Receipt, services: Services): Promise<void> {
  await writeReceipt(services.bucket('archive'), quarantineNoteKey(receipt), receipt);
}

/** An upload that has now been read is no longer listed for its earlier rejection. */
export async function closeRejection(receipt: Receipt, mayBeRepeat: boolean, services: Services): Promise<void> {
  const unread = mayBeRepeat ? [{ ...receipt, sha256: undefined }] : [];
  await mapConcurrently([receipt, ...unread].map(quarantineNoteKey), (key) =>
    updateRecord(services.bucket('archive'), key, receiptSchema, (note) =>
      note && supersedes(receipt, note) ? receipt : undefined,
    ),
  );
}

/** Oldest first. Of several uploads of the same bytes, the latest stands for all. */
export async function listRejected(services: Services): Promise<Receipt[]> {
  const archive = services.bucket('archive');
  const keys: string[] = [];
  for await (const { key } of objectsUnder(archive, QUARANTINE_PREFIX)) if (key.endsWith('.json')) keys.push(key);
  const notes = await mapConcurrently(keys, async (key) => {
    const note = await readRecord(archive, key, receiptSchema);
    return note?.status === 'rejected' && quarantineNoteKey(note) === key ? [note] : [];
  });
  return notes.flat().sort((a, b) => compareText(a.uploadedAt, b.uploadedAt));
}

export async function retryRejected(services: Services, receipts: readonly Receipt[]): Promise<void> {
  await services.queues.send(
    receipts.map(
      ({ key, uploadedAt, versionId, sizeBytes = 0, sha256 }): Envelope => ({
        queue: 'ingest',
        message: {
          kind: 'again',
          key,
          versionId,
          sizeBytes,
          uploadedAt: Date.parse(uploadedAt),
          keptAt: sha256 && originalKey('quarantine', key, sha256),
        },
      }),
    ),
  );
}

/** Deletes the uploads that were read, and whose very bytes are in a pack. */
import { isoDate } from '../../core/geodesy/time.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { ListedObject, Services } from '../runtime/services.ts';
import { sha256 } from '../storage/digest.ts';
import { receiptKey } from '../storage/keys.ts';
import { findPacked, sweepDates } from '../storage/packs.ts';
import { receiptSchema } from '../storage/receipt.ts';
import { readRecord, StoredFormatError } from '../storage/records.ts';

export async function deleteUploads(provider: string, due: readonly ListedObject[], services: Services): Promise<void> {
  const digests = await mapConcurrently(due, ({ key }) => originalOf(key, services));
  const read = due.flatMap((upload, at) => (digests[at] ? [{ ...upload, digest: digests[at] }] : []));
  if (read.length === 0) return;

  const archive = services.bucket('archive');
  const firstDay = isoDate(Math.min(...read.map(({ modifiedAt }) => modifiedAt)));
  const dates = (await sweepDates(archive, provider)).filter((date) => date > firstDay).reverse();
  const wanted = read.map(({ digest }) => digest);
  const packed = await findPacked(archive, provider, wanted, dates);
  const areDeleted = await mapConcurrently(read, async ({ key, digest }) => {
    // The receipt may be of the upload before this one.
    const stored = packed.has(digest) && (await services.bucket('uploads').get(key));
    return stored && sha256(stored.bytes) === digest && services.delete({ bucket: 'uploads', key }, stored.etag);
  });
  services.log.info('packed uploads deleted', { provider, files: areDeleted.filter(Boolean).length });
}

/** The digest of its original, by its receipt. One that was refused, read or unread, has none. */
async function originalOf(key: string, services: Services): Promise<string | undefined> {
  try {
    const receipt = await readRecord(services.bucket('receipts'), receiptKey(key), receiptSchema);
    return receipt && receipt.contents.length > 0 ? receipt.sha256 : undefined;
  } catch (error) {
    if (!(error instanceof StoredFormatError)) throw error;
    services.log.error('upload not deleted', { key, error });
    return undefined;
  }
}

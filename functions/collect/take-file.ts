/** One look at one file, which becomes an upload if it is new and its writer has finished. */
import { MILLIS_PER_MINUTE } from '../../core/geodesy/time.ts';
import type { Services } from '../runtime/services.ts';
import { sha256 } from '../storage/digest.ts';
import { receiptKey } from '../storage/keys.ts';
import { receiptSchema } from '../storage/receipt.ts';
import { readRecord } from '../storage/records.ts';
import type { Look } from '../storage/sources.ts';
import type { Reader } from './reader.ts';
import { wholenessOf } from './wholeness.ts';

/** A file that stays cut short for this long has lost its writer. It is taken, so that its receipt says what is wrong. */
const ABANDONED_MS = 30 * MILLIS_PER_MINUTE;
const DIGEST_METADATA = 'collected-digest';

export interface WantedFile {
  readonly path: string;
  readonly last: Look | undefined;
  readonly uploadKey: (digest: string) => string;
}

export async function takeFile(
  { path, last, uploadKey }: WantedFile,
  reader: Reader,
  settleSeconds: number,
  services: Services,
): Promise<{ look: Look; isUploaded: boolean }> {
  const taken = last?.taken;
  const found = await reader.find(path, taken);
  const at = services.now();
  if (typeof found === 'string') return { look: { at, taken }, isUploaded: false };
  const { version, etag, modifiedAt, quietMs = 0 } = found;
  if (version === taken?.version) return { look: { at, taken: { ...taken, etag, modifiedAt } }, isUploaded: false };

  const seen = last?.seen?.version === version ? last.seen : { version, since: at };
  const unchangedMs = Math.max(quietMs, at - seen.since);
  const isSettled = unchangedMs >= 1000 * settleSeconds;
  const isAbandoned = unchangedMs >= ABANDONED_MS;
  const waiting = { look: { at, taken, seen }, isUploaded: false };
  const mayProveWhole = /\.gz$/i.test(path);
  if (seen.isCutShort ? !isAbandoned : !isSettled && !mayProveWhole) return waiting;
  const bytes = await found.read();
  if (!bytes) return waiting;
  const wholeness = await wholenessOf(bytes);
  if (wholeness === 'unknown' && !isSettled) return waiting;
  if (wholeness === 'cut-short' && !isAbandoned)
    return { look: { at, taken, seen: { ...seen, isCutShort: true } }, isUploaded: false };

  const digest = sha256(bytes).slice(0, 24);
  const isUploaded = digest !== taken?.digest && (await uploadOnce(uploadKey(digest), bytes, digest, services));
  return { look: { at, taken: { version, digest, etag, modifiedAt } }, isUploaded };
}

/** Another address may have given the same bytes, or a poll that died before it could write its ledger. */
async function uploadOnce(key: string, bytes: Uint8Array, digest: string, services: Services): Promise<boolean> {
  const uploads = services.bucket('uploads');
  const head = await uploads.head(key);
  // Of an upload that was packed, the receipt is left.
  const receipt = head ? undefined : await readRecord(services.bucket('receipts'), receiptKey(key), receiptSchema);
  if (head?.metadata[DIGEST_METADATA] === digest || receipt?.sha256?.startsWith(digest)) return false;
  return uploads.put(key, bytes, { metadata: { [DIGEST_METADATA]: digest } });
}

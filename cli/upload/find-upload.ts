/** An upload's receipt, by the name that an operator gives: its key, or `<provider>/<file>` for one in any folder. */
import { mapConcurrently } from '../../functions/runtime/concurrency.ts';
import type { Services } from '../../functions/runtime/services.ts';
import { fileNameOf, providerOf, receiptKey } from '../../functions/storage/keys.ts';
import { objectsUnder } from '../../functions/storage/listing.ts';
import { type Receipt, receiptSchema } from '../../functions/storage/receipt.ts';
import { readRecord } from '../../functions/storage/records.ts';
import { UsageError } from '../terminal/exit-status.ts';

export function isNamed(key: string, name: string): boolean {
  return key === name || `${providerOf(key)}/${fileNameOf(key)}` === name;
}

export async function findUpload(services: Services, name: string): Promise<Receipt> {
  const provider = providerOf(name);
  if (provider === undefined)
    throw new UsageError(`${name}: give <provider>/<file>, or the key on the upload's receipt`);
  const bucket = services.bucket('receipts');
  const exact = await readRecord(bucket, receiptKey(name), receiptSchema);
  if (exact) return exact;
  const keys: string[] = [];
  for await (const { key } of objectsUnder(bucket, `${provider}/`)) if (isNamed(key, `${name}.json`)) keys.push(key);
  const read = await mapConcurrently(keys, (key) => readRecord(bucket, key, receiptSchema));
  const receipts = read
    .flatMap((receipt) => receipt ?? [])
    .sort((a, b) => Date.parse(a.uploadedAt) - Date.parse(b.uploadedAt));
  const latest = receipts.at(-1);
  if (!latest) throw new UsageError(`${name}: no upload has a receipt under that key or name`);
  if (receipts.every(({ sha256 }) => sha256 === latest.sha256)) return latest;
  const choices = receipts.map(({ key, uploadedAt, status }) => `${key} (${status}, ${uploadedAt})`);
  throw new UsageError(`${name}: is the name of different files; give one of the keys ${choices.join(', ')}`);
}

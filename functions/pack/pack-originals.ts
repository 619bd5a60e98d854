/** Makes one pack. If it is cut short, what is still loose is packed again: a file in two packs does no harm. */
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { ListedObject, Services } from '../runtime/services.ts';
import { sha256 } from '../storage/digest.ts';
import { fileNameOf } from '../storage/keys.ts';
import { type PackIndex, packIndexKey, packKey } from '../storage/packs.ts';
import { createRecord, StoredFormatError } from '../storage/records.ts';

/** `due` is in the order of its keys. */
export async function packOriginals(
  provider: string,
  before: string,
  due: readonly ListedObject[],
  services: Services,
): Promise<void> {
  const archive = services.bucket('archive');
  const read = await mapConcurrently(due, async ({ key }) => {
    const stored = await archive.get(key);
    if (!stored) return [];
    if (sha256(stored.bytes) === fileNameOf(key)) return [{ key, ...stored }];
    services.log.error('original not packed', { key, reason: 'it is not the file that was uploaded' });
    return [];
  });
  const files = read.flat();
  if (files.length === 0) return;

  const bytes = Buffer.concat(files.map((file) => file.bytes));
  let end = 0;
  const members = files.map(({ key, bytes: { length } }) => {
    end += length;
    return { sha256: fileNameOf(key), offset: end - length, length };
  });
  const index: PackIndex = { format: 1, pack: packKey(provider, sha256(bytes)), members };
  // One that is there already may be the only copy of its files.
  await archive.put(index.pack, bytes, { replacing: null });
  await verify(index, services);
  await createRecord(archive, packIndexKey(provider, before, index), index);
  await mapConcurrently(files, ({ key, etag }) => services.delete({ bucket: 'archive', key }, etag));
  services.log.info('originals packed', { pack: index.pack, files: files.length, bytes: bytes.length });
}

async function verify({ pack, members }: PackIndex, services: Services): Promise<void> {
  const bytes = (await services.bucket('archive').get(pack))?.bytes ?? new Uint8Array();
  const wrong = members.find((one) => sha256(bytes.subarray(one.offset, one.offset + one.length)) !== one.sha256);
  if (wrong) throw new StoredFormatError(`${pack} does not give back ${wrong.sha256}, so no original was deleted`);
}

/** Gets back the bytes of an upload, wherever they are kept. */
import { buffer } from 'node:stream/consumers';
import { GnssmetError } from '../../core/base/errors.ts';
import { streamKept } from '../../functions/readers/kept-file.ts';
import type { Services } from '../../functions/runtime/services.ts';
import { sha256 } from '../../functions/storage/digest.ts';
import { fileNameOf, originalKey } from '../../functions/storage/keys.ts';
import { findUpload } from './find-upload.ts';

const ORIGINAL_KEY = /^originals\/[^/]+\/[0-9a-f]{64}$/;

/** `name` is as for `findUpload`, or an original's key: a file that was replaced under its name has only that. */
export async function retrieveUpload(services: Services, name: string): Promise<Uint8Array> {
  if (ORIGINAL_KEY.test(name)) return readKept(name, services.now(), services);
  const { key, versionId, sha256: digest, contents, uploadedAt } = await findUpload(services, name);
  if (digest !== undefined) {
    const keptAt = originalKey(contents.length > 0 ? 'originals' : 'quarantine', key, digest);
    return readKept(keptAt, Date.parse(uploadedAt), services);
  }
  const unread = await services.bucket('uploads').get(key, versionId);
  if (!unread) throw new GnssmetError(`${key}: was refused unread, and is no longer in the upload bucket`);
  return unread.bytes;
}

async function readKept(keptAt: string, uploadedAt: number, services: Services): Promise<Uint8Array> {
  const stream = await streamKept(keptAt, uploadedAt, services);
  if (!stream) throw new GnssmetError(`${keptAt}: is not in the archive, loose or packed`);
  const bytes = await buffer(stream);
  if (sha256(bytes) !== fileNameOf(keptAt)) throw new GnssmetError(`${keptAt}: is not the file that was uploaded`);
  return bytes;
}

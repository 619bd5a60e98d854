/** The one way by which an upload's kept copy leaves the archive, be it loose or in a pack. */
import { isoDate } from '../../core/geodesy/time.ts';
import type { Services } from '../runtime/services.ts';
import { sha256 } from '../storage/digest.ts';
import { findPacked, sweepDates } from '../storage/packs.ts';
import { StoredFormatError } from '../storage/records.ts';

/**
 * `keptAt` is an `originalKey`. `uploadedAt` only says which packs to try first. The loose copy is tried before any,
 * since it is deleted only once its index is there.
 */
export async function streamKept(
  keptAt: string,
  uploadedAt: number,
  services: Services,
): Promise<AsyncIterable<Uint8Array> | undefined> {
  const loose = await services.bucket('archive').stream(keptAt);
  if (loose) return loose;
  const packed = await readPacked(keptAt, uploadedAt, services);
  return packed && ReadableStream.from([packed]);
}

/** To another key of the archive. False if there is no such copy. */
export async function copyKept(keptAt: string, uploadedAt: number, to: string, services: Services): Promise<boolean> {
  if (await services.copy({ bucket: 'archive', key: keptAt }, { bucket: 'archive', key: to })) return true;
  const packed = await readPacked(keptAt, uploadedAt, services);
  return packed !== undefined && services.bucket('archive').put(to, packed);
}

async function readPacked(keptAt: string, uploadedAt: number, services: Services): Promise<Uint8Array | undefined> {
  const [folder, provider, digest] = keptAt.split('/');
  if (folder !== 'originals') return undefined;
  const archive = services.bucket('archive');
  const day = isoDate(uploadedAt);
  const dates = await sweepDates(archive, provider);
  // Nearly always it is in the first sweep after its day.
  const likeliestFirst = [...dates.filter((date) => date > day), ...dates.filter((date) => date <= day).reverse()];
  const place = (await findPacked(archive, provider, [digest], likeliestFirst)).get(digest);
  if (!place) return undefined;
  const bytes = await services.readRange({ bucket: 'archive', key: place.pack }, place);
  if (bytes && sha256(bytes) === digest) return bytes;
  throw new StoredFormatError(`${place.pack}, which holds ${keptAt}, is ${bytes ? 'damaged' : 'missing'}`);
}

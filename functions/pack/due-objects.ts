/** As many old objects as one step can take. */
import type { Bucket, ListedObject } from '../runtime/services.ts';
import { objectsUnder } from '../storage/listing.ts';

/** A larger file repays its own move to cold storage within days, and stays loose. */
export const LARGEST_PACKED_BYTES = 8e6;
/** Pages of a listing come one after the other, so these take a good part of the function's time. */
const MOST_LISTED = 200_000;

export interface Reach {
  /** Where the step before stopped. */
  readonly after: string | undefined;
  /** Of the objects' times, in `UtcMillis`. The end is left out. */
  readonly from: number;
  readonly to: number;
}

export interface StepLimits {
  readonly files: number;
  readonly bytes: number;
}

/** `next` is the `after` of the next step, if there is more to list. */
export async function dueObjects(
  bucket: Bucket,
  prefix: string,
  { after, from, to }: Reach,
  most: StepLimits,
): Promise<{ due: ListedObject[]; next?: string }> {
  const due: ListedObject[] = [];
  let [listed, bytes] = [0, 0];
  for await (const object of objectsUnder(bucket, prefix, after)) {
    const { key, modifiedAt, sizeBytes } = object;
    if (from <= modifiedAt && modifiedAt < to && sizeBytes > 0 && sizeBytes <= LARGEST_PACKED_BYTES) {
      due.push(object);
      bytes += sizeBytes;
    }
    if (++listed === MOST_LISTED || due.length === most.files || bytes >= most.bytes) return { due, next: key };
  }
  return { due };
}

/** What `packAfterDays` does to an hour's use, once the first deleted uploads have expired. Its work is counted, not timed. */
import { STEP_LIMITS } from '../../functions/pack/sweep.ts';
import { PACK_WARM_DAYS, REPLACED_VERSION_DAYS } from '../../functions/topology/topology.ts';
import { PROVIDER_COUNT } from './history.ts';
import { ASSUMED, READS_IN_FLIGHT } from './lambda-model.ts';

export const PACK_AFTER_DAYS = 7;
const LISTING = { keys: 1000, seconds: 0.3 };
/** A digest does not compress. */
const INDEX_BYTES_PER_FILE = 50;

export interface PackingUse {
  readonly invocations: number;
  readonly seconds: number;
  readonly gets: number;
  /** With listings. */
  readonly puts: number;
  /** Free, but for their lines in the access log. */
  readonly deletes: number;
  readonly packs: number;
  readonly indexBytes: number;
  /** Of one file, summed over its copies in standard storage. */
  readonly warmDays: number;
  /** From its upload until its pack is cold. */
  readonly coldAfterDays: number;
}

/** `requestS` is the processor time of a request. */
export function packingOf(stations: number, bytesEach: number, requestS: number): PackingUse {
  const filesPerSweep = (24 * stations) / PROVIDER_COUNT;
  const stepsOf = ({ files, bytes }: (typeof STEP_LIMITS)['uploads']): number =>
    (PROVIDER_COUNT / 24) * Math.ceil(filesPerSweep * Math.max(1 / files, bytesEach / bytes));
  const [packs, uploadSteps] = [stepsOf(STEP_LIMITS.originals), stepsOf(STEP_LIMITS.uploads)];
  const steps = packs + uploadSteps;
  // Both buckets' loose files are listed daily. A step lists its last page again, and one of uploads the sweeps and indexes.
  const lists = (2 * stations * (PACK_AFTER_DAYS + 1)) / LISTING.keys + steps + 2 * uploadSteps + 2;
  const indexReads = Math.min(stations, (uploadSteps * packs * 24) / PROVIDER_COUNT);
  // The original, the receipt and the upload; each pack, read back; and the sweeps' records.
  const gets = 3 * stations + packs + indexReads + 2 * steps + PROVIDER_COUNT;
  const writes = 2 * packs + steps + PROVIDER_COUNT / 24;
  const deletes = 2 * stations;
  const waitS = (gets * ASSUMED.getS + deletes * ASSUMED.putS) / READS_IN_FLIGHT + writes * ASSUMED.putS;
  const transferS = (4 * stations * bytesEach) / ASSUMED.bytesPerS;
  // A sweep takes whole days, and S3 moves an object at the midnight after it is due.
  const looseDays = PACK_AFTER_DAYS + 0.5;
  const coldAfterDays = looseDays + PACK_WARM_DAYS + 1;
  return {
    invocations: steps,
    seconds: waitS + transferS + lists * LISTING.seconds + (gets + deletes) * requestS + steps * ASSUMED.coldStartS,
    gets,
    puts: writes + lists,
    deletes,
    packs,
    indexBytes: stations * INDEX_BYTES_PER_FILE,
    warmDays: coldAfterDays + looseDays + REPLACED_VERSION_DAYS + 1,
    coldAfterDays,
  };
}

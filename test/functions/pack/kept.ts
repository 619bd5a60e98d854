/** Old uploads, and packs of a few files each. */
import { onTestFinished } from 'vitest';
import { retrieveUpload } from '../../../cli/upload/retrieve.ts';
import { STEP_LIMITS } from '../../../functions/pack/sweep.ts';
import type { Services } from '../../../functions/runtime/services.ts';
import { sha256 } from '../../../functions/storage/digest.ts';
import { HOUR } from '../network.ts';

export const DAY = 24 * HOUR;
export const PACKING = { packAfterDays: 7 };

export function withSmallSteps(files: number) {
  const usual = structuredClone(STEP_LIMITS);
  for (const limits of Object.values(STEP_LIMITS)) Object.assign(limits, { files });
  onTestFinished(() => void Object.assign(STEP_LIMITS, usual));
}

export async function keysIn(services: Services, bucket: 'uploads' | 'archive', prefix = '') {
  return (await services.bucket(bucket).list(prefix)).objects.map(({ key }) => key);
}

/** The names that do not give back their file. */
export async function lost(services: Services, files: Record<string, Uint8Array>) {
  const found = Object.entries(files).map(async ([name, bytes]) => {
    const back = await retrieveUpload(services, name).catch(() => Buffer.of());
    return sha256(back) === sha256(bytes) ? [] : name;
  });
  return (await Promise.all(found)).flat();
}

/**
 * Once a day, each provider's loose originals are gone through, and then its uploads, a step to a message. What is
 * packed is no longer listed, so the work does not grow with the archive. Only the writer that moves the record on sends
 * the next step, so a repeated message starts no second chain.
 */
import * as z from 'zod';
import { isoDate, MILLIS_PER_DAY, MILLIS_PER_HOUR } from '../../core/geodesy/time.ts';
import type { PackStep } from '../messages/pack.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Services } from '../runtime/services.ts';
import { providerOf } from '../storage/keys.ts';
import { foldersUnder } from '../storage/listing.ts';
import { readRecord, updateRecord } from '../storage/records.ts';
import { deleteUploads } from './delete-uploads.ts';
import { dueObjects, type StepLimits } from './due-objects.ts';
import { packOriginals } from './pack-originals.ts';

const ORIGINALS_PREFIX = 'originals/';
/** Longer than all the attempts at a message. */
const STALLED_AFTER_MS = 3 * MILLIS_PER_HOUR;
/** An upload is looked at again for this long, since its original is younger if it was retried or sent again. */
const LOOK_BACK_MS = 30 * MILLIS_PER_DAY;

/** A pack is in memory three times over. Uploads are not kept there. */
export const STEP_LIMITS: Readonly<Record<'originals' | 'uploads', StepLimits>> = {
  originals: { files: 2000, bytes: 64e6 },
  uploads: { files: 4000, bytes: 512e6 },
};

const sweepSchema = z.object({
  format: z.literal(1),
  /** It takes what was stored before this day, in UTC. */
  before: z.iso.date(),
  /** Earlier sweeps have done with the uploads before this time. */
  uploadsFrom: z.number(),
  phase: z.enum(['originals', 'uploads', 'done']),
  /** The last key that the phase has passed. */
  after: z.string().optional(),
  step: z.int(),
  movedAt: z.number(),
});
type Sweep = z.infer<typeof sweepSchema>;

const sweepKey = (provider: string): string => `packing/${provider}.json`;

/** Starts each provider's sweep of the day, or sends again a step whose message was lost. */
export async function startSweeps(afterDays: number, services: Services): Promise<void> {
  const now = services.now();
  const before = isoDate(now - afterDays * MILLIS_PER_DAY);
  await mapConcurrently(await providersWithFiles(services), (provider) =>
    moveOn(provider, services, (last) => {
      if (last && last.phase !== 'done') return now - last.movedAt >= STALLED_AFTER_MS ? last : undefined;
      if (last && last.before >= before) return undefined;
      return { before, phase: 'originals', uploadsFrom: last ? Date.parse(last.before) - LOOK_BACK_MS : 0 };
    }),
  );
}

export async function takeStep({ provider, step }: PackStep, services: Services): Promise<void> {
  const sweep = await readRecord(services.bucket('state'), sweepKey(provider), sweepSchema);
  if (sweep?.step !== step || sweep.phase === 'done') return;
  const { before, phase, after, uploadsFrom } = sweep;
  const isPacking = phase === 'originals';
  const { due, next } = await dueObjects(
    services.bucket(isPacking ? 'archive' : 'uploads'),
    `${isPacking ? ORIGINALS_PREFIX : ''}${provider}/`,
    { after, from: isPacking ? 0 : uploadsFrom, to: Date.parse(before) },
    STEP_LIMITS[phase],
  );
  await (isPacking ? packOriginals(provider, before, due, services) : deleteUploads(provider, due, services));
  const following = isPacking ? 'uploads' : 'done';
  await moveOn(provider, services, (current) =>
    current?.step === step ? { ...current, after: next, phase: next === undefined ? following : phase } : undefined,
  );
}

async function moveOn(
  provider: string,
  services: Services,
  change: (current: Sweep | undefined) => Omit<Sweep, 'format' | 'step' | 'movedAt'> | undefined,
): Promise<void> {
  let moved: Sweep | undefined;
  await updateRecord(services.bucket('state'), sweepKey(provider), sweepSchema, (current) => {
    const changed = change(current);
    moved = changed && { ...changed, format: 1, step: (current?.step ?? 0) + 1, movedAt: services.now() };
    return moved;
  });
  if (moved && moved.phase !== 'done')
    await services.queues.send([{ queue: 'pack', message: { kind: 'step', provider, step: moved.step } }]);
}

/** Those that the configuration has dropped too. */
async function providersWithFiles(services: Services): Promise<string[]> {
  const folders: string[] = [];
  for await (const folder of foldersUnder(services.bucket('uploads'), '')) folders.push(folder);
  for await (const folder of foldersUnder(services.bucket('archive'), ORIGINALS_PREFIX))
    folders.push(folder.slice(ORIGINALS_PREFIX.length));
  return [...new Set(folders.flatMap((folder) => providerOf(folder) ?? []))];
}

/** What the record of operators' actions says of one upload. */
import * as z from 'zod';
import type { Ruling } from '../messages/ruling.ts';
import type { Services } from '../runtime/services.ts';
import { providerOf } from './keys.ts';
import { type Action, readActions } from './operator-actions.ts';

/** In the archive. */
export const CARRIED_OUT_KEY = 'withdrawals/carried-out.json';

/** By the id of an action: how many words on it have been carried out, 1 for its withdrawal and 2 with its undoing. */
export const carriedOutSchema = z.object({ format: z.literal(1), words: z.record(z.string(), z.int()) });

export function wordsOf({ undone }: Action): number {
  return undone ? 2 : 1;
}

/** A withdrawal holds for the provider's file under any key, so a job that sends it again does not bring it back. */
export async function withdrawalsOf(
  key: string,
  upload: string,
  services: Services,
  actions = readActions(services),
): Promise<Action[]> {
  return (await actions).filter(
    ({ order }) =>
      order.kind === 'withdraw-upload' && order.upload === upload && providerOf(order.key) === providerOf(key),
  );
}

/** Of one upload's withdrawals. `at` is the time of the last word, in `UtcMillis`. Undefined if there are none. */
export function rulingOf(actions: readonly Action[]): (Ruling & { at: number }) | undefined {
  const times = actions.flatMap(({ at, undone }) => (undone ? [at, undone.at] : [at]));
  if (times.length === 0) return undefined;
  return { serial: times.length, isWithdrawn: actions.some(({ undone }) => !undone), at: Math.max(...times) };
}

/** Has withdrawals, or their undoing, carried out. Any other action is passed over. */
export async function reconsider(services: Services, actions: readonly Action[]): Promise<void> {
  await services.queues.send(
    actions.flatMap(({ order }) =>
      order.kind === 'withdraw-upload'
        ? [
            {
              queue: 'ingest',
              message: { kind: 'reconsider', key: order.key, upload: order.upload, uploadedAt: order.uploadedAt },
            } as const,
          ]
        : [],
    ),
  );
}

/**
 * Plays a batch through the handler of `schedule` on a simulated clock, and answers its jobs without solving them.
 * Invocations take turns, and each takes what its batching window gathered, up to the batch size.
 */
import { MILLIS_PER_HOUR, utcMillis } from '../core/geodesy/time.ts';
import { add } from '../core/geodesy/vector.ts';
import { REFERENCE_CLUSTER_ID } from '../core/processing/clusters/plan.ts';
import { Random } from '../core/simulation/random.ts';
import { sqsRecord } from '../cli/remote/local-names.ts';
import type { Envelope, ScheduleMessage } from '../functions/messages/queues.ts';
import { type Batch, batchStartingAt, periodOf } from '../functions/names/batch.ts';
import type { Services } from '../functions/runtime/services.ts';
import { createHandler } from '../functions/schedule/handler.ts';
import { BatchRecord } from '../functions/storage/batch-record.ts';
import type { BatchState } from '../functions/storage/batch-state.ts';
import { sha256 } from '../functions/storage/digest.ts';
import { batchStateKey, resultGroupKey } from '../functions/storage/keys.ts';
import { description } from '../functions/topology/schedule.ts';
import { description as solveLambda } from '../functions/topology/solve.ts';
import { cpuSeconds } from './europe/meter.ts';
import { inMemory } from './in-memory.ts';

const WINDOW_MS = 1000 * (description.batchingWindowSeconds ?? 0);
const JOB_MS = { solve: 2000, network: 15_000 };
/** Some receivers write their own latest fix into each header. */
const WANDERING_SHARE = 0.05;

export interface Arrivals {
  readonly spreadS: number;
  readonly missingShare: number;
}

interface Timed {
  readonly at: number;
  readonly message: ScheduleMessage;
}

function observations(batch: Batch, known: BatchState, { spreadS, missingShare }: Arrivals): Timed[] {
  const random = new Random(1, 'arrivals');
  const { start, end } = periodOf(batch);
  const hours = [{ hour: start, version: 1, firstEpoch: start, lastEpoch: end - 30 }];
  return Object.entries(known.stations).flatMap(([station, { place }]) => {
    if (!place || random.between(0, 1) < missingShare) return [];
    const at = batch.end + Math.floor(random.between(0, 1000 * spreadS));
    const errorM = random.between(0, 1) < WANDERING_SHARE ? random.normal(3) : 0;
    const markerM = add(place.markerM, [errorM, errorM, errorM]);
    return { at, message: { kind: 'observed', station, hours, place: { markerM, uploadedAt: at } } };
  });
}

function answersTo(envelopes: readonly Envelope[], batch: Batch, now: number): Timed[] {
  const answer = { batch: batch.id, status: 'solved', productSet: sha256('products') } as const;
  return envelopes.flatMap((envelope, index): Timed | [] => {
    const { queue, message, delaySeconds = 0 } = envelope;
    if (envelope.queue === 'schedule') return { at: now + 1000 * delaySeconds, message: envelope.message };
    if (queue === 'solve' && message.kind === 'ppp') {
      const { station, generation } = message;
      const resultKey = resultGroupKey(batch.id, sha256(`${now} ${Math.floor(index / solveLambda.batchSize)}`));
      return { at: now + JOB_MS.solve, message: { ...answer, kind: 'solved', station, generation, resultKey } };
    }
    if (queue !== 'network' || message.kind !== 'cluster') return [];
    const { cluster, generation } = message;
    const resultKey = sha256(`${cluster} ${generation}`);
    const clocksKey = cluster === REFERENCE_CLUSTER_ID ? `own-clocks/${batch.id}/${resultKey}.json` : undefined;
    const solved = { ...answer, kind: 'cluster-solved', cluster, generation, resultKey, clocksKey } as const;
    return { at: now + JOB_MS.network, message: solved };
  });
}

/** The processor time of every invocation until no message is left. The stations of `known` were all in the batches before. */
export async function scheduleBatch(
  batch: Batch,
  known: BatchState,
  method: 'own-clocks' | 'dd',
  arrivals: Arrivals,
): Promise<{ timesS: number[]; releases: number }> {
  let sent: Envelope[] = [];
  let now = batch.end;
  const services: Services = {
    ...inMemory(new Map(), batch.end, { method }),
    queues: { send: async (envelopes) => void (sent = sent.concat(envelopes)) },
    now: () => now,
  };
  for (let back = 1; back <= services.configuration.recentHours; back++) {
    const { id } = batchStartingAt(batch.start - back * MILLIS_PER_HOUR, batch.minutes);
    await services.bucket('state').put(batchStateKey(id), new BatchRecord().encode({ ...known, batch: id }));
  }

  const handler = createHandler(services);
  const timesS: number[] = [];
  let releases = 0;
  for (let queue = observations(batch, known, arrivals); queue.length > 0; sent = []) {
    queue.sort((a, b) => a.at - b.at);
    now = utcMillis(Math.max(now, queue[0].at) + WINDOW_MS);
    const taken = queue.splice(0, Math.min(description.batchSize, queue.findLastIndex(({ at }) => at <= now) + 1));
    const Records = taken.map(({ at, message }, index) =>
      sqsRecord({ id: `${index}`, handle: '', body: JSON.stringify(message), receiveCount: 1, sentAt: at }, 'schedule'),
    );
    const startS = cpuSeconds();
    const { batchItemFailures } = await handler({ Records });
    timesS.push(cpuSeconds() - startS);
    if (batchItemFailures.length > 0) throw new Error(`${batchItemFailures.length} messages failed`);
    releases += sent.filter((envelope) => envelope.queue === 'aggregate').length;
    queue = queue.concat(answersTo(sent, batch, now));
  }
  if (releases === 0) throw new Error('the batch was not released');
  return { timesS, releases };
}

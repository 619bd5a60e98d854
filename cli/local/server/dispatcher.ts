/** Does for the server's queues what Lambda's event source mappings do. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../functions/runtime/services.ts';
import { polledHosts } from '../../../functions/settings/sources.ts';
import {
  FUNCTIONS,
  type FunctionName,
  MAX_RECEIVE_COUNT,
  visibilityTimeoutSeconds,
} from '../../../functions/topology/topology.ts';
import { localQueueName, sqsRecord } from '../../remote/local-names.ts';
import type { Database } from './database.ts';
import { FunctionProcess } from './function-process.ts';
import type { WorkerSetting } from './function-worker.ts';
import type { MessageStore, StoredMessage } from './message-store.ts';

const MOST_COLLECTORS = 16;
const IDLE_MS = 100;
const FAULT_PAUSE_MS = 2000;

type Lane = 'arrivals' | 'batches' | 'solving' | 'fetching' | 'collecting' | 'page' | 'background';

/** Each lane has processes of its own, so no work waits for that of another lane. */
const LANES: Readonly<Record<FunctionName, Lane>> = {
  intake: 'arrivals',
  register: 'arrivals',
  triage: 'arrivals',
  ingest: 'arrivals',
  collate: 'batches',
  schedule: 'batches',
  aggregate: 'batches',
  deliver: 'batches',
  watch: 'batches',
  network: 'solving',
  solve: 'solving',
  fetch: 'fetching',
  collect: 'collecting',
  coordinates: 'background',
  campaign: 'background',
  reprocess: 'background',
  validate: 'background',
  pack: 'background',
  site: 'page',
};

export interface DispatcherOptions extends WorkerSetting {
  readonly log: Log;
  /** Processes that solve the running batches, and as many again in the background. */
  readonly solverCount: number;
  /** After the first failure. It doubles with each further one. */
  readonly retrySeconds: number;
  /** Without it, the queue of `fetch` is left as it is. */
  readonly fetches: boolean;
}

export class Dispatcher {
  readonly #database: Database;
  readonly #messages: MessageStore;
  readonly #options: DispatcherOptions;
  readonly #processes: FunctionProcess[] = [];
  readonly #loops: Promise<void>[] = [];
  #isStopped = false;
  #diskFaultCount = 0;

  constructor(database: Database, messages: MessageStore, options: DispatcherOptions) {
    this.#database = database;
    this.#messages = messages;
    this.#options = options;
    const { endpoint, configuration, log, solverCount } = options;
    // A host is polled by one process at a time, so with one for each, a dead host takes none from the others.
    const collecting = Math.min(Math.max(1, polledHosts(configuration).length), MOST_COLLECTORS);
    const counts: Partial<Record<Lane, number>> = { solving: solverCount, background: solverCount, collecting };
    for (const [lane, names] of Map.groupBy(Object.keys(LANES) as FunctionName[], (name) => LANES[name])) {
      if (lane === 'fetching' && !options.fetches) continue;
      const count = counts[lane] ?? 1;
      for (let index = 0; index < count; index++) {
        const worker = new FunctionProcess({ endpoint, configuration }, log, lane === 'background');
        this.#processes.push(worker);
        this.#loops.push(this.#work(worker, names));
      }
    }
  }

  /** What was under way stays in flight, and is due at the next start. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#processes.map((worker) => worker.stop()), ...this.#loops]);
  }

  /** What is running now and fails is tried again, and comes no nearer to the dead letters. */
  noteDiskFault(): void {
    this.#diskFaultCount++;
  }

  /** The lane's queues take turns. */
  async #work(worker: FunctionProcess, names: readonly FunctionName[]): Promise<void> {
    while (!this.#isStopped) {
      try {
        let handledCount = 0;
        for (const name of names) if (!this.#isStopped) handledCount += await this.#invoke(worker, name);
        if (handledCount === 0) await sleep(IDLE_MS);
      } catch (error) {
        await this.#pauseAfter(error);
      }
    }
  }

  async #pauseAfter(error: unknown): Promise<void> {
    this.#options.log.error('the queues cannot be read or written', { error });
    await sleep(FAULT_PAUSE_MS);
  }

  async #invoke(worker: FunctionProcess, name: FunctionName): Promise<number> {
    const queue = localQueueName(name);
    // This machine may be slower than Lambda, so a function has until its messages would come again.
    const timeoutSeconds = visibilityTimeoutSeconds(name);
    const taken = this.#messages.receive(queue, FUNCTIONS[name].batchSize, 2 * timeoutSeconds);
    if (taken.length === 0) return 0;
    const records = taken.map((message) => sqsRecord(message, queue));
    const diskFaultsBefore = this.#diskFaultCount;
    const failed = new Set(await worker.invoke(name, records, timeoutSeconds));
    const isExcused = this.#diskFaultCount > diskFaultsBefore;
    // Until the outcome is stored the messages stay hidden, so it must not be dropped.
    while (!this.#isStopped) {
      try {
        this.#settle(queue, taken, failed, isExcused);
        return taken.length;
      } catch (error) {
        await this.#pauseAfter(error);
      }
    }
    return 0;
  }

  #settle(queue: string, taken: readonly StoredMessage[], failed: ReadonlySet<string>, isExcused: boolean): void {
    this.#database.atomically(() => {
      for (const { id, handle, receiveCount } of taken) {
        // After its last delivery a message waits for nothing but its move to the dead letters.
        const delaySeconds =
          receiveCount < MAX_RECEIVE_COUNT ? this.#options.retrySeconds * 2 ** (receiveCount - 1) : 0;
        if (!failed.has(id)) this.#messages.delete(handle);
        else if (isExcused) this.#messages.excuse(handle, this.#options.retrySeconds);
        else this.#messages.handBack(handle, queue, delaySeconds);
      }
    });
  }
}

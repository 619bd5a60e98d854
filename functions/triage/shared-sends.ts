/** Lets tasks that run side by side send their messages in one request: SQS charges by the request. */
import type { Envelope } from '../messages/queues.ts';
import type { Queues } from '../runtime/services.ts';

export class SharedSends {
  readonly #queues: Queues;
  /** The tasks under way that have yet to send. When there is none, what is gathered goes. */
  readonly #busy = new Set<symbol>();
  #gathered: Envelope[] = [];
  #sent = Promise.withResolvers<void>();

  constructor(queues: Queues) {
    this.#queues = queues;
  }

  /** The task's sends end when its messages are sent, and fail if any that went with them may not be. */
  async join(task: (queues: Queues) => Promise<void>): Promise<void> {
    const name = Symbol();
    const send = async (envelopes: readonly Envelope[]): Promise<void> => {
      if (envelopes.length === 0) return;
      const { promise } = this.#sent;
      this.#gathered.push(...envelopes);
      this.#stopWaitingFor(name);
      await promise;
    };
    this.#busy.add(name);
    try {
      await task({ send });
    } finally {
      this.#stopWaitingFor(name);
    }
  }

  #stopWaitingFor(task: symbol): void {
    this.#busy.delete(task);
    if (this.#busy.size > 0 || this.#gathered.length === 0) return;
    this.#sent.resolve(this.#queues.send(this.#gathered));
    this.#gathered = [];
    this.#sent = Promise.withResolvers();
  }
}

/** The whole pipeline in this process: the Lambda handlers, on local S3 and SQS, through the AWS SDK, in virtual time. */
import { paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { S3Bucket } from '../../functions/aws/s3-bucket.ts';
import { sdkServices } from '../../functions/aws/sdk-services.ts';
import type { SqsHandler } from '../../functions/aws/sqs-handler.ts';
import { SqsQueues } from '../../functions/aws/sqs-queues.ts';
import type { Configuration } from '../../functions/settings/configuration.ts';
import type { Bucket, Log, Services } from '../../functions/runtime/services.ts';
import type { Tick } from '../../functions/messages/tick.ts';
import {
  type BucketName,
  FUNCTION_NAMES,
  FUNCTIONS,
  type FunctionName,
  triggersOf,
} from '../../functions/topology/topology.ts';
import { type Emulator, localBucketName, startEmulator } from './emulator.ts';
import { poll, receive } from './event-source.ts';
import { HANDLERS } from './handlers.ts';
import { withPermissions } from './permissions.ts';
import { VirtualTime } from './virtual-time.ts';

export interface LocalPipelineOptions {
  readonly configuration: Configuration;
  readonly log: Log;
  /** Where the virtual clock starts, in `UtcMillis`. By default the present. */
  readonly startTime?: number;
  /** For the order in which queues hand out messages. */
  readonly seed?: number;
  /** Comes between a function and its services, to count its calls or make them fail. */
  readonly intercept?: (name: FunctionName, services: Services) => Services;
}

/** Nothing runs in the background: functions run only within `step`, `drain` and `run`. */
export class LocalPipeline {
  readonly emulator: Emulator;
  readonly time: VirtualTime;
  /** With every permission, on the virtual clock. */
  readonly services: Services;
  readonly #handlers: Readonly<Record<string, SqsHandler>>;

  static async start(options: LocalPipelineOptions): Promise<LocalPipeline> {
    const destinations = options.configuration.destinations.flatMap(({ bucket }) => bucket ?? []);
    const emulator = await startEmulator(destinations, options.seed ?? 1, triggersOf(options.configuration));
    return new LocalPipeline(emulator, options);
  }

  private constructor(emulator: Emulator, { configuration, log, startTime, intercept }: LocalPipelineOptions) {
    this.emulator = emulator;
    this.time = new VirtualTime(
      new SqsQueues(emulator.sqs, (queue) => emulator.queues[queue].url),
      startTime ?? Date.now(),
    );
    const services: Services = {
      ...sdkServices({
        configuration,
        log,
        s3: emulator.s3,
        sqs: emulator.sqs,
        bucketName: localBucketName,
        queueUrl: (queue) => emulator.queues[queue].url,
      }),
      queues: this.time,
      now: () => this.time.now,
    };
    this.services = services;
    this.#handlers = Object.fromEntries(
      FUNCTION_NAMES.map((name) => {
        const permitted = withPermissions(name, services);
        return [name, HANDLERS[name](intercept?.(name, permitted) ?? permitted)];
      }),
    );
  }

  bucket(name: BucketName): Bucket {
    return new S3Bucket(this.emulator.s3, localBucketName(name));
  }

  /** Past 1,000 keys the emulator pages correctly only through lower-case keys of one pattern. */
  async list(name: BucketName, prefix = ''): Promise<string[]> {
    const keys: string[] = [];
    const pages = paginateListObjectsV2(
      { client: this.emulator.s3 },
      { Bucket: localBucketName(name), Prefix: prefix },
    );
    for await (const { Contents = [] } of pages) keys.push(...Contents.flatMap(({ Key }) => Key ?? []));
    return keys;
  }

  /** Sends what the function's schedule would. Nothing ticks by itself. */
  async tick(name: FunctionName): Promise<void> {
    const MessageBody = JSON.stringify({ kind: 'tick' } satisfies Tick);
    await this.emulator.sqs.send(new SendMessageCommand({ QueueUrl: this.emulator.queues[name].url, MessageBody }));
  }

  /** Polls one function's queue once. Gives the number of messages handled. */
  async step(name: FunctionName): Promise<number> {
    return poll(this.emulator.sqs, this.emulator.queues[name], FUNCTIONS[name].batchSize, this.#handlers[name]);
  }

  /** Empties each queue in the pipeline's order, until all are empty. The clock stands still. */
  async drain(): Promise<void> {
    for (let busy = true; busy; ) {
      busy = false;
      for (const name of FUNCTION_NAMES) {
        while ((await this.step(name)) > 0) busy = true;
      }
    }
  }

  /** Drains, and jumps to each delayed message in turn: up to a time, or until there is none. */
  async run(until = Infinity): Promise<void> {
    await this.drain();
    for (let due = this.time.nextDue; due !== undefined && due <= until; due = this.time.nextDue) {
      await this.time.moveTo(due);
      await this.drain();
    }
    if (until < Infinity) await this.time.moveTo(until);
  }

  /** Takes the messages that every attempt failed on. */
  async deadLetters(): Promise<{ queue: FunctionName; body: string }[]> {
    const letters = FUNCTION_NAMES.map(async (queue) => {
      const records = await receive(this.emulator.sqs, this.emulator.queues[queue].deadLetters, Infinity);
      return records.map(({ body }) => ({ queue, body }));
    });
    return (await Promise.all(letters)).flat();
  }

  async close(): Promise<void> {
    await this.emulator.close();
  }
}

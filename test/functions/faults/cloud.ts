/** One schedule's own buckets in a shared emulator, and its messages, which wait here in virtual time. */
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { PurgeQueueCommand } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';
import type { Emulator } from '../../../cli/local/emulator.ts';
import { receive } from '../../../cli/local/event-source.ts';
import { sdkServices } from '../../../functions/aws/sdk-services.ts';
import type { Configuration } from '../../../functions/settings/configuration.ts';
import type { Bucket, Log, Services } from '../../../functions/runtime/services.ts';
import { utcMillis } from '../../../core/geodesy/time.ts';
import {
  BUCKET_NAMES,
  type BucketName,
  FUNCTION_NAMES,
  type QueueName,
  triggersOf,
} from '../../../functions/topology/topology.ts';
import { clientsOver, isSend, sendOf, type Transport, toEmulator, withSend } from './wire.ts';

export interface Letter {
  readonly queue: QueueName;
  readonly record: SQSRecord;
  visibleAt: number;
  receiveCount: number;
}

let cloudCount = 0;

export class Cloud {
  now: number;
  /** What has come out of SQS and has not been taken from here. */
  readonly letters: Letter[] = [];
  /** The paths, as `bucket/key`, of all that was written here, or in the run that this one is compared with. */
  readonly written: Set<string>;
  readonly #emulator: Emulator;
  readonly #configuration: Configuration;
  readonly #name = `cloud${++cloudCount}`;
  readonly #forward: Transport;
  readonly #clients;
  readonly #used = new Set<QueueName>();

  constructor(emulator: Emulator, configuration: Configuration, now: number, written: Iterable<string>) {
    this.written = new Set(written);
    this.now = now;
    this.#emulator = emulator;
    this.#configuration = configuration;
    this.#forward = toEmulator(emulator);
    this.#clients = clientsOver(this.#forward, emulator);
  }

  readonly #bucketName = (bucket: BucketName) => `${this.#name}-${bucket}`;

  async open() {
    const { s3 } = this.#clients;
    for (const bucket of BUCKET_NAMES) await s3.send(new CreateBucketCommand({ Bucket: this.#bucketName(bucket) }));
    for (const [bucket, triggers] of Map.groupBy(triggersOf(this.#configuration), (trigger) => trigger.bucket)) {
      const QueueConfigurations = triggers.map(({ prefix, queue }) => ({
        QueueArn: this.#emulator.queues[queue].arn,
        Events: ['s3:ObjectCreated:*' as const],
        Filter: prefix ? { Key: { FilterRules: [{ Name: 'prefix' as const, Value: prefix }] } } : undefined,
      }));
      const input = { Bucket: this.#bucketName(bucket), NotificationConfiguration: { QueueConfigurations } };
      await s3.send(new PutBucketNotificationConfigurationCommand(input));
    }
  }

  /** To the emulator. Whatever a request puts in a queue is among the letters before the reply comes. */
  readonly transport: Transport = async (request) => {
    if (isSend(request)) {
      const { QueueUrl, Entries } = sendOf(request);
      const undelayed = Entries.map(({ Id, MessageBody }) => ({ Id, MessageBody }));
      const reply = await this.#forward(withSend(request, { QueueUrl, Entries: undelayed }));
      const queue = FUNCTION_NAMES.find((name) => this.#emulator.queues[name].url === QueueUrl)!;
      await this.#collect(queue, (body) => Entries.find(({ MessageBody }) => MessageBody === body)?.DelaySeconds ?? 0);
      return reply;
    }
    if (request.method === 'PUT') this.written.add(decodeURIComponent(request.path.slice(this.#name.length + 2)));
    const reply = await this.#forward(request);
    for (const { bucket, prefix, queue } of request.method === 'PUT' ? triggersOf(this.#configuration) : []) {
      if (request.path.startsWith(`/${this.#bucketName(bucket)}/${prefix}`)) await this.#collect(queue, () => 0);
    }
    return reply;
  };

  async #collect(queue: QueueName, delaySecondsOf: (body: string) => number) {
    this.#used.add(queue);
    const records = await receive(this.#clients.sqs, this.#emulator.queues[queue], Infinity);
    for (const record of records.sort((a, b) => Number(a.body > b.body) - Number(a.body < b.body))) {
      this.letters.push({ queue, record, visibleAt: this.now + 1000 * delaySecondsOf(record.body), receiveCount: 0 });
    }
  }

  services(transport: Transport, log: Log): Services {
    const services = sdkServices({
      ...clientsOver(transport, this.#emulator),
      configuration: this.#configuration,
      log,
      bucketName: this.#bucketName,
      queueUrl: (queue) => this.#emulator.queues[queue].url,
    });
    return {
      ...services,
      bucket: (name) => this.#withoutIdleReads(name, services.bucket(name)),
      now: () => utcMillis(this.now),
    };
  }

  /** Half of all requests would ask for the weather, figures and state of times that these runs never come near. */
  #withoutIdleReads(name: BucketName, bucket: Bucket): Bucket {
    const isIdle = (key: string) => !this.written.has(`${name}/${key}`);
    return {
      get: async (key, versionId) => (isIdle(key) ? undefined : bucket.get(key, versionId)),
      head: async (key) => (isIdle(key) ? undefined : bucket.head(key)),
      stream: bucket.stream.bind(bucket),
      list: bucket.list.bind(bucket),
      put: bucket.put.bind(bucket),
    };
  }

  async close() {
    for (const queue of this.#used) {
      await this.#clients.sqs.send(new PurgeQueueCommand({ QueueUrl: this.#emulator.queues[queue].url }));
    }
  }
}

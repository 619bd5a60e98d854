/** S3 and SQS on this machine: fauxqs on a loopback port, in memory, holding everything that the topology describes. */
import type { AddressInfo } from 'node:net';
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand, type S3Client } from '@aws-sdk/client-s3';
import { CreateQueueCommand, GetQueueAttributesCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { buildApp } from 'fauxqs';
import {
  BUCKET_NAMES,
  FUNCTION_NAMES,
  MAX_RECEIVE_COUNT,
  type QueueName,
  TRIGGERS,
  type Trigger,
  visibilityTimeoutSeconds,
} from '../../functions/topology/topology.ts';
import { localClients } from '../remote/local-clients.ts';
import { localBucketName, localDeadLetterName, localQueueName } from '../remote/local-names.ts';
import { LOOPBACK } from '../http/routes.ts';

export { localBucketName };

/** The emulator's own limit is 11 MiB. */
const LARGEST_OBJECT_BYTES = 2 ** 31;

export interface LocalQueue {
  readonly url: string;
  readonly arn: string;
}

export interface Emulator {
  readonly endpoint: string;
  readonly s3: S3Client;
  readonly sqs: SQSClient;
  readonly queues: Readonly<Record<QueueName, LocalQueue & { readonly deadLetters: LocalQueue }>>;
  close(): Promise<void>;
}

/** The seed fixes the order in which the queues hand out their messages. */
export async function startEmulator(
  extraBuckets: readonly string[],
  seed: number,
  triggers = TRIGGERS,
): Promise<Emulator> {
  const app = buildApp({ logger: false, ordering: { seed } });
  app.removeContentTypeParser('*');
  app.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: LARGEST_OBJECT_BYTES }, (_request, body, done) =>
    done(null, body),
  );
  await app.listen({ host: LOOPBACK, port: 0 });
  const endpoint = `http://${LOOPBACK}:${(app.server.address() as AddressInfo).port}`;

  const { s3, sqs } = localClients(endpoint);
  async function close(): Promise<void> {
    s3.destroy();
    sqs.destroy();
    await app.close();
  }

  try {
    const queues = await createQueues(sqs);
    for (const name of new Set([...BUCKET_NAMES.map(localBucketName), ...extraBuckets])) {
      await s3.send(new CreateBucketCommand({ Bucket: name }));
    }
    await createTriggers(s3, queues, triggers);
    return { endpoint, s3, sqs, queues, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function createQueue(sqs: SQSClient, name: string, attributes: Record<string, string>): Promise<LocalQueue> {
  const { QueueUrl: url = '' } = await sqs.send(new CreateQueueCommand({ QueueName: name, Attributes: attributes }));
  const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl: url, AttributeNames: ['QueueArn'] }));
  return { url, arn: Attributes?.QueueArn ?? '' };
}

async function createQueues(sqs: SQSClient): Promise<Emulator['queues']> {
  const queues = FUNCTION_NAMES.map(async (name) => {
    const deadLetters = await createQueue(sqs, localDeadLetterName(name), {});
    const queue = await createQueue(sqs, localQueueName(name), {
      VisibilityTimeout: String(visibilityTimeoutSeconds(name)),
      RedrivePolicy: JSON.stringify({ deadLetterTargetArn: deadLetters.arn, maxReceiveCount: MAX_RECEIVE_COUNT }),
    });
    return [name, { ...queue, deadLetters }];
  });
  return Object.fromEntries(await Promise.all(queues));
}

async function createTriggers(s3: S3Client, queues: Emulator['queues'], all: readonly Trigger[]): Promise<void> {
  for (const [bucket, triggers] of Map.groupBy(all, (trigger) => trigger.bucket)) {
    const QueueConfigurations = triggers.map(({ prefix, queue }) => ({
      QueueArn: queues[queue].arn,
      Events: ['s3:ObjectCreated:*' as const],
      Filter: prefix ? { Key: { FilterRules: [{ Name: 'prefix' as const, Value: prefix }] } } : undefined,
    }));
    await s3.send(
      new PutBucketNotificationConfigurationCommand({
        Bucket: localBucketName(bucket),
        NotificationConfiguration: { QueueConfigurations },
      }),
    );
  }
}

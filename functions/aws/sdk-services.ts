/** Services from clients of the AWS SDK: the same in Lambda, in the local runner and in the commands. */
import type { S3Client } from '@aws-sdk/client-s3';
import type { SQSClient } from '@aws-sdk/client-sqs';
import { utcMillis } from '../../core/geodesy/time.ts';
import type { Services } from '../runtime/services.ts';
import type { BucketName, QueueName } from '../topology/topology.ts';
import { openRemote } from '../transfer/open-remote.ts';
import { DirectBucket } from './direct-bucket.ts';
import { DirectRequests } from './direct-requests.ts';
import { S3Bucket } from './s3-bucket.ts';
import { environmentSecret } from './secrets.ts';
import { SqsQueues } from './sqs-queues.ts';

export interface SdkServicesOptions extends Pick<Services, 'configuration' | 'log'> {
  readonly s3: S3Client;
  readonly sqs: SQSClient;
  readonly bucketName: (bucket: BucketName) => string;
  readonly queueUrl: (queue: QueueName) => string;
  /** Called once for each region that a destination names. Left out, `s3` serves them all. */
  readonly s3In?: (region: string) => S3Client;
  /** Left out, metrics are dropped. */
  readonly metric?: Services['metric'];
  /** Left out, secrets are environment variables. */
  readonly secret?: Services['secret'];
  /** Left out, every protocol is open, and so are this machine's folders. */
  readonly remote?: Services['remote'];
}

/** On the real clock. To replace it, or the queues, spread the result. */
export function sdkServices(options: SdkServicesOptions): Services {
  const { configuration, log, s3, sqs, bucketName, queueUrl, s3In, metric = (): void => {} } = options;
  const regionalClients = new Map<string, S3Client>();
  const direct = new DirectRequests(s3, 's3');
  const bucket = (name: BucketName): DirectBucket => new DirectBucket(direct, bucketName(name));

  function clientIn(region: string | undefined): S3Client {
    if (region === undefined || !s3In) return s3;
    const client = regionalClients.get(region) ?? s3In(region);
    regionalClients.set(region, client);
    return client;
  }

  return {
    configuration,
    log,
    metric,
    secret: options.secret ?? environmentSecret,
    remote: options.remote ?? openRemote,
    queues: new SqsQueues(sqs, queueUrl, new DirectRequests(sqs, 'sqs')),
    bucket,
    externalBucket: (name, { region, owner } = {}) => new S3Bucket(clientIn(region), name, owner),
    copy: (from, to) => bucket(to.bucket).copyFrom({ ...from, bucket: bucketName(from.bucket) }, to.key),
    readRange: (from, range) => bucket(from.bucket).readRange(from.key, range),
    delete: (at, etag) => bucket(at.bucket).delete(at.key, etag),
    now: () => utcMillis(Date.now()),
  };
}

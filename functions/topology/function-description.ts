/** What each function declares of itself. Its code starts at `functions/<name>/handler.ts`, which exports `handler`. */
import type { Configuration } from '../settings/configuration.ts';
import type { BucketName, QueueName } from './topology.ts';

/**
 * `read` is s3:GetObject, with s3:GetObjectVersion in a versioned bucket, and `write` is s3:PutObject, both under the
 * prefix. `list` is s3:ListBucket on the bucket, without a prefix condition: without that
 * permission S3 answers a read of a missing key with 403 instead of 404. `delete` is s3:DeleteObject with If-Match,
 * which needs `read` too, and in a versioned bucket leaves the version.
 */
export interface Access {
  readonly bucket: BucketName;
  readonly prefix: string;
  readonly actions: readonly ('read' | 'write' | 'delete' | 'list')[];
}

export interface FunctionDescription {
  readonly purpose: string;
  readonly timeoutSeconds: number;
  readonly memoryMb: number;
  /** Of the event source mapping, which must report batch item failures. */
  readonly batchSize: number;
  readonly batchingWindowSeconds?: number;
  readonly maxConcurrency: number;
  readonly access: readonly Access[];
  readonly sends: readonly QueueName[];
  /** Whether it also reads and writes under the prefix of each configured destination that has its own bucket. */
  readonly reachesDestinations?: boolean;
  /** The names of the configured secrets that it may read. */
  readonly secrets?: (configuration: Configuration) => readonly string[];
  /** `s3:ObjectCreated:*` under each of these goes to its queue. */
  readonly triggers?: readonly { readonly bucket: BucketName; readonly prefix: string }[];
  /** Its queue gets a `Tick` this often. */
  readonly everyMinutes?: number;
}

export type Permissions = Pick<FunctionDescription, 'access' | 'sends' | 'reachesDestinations' | 'secrets'>;

export const READ = ['read', 'list'] as const;
export const UPDATE = ['read', 'write', 'list'] as const;

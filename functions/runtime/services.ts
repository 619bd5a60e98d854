/** All that a function may touch. Every call to S3 or SQS passes through these few methods. */
import type { UtcMillis } from '../../core/geodesy/time.ts';
import type { Configuration } from '../settings/configuration.ts';
import type { Envelope } from '../messages/queues.ts';
import type { BucketName } from '../topology/topology.ts';
import type { RemoteOptions, RemotePlace } from './remote.ts';

export interface StoredObject {
  readonly bytes: Uint8Array;
  readonly etag: string;
}

export interface ObjectHead {
  readonly etag: string;
  readonly metadata: Readonly<Record<string, string>>;
}

export interface PutOptions {
  /** The ETag that the object must still have, or `null` if there must be none. Left out, the write is unconditional. */
  readonly replacing?: string | null;
  readonly contentType?: string;
  readonly cacheControl?: string;
  readonly metadata?: Readonly<Record<string, string>>;
}

export interface ListOptions {
  /** A key, or the `next` of the page before. It may be stored. */
  readonly startAfter?: string;
  /** Objects and folders together. S3 gives at most 1,000, and may give fewer although there are more. */
  readonly limit?: number;
  /** Keys that have it after the prefix are rolled up into folders. */
  readonly delimiter?: string;
}

export interface ListedObject {
  readonly key: string;
  readonly etag: string;
  readonly sizeBytes: number;
  readonly modifiedAt: UtcMillis;
}

/** One page, in the order of the keys. */
export interface Listing {
  readonly objects: readonly ListedObject[];
  /** Each with the prefix and the closing delimiter. */
  readonly folders: readonly string[];
  /** The `startAfter` of the next page. The last page has none. */
  readonly next?: string;
}

/** Reads give `undefined` for a missing key. */
export interface Bucket {
  get(key: string, versionId?: string): Promise<StoredObject | undefined>;
  /** It holds a connection until the loop over it ends, at its end or early. */
  stream(key: string, versionId?: string): Promise<AsyncIterable<Uint8Array> | undefined>;
  list(prefix: string, options?: ListOptions): Promise<Listing>;
  head(key: string): Promise<ObjectHead | undefined>;
  /** False if the condition did not hold. */
  put(key: string, bytes: Uint8Array, options?: PutOptions): Promise<boolean>;
}

export interface Queues {
  /** If this fails, any number of the messages may have been sent. */
  send(envelopes: readonly Envelope[]): Promise<void>;
}

export type LogFields = Record<string, unknown>;

export interface Log {
  info(message: string, fields: LogFields): void;
  warn(message: string, fields: LogFields): void;
  error(message: string, fields: LogFields): void;
}

export interface ObjectAddress {
  readonly bucket: BucketName;
  readonly key: string;
}

export interface ByteRange {
  readonly offset: number;
  /** At least 1. */
  readonly length: number;
}

export interface ExternalBucketOptions {
  /** By default the pipeline's own. */
  readonly region?: string;
  /** The account that must own the bucket, or S3 refuses the request. */
  readonly owner?: string;
}

export type MetricUnit = 'Count' | 'Seconds' | 'Milliseconds' | 'Bytes' | 'Percent' | 'None';

/** In CloudWatch a metric has these dimensions, and those of `aws/metrics.ts`. */
export type Metric = (
  name: string,
  value: number,
  unit: MetricUnit,
  dimensions?: Readonly<Record<string, string>>,
) => void;

export interface Services {
  readonly configuration: Configuration;
  readonly queues: Queues;
  readonly log: Log;
  bucket(name: BucketName): Bucket;
  /** A destination's own bucket, by its name in S3. */
  externalBucket(name: string, options?: ExternalBucketOptions): Bucket;
  /** Within S3, of up to 5 GB, and without the source's metadata or tags. False if there is no such source. */
  copy(from: ObjectAddress & { readonly versionId?: string }, to: ObjectAddress): Promise<boolean>;
  /** `undefined` for a missing key. */
  readRange(from: ObjectAddress, range: ByteRange): Promise<Uint8Array | undefined>;
  /** False if the object has gone, or no longer has that ETag. */
  delete(at: ObjectAddress, etag: string): Promise<boolean>;
  /** Connects and logs in. The caller closes it. A deployed stack refuses `file:`. */
  remote(url: string, options?: RemoteOptions): Promise<RemotePlace>;
  /** The text of a secret that the function's description lists. It must reach no log, record or message. */
  secret(name: string): Promise<string>;
  readonly metric: Metric;
  now(): UtcMillis;
}

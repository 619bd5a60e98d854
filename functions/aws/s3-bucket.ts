/** A bucket in S3. See "How to prevent object overwrites with conditional writes" in the S3 user guide. */
import {
  CopyObjectCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  type GetObjectCommandOutput,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { utcMillis } from '../../core/geodesy/time.ts';
import { backOff } from '../runtime/back-off.ts';
import type {
  Bucket,
  ByteRange,
  Listing,
  ListOptions,
  ObjectHead,
  PutOptions,
  StoredObject,
} from '../runtime/services.ts';
import { decodeKey } from './s3-event.ts';

export const DEFAULT_CONTENT_TYPE = 'application/octet-stream';
const BODY_ATTEMPTS = 3;
const CONFLICT_ATTEMPTS = 5;
const CONFLICT_BACKOFF_MS = 20;
/** A missing bucket is a 404 too, but it is a fault and must not pass for an empty one. */
const MISSING_OBJECT = new Set(['NoSuchKey', 'NoSuchVersion', 'NotFound']);
/** After a folder's name, it sorts behind all of the folder's keys. */
const LAST_CHARACTER = '\u{10ffff}';

export interface CopySource {
  readonly bucket: string;
  readonly key: string;
  readonly versionId?: string;
}

export function copySourceText({ bucket, key, versionId }: CopySource): string {
  const path = [bucket, ...key.split('/')].map(encodeURIComponent).join('/');
  return versionId === undefined ? path : `${path}?versionId=${encodeURIComponent(versionId)}`;
}

function statusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}

function isMissingObject(error: unknown): boolean {
  return error instanceof S3ServiceException && MISSING_OBJECT.has(error.name);
}

export class S3Bucket implements Bucket {
  readonly #client: S3Client;
  readonly #address: { readonly Bucket: string; readonly ExpectedBucketOwner?: string };

  constructor(client: S3Client, name: string, owner?: string) {
    this.#client = client;
    this.#address = { Bucket: name, ExpectedBucketOwner: owner };
  }

  get(key: string, versionId?: string): Promise<StoredObject | undefined> {
    return this.#read(key, versionId);
  }

  async readRange(key: string, { offset, length }: ByteRange): Promise<Uint8Array | undefined> {
    return (await this.#read(key, undefined, `bytes=${offset}-${offset + length - 1}`))?.bytes;
  }

  async #read(key: string, versionId?: string, range?: string): Promise<StoredObject | undefined> {
    for (let attempt = 1; ; attempt++) {
      const reply = await this.#open(key, versionId, range);
      try {
        return (
          reply && { bytes: (await reply.Body?.transformToByteArray()) ?? new Uint8Array(), etag: reply.ETag ?? '' }
        );
      } catch (error) {
        // The SDK's own retries end when the headers have come.
        if (attempt === BODY_ATTEMPTS) throw error;
      }
    }
  }

  async stream(key: string, versionId?: string): Promise<AsyncIterable<Uint8Array> | undefined> {
    // Under Node the body is a Readable.
    return (await this.#open(key, versionId))?.Body as AsyncIterable<Uint8Array> | undefined;
  }

  async #open(key: string, versionId?: string, range?: string): Promise<GetObjectCommandOutput | undefined> {
    try {
      return await this.#client.send(
        new GetObjectCommand({ ...this.#address, Key: key, VersionId: versionId, Range: range }),
      );
    } catch (error) {
      if (isMissingObject(error)) return undefined;
      throw error;
    }
  }

  async list(prefix: string, { startAfter, limit, delimiter }: ListOptions = {}): Promise<Listing> {
    const input = { ...this.#address, Prefix: prefix, StartAfter: startAfter, MaxKeys: limit, Delimiter: delimiter };
    // A page may be empty and still not be the last, and then only S3's own token leads on.
    for (let token: string | undefined; ; ) {
      const reply = await this.#client.send(
        new ListObjectsV2Command({ ...input, ContinuationToken: token, EncodingType: 'url' }),
      );
      // A partner's key may hold characters that XML cannot carry.
      const decoded = (key: string): string => (reply.EncodingType === 'url' ? decodeKey(key) : key);
      const objects = (reply.Contents ?? []).map(({ Key = '', ETag = '', Size = 0, LastModified }) => ({
        key: decoded(Key),
        etag: ETag,
        sizeBytes: Size,
        modifiedAt: utcMillis(LastModified?.getTime() ?? 0),
      }));
      const folders = (reply.CommonPrefixes ?? []).map(({ Prefix = '' }) => decoded(Prefix));
      if (!reply.IsTruncated) return { objects, folders };
      const ends = [...objects.map(({ key }) => key), ...folders.map((folder) => folder + LAST_CHARACTER)];
      const next = ends.sort((one, other) => Buffer.compare(Buffer.from(one), Buffer.from(other))).at(-1);
      if (next !== undefined) return { objects, folders, next };
      token = reply.NextContinuationToken;
    }
  }

  /** False if there is no such source. */
  async copyFrom(source: CopySource, key: string): Promise<boolean> {
    const command = new CopyObjectCommand({
      ...this.#address,
      Key: key,
      CopySource: copySourceText(source),
      ContentType: DEFAULT_CONTENT_TYPE,
      MetadataDirective: 'REPLACE',
      // Copying an uploader's tags would need the permissions to read and write tags.
      TaggingDirective: 'REPLACE',
    });
    try {
      await this.#client.send(command);
      return true;
    } catch (error) {
      if (isMissingObject(error)) return false;
      throw error;
    }
  }

  async head(key: string): Promise<ObjectHead | undefined> {
    try {
      const reply = await this.#client.send(new HeadObjectCommand({ ...this.#address, Key: key }));
      return { etag: reply.ETag ?? '', metadata: reply.Metadata ?? {} };
    } catch (error) {
      if (isMissingObject(error)) return undefined;
      throw error;
    }
  }

  /** False if the condition did not hold, or another request came between. */
  async delete(key: string, etag: string): Promise<boolean> {
    try {
      await this.#client.send(new DeleteObjectCommand({ ...this.#address, Key: key, IfMatch: etag }));
      return true;
    } catch (error) {
      if (statusOf(error) === 412 || statusOf(error) === 409 || isMissingObject(error)) return false;
      throw error;
    }
  }

  async put(key: string, bytes: Uint8Array, options: PutOptions = {}): Promise<boolean> {
    const { replacing, contentType, cacheControl, metadata } = options;
    const input = {
      ...this.#address,
      Key: key,
      Body: bytes,
      ContentType: contentType ?? DEFAULT_CONTENT_TYPE,
      CacheControl: cacheControl,
      Metadata: metadata,
      IfMatch: replacing ?? undefined,
      IfNoneMatch: replacing === null ? '*' : undefined,
    };
    for (let attempt = 1; ; attempt++) {
      try {
        await this.#client.send(new PutObjectCommand(input));
        return true;
      } catch (error) {
        // If-Match on an object that has gone is a 404.
        if (statusOf(error) === 412 || (typeof replacing === 'string' && isMissingObject(error))) return false;
        // 409 says that another request was under way, and not which of them won.
        if (statusOf(error) !== 409 || attempt === CONFLICT_ATTEMPTS) throw error;
        await backOff(CONFLICT_BACKOFF_MS, attempt);
      }
    }
  }
}

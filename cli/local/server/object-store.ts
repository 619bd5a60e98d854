/** The server's buckets, with the topology's triggers and expiry. */
import { createHash } from 'node:crypto';
import { createReadStream, openSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { MILLIS_PER_DAY } from '../../../core/geodesy/time.ts';
import {
  BUCKET_NAMES,
  BUCKETS,
  REPLACED_VERSION_DAYS,
  TRIGGERS,
  type Trigger,
} from '../../../functions/topology/topology.ts';
import { localBucketName, localQueueName } from '../../remote/local-names.ts';
import type { Database } from './database.ts';
import { LARGEST_INLINE_BYTES, largeBodyFolder, removeOrphans, writeLargeBody } from './large-bodies.ts';
import type { MessageStore } from './message-store.ts';

const COLUMNS = 'version, bucket, key, etag, sizeBytes, modifiedAt, headers, file';
/** Sorts after every character of a key. */
const LAST_CHARACTER = '\u{10ffff}';

export interface ObjectEntry {
  /** Grows with every write to any bucket. */
  readonly version: number;
  readonly bucket: string;
  readonly key: string;
  readonly etag: string;
  readonly sizeBytes: number;
  readonly modifiedAt: number;
  /** The content type, cache control and metadata, as JSON. */
  readonly headers: string;
  /** Where a large body is. */
  readonly file: string | null;
}

/** A body that is ready to be put under a key. */
export interface Content extends Pick<ObjectEntry, 'etag' | 'sizeBytes' | 'file'> {
  /** Empty if there is a file. */
  readonly bytes: Uint8Array;
}

export interface ObjectPage {
  readonly objects: ObjectEntry[];
  readonly folders: string[];
  /** Where the next page starts, if there is one. */
  readonly next?: string;
}

function notification({ bucket, key, version, sizeBytes, modifiedAt }: ObjectEntry): string {
  const object = { key: encodeURIComponent(key).replaceAll('%2F', '/'), size: sizeBytes, versionId: String(version) };
  const eventTime = new Date(modifiedAt).toISOString();
  return JSON.stringify({
    Records: [{ eventName: 'ObjectCreated:Put', eventTime, s3: { bucket: { name: bucket }, object } }],
  });
}

export class ObjectStore {
  readonly #database: Database;
  readonly #messages: MessageStore;
  readonly #folder: string;
  readonly #triggers: readonly Trigger[];

  constructor(database: Database, messages: MessageStore, stateDir: string, triggers = TRIGGERS) {
    this.#triggers = triggers;
    this.#folder = largeBodyFolder(stateDir);
    this.#database = database;
    this.#messages = messages;
  }

  #triggersAt(bucket: string, key: string): Trigger[] {
    return this.#triggers.filter((one) => localBucketName(one.bucket) === bucket && key.startsWith(one.prefix));
  }

  find(bucket: string, key: string, version?: string): ObjectEntry | undefined {
    const select = `SELECT ${COLUMNS} FROM objects WHERE bucket = ? AND key = ?`;
    return version === undefined
      ? this.#database.all<ObjectEntry>(`${select} AND isCurrent = 1`, bucket, key).at(0)
      : this.#database.all<ObjectEntry>(`${select} AND version = ?`, bucket, key, version).at(0);
  }

  contentOf({ version, etag, sizeBytes, file }: ObjectEntry): Content {
    const [{ body }] = this.#database.all<{ body: Uint8Array }>('SELECT body FROM objects WHERE version = ?', version);
    return { etag, sizeBytes, file, bytes: body };
  }

  /** From the first byte to the last, inclusive. */
  bodyOf(entry: ObjectEntry, first = 0, last = entry.sizeBytes - 1): Uint8Array | Readable {
    if (entry.file === null) return this.contentOf(entry).bytes.subarray(first, last + 1);
    const path = join(this.#folder, entry.file);
    return createReadStream(path, { fd: openSync(path, 'r'), start: first, end: last });
  }

  async prepare(bytes: Uint8Array): Promise<Content> {
    const sizeBytes = bytes.length;
    if (sizeBytes <= LARGEST_INLINE_BYTES)
      return { etag: `"${createHash('md5').update(bytes).digest('hex')}"`, sizeBytes, file: null, bytes };
    const { file, md5 } = await writeLargeBody(this.#folder, bytes);
    return { etag: `"${md5}"`, sizeBytes, file, bytes: new Uint8Array() };
  }

  put(bucket: string, key: string, { etag, sizeBytes, file, bytes }: Content, headers: string): ObjectEntry {
    return this.#database.atomically(() => {
      this.#retire(bucket, key, 'isCurrent = 0');
      const [entry] = this.#database.all<ObjectEntry>(
        `INSERT INTO objects VALUES (NULL, ?, ?, 1, ?, ?, ?, ?, ?, coalesce(?, x'')) RETURNING ${COLUMNS}`,
        bucket,
        key,
        etag,
        sizeBytes,
        Date.now(),
        headers,
        file,
        bytes,
      );
      for (const { queue } of this.#triggersAt(bucket, key))
        this.#messages.send(localQueueName(queue), notification(entry));
      return entry;
    });
  }

  /** A version that is kept is marked with -1 and the time, and expires as in S3. */
  delete(bucket: string, key: string): void {
    this.#retire(bucket, key, 'isCurrent = -1, modifiedAt = unixepoch() * 1000');
  }

  /** A version that a notification names is kept, so that a file replaced before it was read is still there. */
  #retire(bucket: string, key: string, mark: string): void {
    const change = this.#triggersAt(bucket, key).length > 0 ? `UPDATE objects SET ${mark}` : 'DELETE FROM objects';
    this.#database.run(`${change} WHERE bucket = ? AND key = ? AND isCurrent = 1`, bucket, key);
  }

  /** In the order of the keys' bytes, as S3 lists. A folder costs one look-up, however much it holds. */
  list(bucket: string, prefix: string, after: string, limit: number, delimiter: string): ObjectPage {
    const page: ObjectPage = { objects: [], folders: [] };
    for (let cursor = after; ; ) {
      const [entry]: (ObjectEntry | undefined)[] = this.#database.all<ObjectEntry>(
        `SELECT ${COLUMNS} FROM objects WHERE bucket = ?1 AND isCurrent = 1 AND key >= max(?2, ?3) AND key != ?3
         ORDER BY key LIMIT 1`,
        bucket,
        prefix,
        cursor,
      );
      if (!entry?.key.startsWith(prefix)) return page;
      if (page.objects.length + page.folders.length === limit) return { ...page, next: cursor };
      const cut = delimiter ? entry.key.indexOf(delimiter, prefix.length) : -1;
      const folder = cut < 0 ? undefined : entry.key.slice(0, cut + delimiter.length);
      if (folder === undefined) page.objects.push(entry);
      else if (folder !== after) page.folders.push(folder);
      cursor = folder === undefined ? entry.key : `${folder}${LAST_CHARACTER}`;
    }
  }

  /** Oldest first. */
  writtenSince(version: number, limit: number): ObjectEntry[] {
    const sql = `SELECT ${COLUMNS} FROM objects WHERE version > ? ORDER BY version LIMIT ?`;
    return this.#database.all<ObjectEntry>(sql, version, limit);
  }

  expire(now: number): void {
    for (const name of BUCKET_NAMES) {
      for (const { prefix, days } of BUCKETS[name].expiry) {
        this.#database.run(
          'DELETE FROM objects WHERE bucket = ? AND isCurrent = 1 AND key >= ? AND key < ? AND modifiedAt < ?',
          localBucketName(name),
          prefix,
          `${prefix}${LAST_CHARACTER}`,
          now - days * MILLIS_PER_DAY,
        );
      }
    }
    const deletedBefore = now - REPLACED_VERSION_DAYS * MILLIS_PER_DAY;
    this.#database.run('DELETE FROM objects WHERE isCurrent = -1 AND modifiedAt < ?', deletedBefore);
    const named = this.#database.all<{ file: string }>('SELECT file FROM objects WHERE file IS NOT NULL');
    removeOrphans(this.#folder, new Set(named.map(({ file }) => file)), now);
  }
}

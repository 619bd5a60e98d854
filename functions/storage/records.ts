/** JSON records in S3, and the compare-and-swap by which all shared state changes. A `.gz` key is gzipped. */
import { isAscii } from 'node:buffer';
import * as z from 'zod';
import { backOff } from '../runtime/back-off.ts';
import type { Bucket, PutOptions } from '../runtime/services.ts';
import { unzipped, zipped } from './gzip.ts';
import { parseLined } from './lined-json.ts';
import { quickParse } from './quick-parse.ts';

const MAX_ATTEMPTS = 12;
const BACKOFF_STEP_MS = 15;
/** Node keeps a longer text outside the heap, and V8 answers every few of those by collecting the whole heap. */
const HEAP_TEXT_BYTES = 1e6;

/** A stored object is damaged, or was written by a later release. It is never overwritten. */
export class StoredFormatError extends Error {
  override name = 'StoredFormatError';
}

/** Other writers won every attempt. The message comes again later. */
export class ContentionError extends Error {
  override name = 'ContentionError';
}

/** Nearly all records are ASCII, which needs no decoding. */
function textOf(bytes: Uint8Array): string {
  if (!isAscii(bytes)) return new TextDecoder().decode(bytes);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at < buffer.length; at += HEAP_TEXT_BYTES)
    text += buffer.toString('latin1', at, at + HEAP_TEXT_BYTES);
  return text;
}

export function unreadable(key: string, error: unknown): StoredFormatError {
  const reason = error instanceof z.ZodError ? z.prettifyError(error) : String(error);
  return new StoredFormatError(`${key} is damaged or in a format that this release does not know: ${reason}`);
}

function parse<Value>(schema: z.ZodType<Value>, text: string): Value {
  return quickParse(schema, JSON.parse(text));
}

/** For text that is not zipped, whatever the key. */
export function decodeJson<Value>(schema: z.ZodType<Value>, key: string, json: Uint8Array): Value {
  try {
    return parse(schema, textOf(json));
  } catch (error) {
    throw unreadable(key, error);
  }
}

export function decodeRecord<Value>(schema: z.ZodType<Value>, key: string, bytes: Uint8Array): Value {
  if (!key.endsWith('.gz')) return decodeJson(schema, key, bytes);
  try {
    const json = unzipped(bytes);
    const lined = schema instanceof z.ZodObject ? parseLined(schema, json, { text: textOf, parse }) : undefined;
    return (lined as Value | undefined) ?? parse(schema, textOf(json));
  } catch (error) {
    throw unreadable(key, error);
  }
}

function encodeRecord(key: string, json: string): Uint8Array {
  const bytes = Buffer.from(`${json}\n`);
  return key.endsWith('.gz') ? zipped(bytes) : bytes;
}

function recordOptions(key: string): PutOptions {
  return { contentType: key.endsWith('.gz') ? 'application/gzip' : 'application/json' };
}

/**
 * The record that `updateRecord` last left in place. Whoever then finds the very same bytes stored need not decode them
 * again. The value is shared with all who were given it, so they must not alter it outside `updateRecord`.
 */
export class RecordMemory<Value> {
  last: { readonly bytes: Uint8Array; readonly value: Value } | undefined;

  recall(bytes: Uint8Array): RecordMemory<Value>['last'] {
    return this.last && Buffer.compare(this.last.bytes, bytes) === 0 ? this.last : undefined;
  }
}

export async function readRecord<Value>(
  bucket: Bucket,
  key: string,
  schema: z.ZodType<Value>,
  memory?: RecordMemory<Value>,
): Promise<Value | undefined> {
  const stored = await bucket.get(key);
  return stored && (memory?.recall(stored.bytes)?.value ?? decodeRecord(schema, key, stored.bytes));
}

/** For a key that has only one possible content. */
export async function writeRecord(bucket: Bucket, key: string, value: unknown): Promise<void> {
  await bucket.put(key, encodeRecord(key, JSON.stringify(value)), recordOptions(key));
}

/** False if there is one already. */
export function createRecord(bucket: Bucket, key: string, value: unknown): Promise<boolean> {
  return bucket.put(key, encodeRecord(key, JSON.stringify(value)), { ...recordOptions(key), replacing: null });
}

/** Repeats an attempt at a conditional write until it reports that it is done. */
export async function untilWritten(key: string, attempt: () => Promise<boolean>): Promise<void> {
  for (let attempts = 1; !(await attempt()); attempts++) {
    if (attempts === MAX_ATTEMPTS)
      throw new ContentionError(`${key} kept changing during ${attempts} attempts to write it`);
    await backOff(BACKOFF_STEP_MS, attempts);
  }
}

export interface UpdateOptions<Value> extends Pick<PutOptions, 'cacheControl'> {
  readonly memory?: RecordMemory<Value>;
  /** For a large record, in place of its plain JSON. A value that has not changed must give the bytes that it came from. */
  readonly encode?: (value: Value) => Uint8Array;
  /** In place of `decodeRecord` with the schema, for a caller that knows a quicker way to the same value. */
  readonly decode?: (bytes: Uint8Array) => Value;
}

/**
 * Reads, changes and writes a record, starting again if another writer came between. `change` may alter its argument,
 * and returns `undefined` to leave things as they are. Nothing is written if nothing changed. Gives what is now stored.
 */
export async function updateRecord<Value>(
  bucket: Bucket,
  key: string,
  schema: z.ZodType<Value>,
  change: (current: Value | undefined) => Value | undefined | Promise<Value | undefined>,
  { memory, encode, decode = (bytes) => decodeRecord(schema, key, bytes), ...headers }: UpdateOptions<Value> = {},
): Promise<Value | undefined> {
  function plainBytes(value: Value, before: string | undefined, stored: Uint8Array | undefined): Uint8Array {
    const json = JSON.stringify(value);
    return stored && json === before ? stored : encodeRecord(key, json);
  }

  let outcome: Value | undefined;
  await untilWritten(key, async () => {
    const stored = await bucket.get(key);
    const known = stored && memory?.recall(stored.bytes);
    // `change` may alter the value and then fail, or lose to another writer.
    if (memory) memory.last = undefined;
    const current = known?.value ?? (stored && decode(stored.bytes));
    const before = encode ? undefined : JSON.stringify(current);
    outcome = (await change(current)) ?? current;
    if (outcome === undefined) return true;
    const bytes = encode ? encode(outcome) : plainBytes(outcome, before, stored?.bytes);
    if (!stored || Buffer.compare(bytes, stored.bytes) !== 0) {
      const options = { ...recordOptions(key), ...headers, replacing: stored?.etag ?? null };
      if (!(await bucket.put(key, bytes, options))) return false;
    }
    if (memory) memory.last = { bytes, value: outcome };
    return true;
  });
  return outcome;
}

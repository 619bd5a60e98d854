/**
 * JSON whose long lists are written, and read, a line at a time. A large network's edition is hundreds of megabytes:
 * as one text it would be held several times over, and come near the longest string that Node allows.
 *
 *     {"format":1,"entries":[
 *     {…},{…},
 *     {…}
 *     ]}
 */
import { createHash } from 'node:crypto';
import type * as z from 'zod';
import { inGroupsOf } from '../runtime/concurrency.ts';

const ITEMS_PER_LINE = 20;
const NEWLINE = 0x0a;
/** JSON escapes a newline in a string, so only the frame's lines end like this. */
const OPENS_LIST = /"(\w+)":\[$/;

const written = new WeakMap<readonly unknown[], Buffer[]>();

/** The list without its brackets, in pieces that a comma joins. */
function* piecesOf(list: readonly unknown[]): Generator<string> {
  for (const items of inGroupsOf(ITEMS_PER_LINE, list)) yield JSON.stringify(items).slice(1, -1);
}

/** What `digestOf` gives. The text is kept for `linedJson`, so the list must not be altered afterwards. */
export function digestOfList(list: readonly unknown[]): string {
  const pieces = Array.from(piecesOf(list), (piece) => Buffer.from(piece));
  written.set(list, pieces);
  const hash = createHash('sha256').update('[');
  for (const [index, piece] of pieces.entries()) hash.update(index > 0 ? ',' : '').update(piece);
  return hash.update(']').digest('hex');
}

/** The properties of the schema in its order, so that equal records give the same text. */
export function* linedJson(schema: z.ZodObject, record: Readonly<Record<string, unknown>>): Generator<Buffer | string> {
  const names = Object.keys(schema.shape).filter((name) => record[name] !== undefined);
  for (const [index, name] of names.entries()) {
    const value = record[name];
    yield `${index > 0 ? ',' : '{'}"${name}":`;
    if (!Array.isArray(value) || value.length === 0) {
      yield JSON.stringify(value);
      continue;
    }
    let before = '[\n';
    for (const piece of written.get(value) ?? piecesOf(value)) {
      yield* [before, piece];
      before = ',\n';
    }
    written.delete(value);
    yield '\n]';
  }
  yield '}\n';
}

export interface LineReader {
  text(bytes: Buffer): string;
  parse(schema: z.ZodType, text: string): unknown;
}

/** Undefined unless `linedJson` wrote it with a list. A list that the schema does not ask for is not even parsed. */
export function parseLined(schema: z.ZodObject, bytes: Buffer, reader: LineReader): unknown {
  const firstEnd = bytes.indexOf(NEWLINE);
  if (bytes.toString('latin1', Math.max(0, firstEnd - 3), firstEnd) !== '":[') return undefined;
  const lists: Record<string, unknown[]> = {};
  let frame = '';
  let name: string | undefined;
  for (let start = 0, end = firstEnd; end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
    if (name === undefined || bytes[start] === ']'.charCodeAt(0)) {
      const line = reader.text(bytes.subarray(start, end));
      frame += line;
      name = OPENS_LIST.exec(line.slice(-100))?.[1];
    } else if (Object.hasOwn(schema.shape, name)) {
      const line = reader.text(bytes.subarray(start, bytes[end - 1] === ','.charCodeAt(0) ? end - 1 : end));
      const items = reader.parse(schema.shape[name], `[${line}]`);
      (lists[name] ??= []).push(...(items as unknown[]));
    }
  }
  return { ...(reader.parse(schema, frame) as object), ...lists };
}

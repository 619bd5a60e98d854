/** The satellite records of Compact RINEX (Hatanaka 2008). Most of a file's bytes pass through here. */

/* oxlint-disable no-loss-of-precision -- these literals are 64-bit integers in AssemblyScript */

import {
  FIELDS,
  INDICATORS,
  LAYOUT_BYTES,
  LAYOUTS,
  NUMBERS,
  PLACES,
  STATE,
  SYSTEMS,
  TEXT,
  VALUES,
} from './record-memory.as';

const SPACE = 0x20;
const AMPERSAND = 0x26;
const MINUS = 0x2d;
const ZERO = 0x30;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const LETTER_A = 0x41;
const MOST_DIGITS = 16;
const MOST_ORDER = 9;
const NO_ARC = -1;

/** An arc is its order, highest order and indicator, a byte each, and from byte 8 the value and its differences. */
const ARC_BYTES = 8 * (MOST_ORDER + 2);

let linesEnd = 0;

/** The offset in the text after the lines that `decodeLines` took. */
export function takenBytes(): i32 {
  return linesEnd - TEXT;
}

/** A bit for each of 16 bytes that equals `byte`. */
function matches(at: i32, byte: i8): u64 {
  return <u64>i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(byte)));
}

/** The text must end in one. */
export function lineFeedFrom(start: i32): i32 {
  let at = start;
  while (matches(at, <i8>LINE_FEED) === 0) at += 16;
  return at + <i32>ctz(matches(at, <i8>LINE_FEED));
}

function spaces(at: i32): u64 {
  const low = matches(at, <i8>SPACE) | (matches(at + 16, <i8>SPACE) << 16);
  return low | (matches(at + 32, <i8>SPACE) << 32) | (matches(at + 48, <i8>SPACE) << 48);
}

/** One to eight digits, joined in pairs, fours and eights without a branch for each. Negative if any is no digit. */
function digits(at: i32, count: i32): i64 {
  let word = (load<u64>(at) ^ 0x3030303030303030) << (<u64>(64 - 8 * count));
  if (((word + 0x7676767676767676) | word) & 0x8080808080808080) return -1;
  word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
  return <i64>((word * 10000 + (word >> 32)) & 0xffffffff);
}

/** A satellite's arcs follow the number of its last epoch. They end unless that is the one before. */
function arcsOf(satellite: i32, count: i32, epochNumber: i32): i32 {
  let arcs = load<i32>(4 * satellite, PLACES);
  const isNew = arcs === 0;
  if (isNew) {
    arcs = load<i32>(STATE) + 8;
    const end = arcs + count * ARC_BYTES;
    if (end >> 16 >= memory.size()) memory.grow(1);
    store<i32>(STATE, end);
    store<i32>(4 * satellite, arcs, PLACES);
  }
  if (isNew || load<i32>(arcs - 8) !== epochNumber - 1) {
    for (let i = 0; i < count; i++) store<i32>(arcs + i * ARC_BYTES, NO_ARC & 0xff);
  }
  store<i32>(arcs - 8, epochNumber);
  return arcs;
}

/** Applies the field `[at, end)`, which is not empty, to an arc. False if it is damaged. */
function applyField(arc: i32, at: i32, end: i32): bool {
  let order = <i32>load<i8>(arc);
  if (at + 1 < end && load<u8>(at, 1) === AMPERSAND) {
    const highest = <i32>load<u8>(at) - ZERO;
    if (highest < 0 || highest > MOST_ORDER) return false;
    store<i8>(arc, highest, 1);
    order = 0;
    at += 2;
  } else if (order === NO_ARC) {
    return false;
  } else {
    order += <i32>(order < <i32>load<i8>(arc, 1));
  }
  store<i8>(arc, order);

  const isNegative = <i32>(load<u8>(at) === MINUS);
  at += isNegative;
  const count = end - at;
  if (count < 1 || count > MOST_DIGITS) return false;
  let size = digits(count > 8 ? end - 8 : at, min(count, 8));
  if (size < 0) return false;
  if (count > 8) size += 100000000 * digits(at, count - 8);
  if (size < 0) return false;

  let value = <f64>(size * <i64>(1 - 2 * isNegative));
  let difference = arc + 8 * order;
  store<f64>(difference, value, 8);
  for (; difference > arc; difference -= 8) {
    value += load<f64>(difference);
    store<f64>(difference, value);
  }
  return true;
}

/** `applyField` for nearly every field: up to eight digits, of an arc that has reached its highest order of 3. */
function applyUsualField(arc: i32, at: i32, end: i32): bool {
  const isNegative = <i32>(load<u8>(at) === MINUS);
  const count = end - at - isNegative;
  if (load<u16>(arc) !== 0x0303 || <u32>(count - 1) >= 8) return false;
  const size = inline.always(digits(at + isNegative, count));
  if (size < 0) return false;
  const second = load<f64>(arc, 24) + <f64>(<i32>size * (1 - 2 * isNegative));
  const first = load<f64>(arc, 16) + second;
  store<f64>(arc, second, 24);
  store<f64>(arc, first, 16);
  store<f64>(arc, load<f64>(arc, 8) + first, 8);
  return true;
}

/** Writes the wanted values and indicators of the epoch's satellite `index`. False if the line is damaged. */
export function decodeLine(start: i32, end: i32, index: i32, stride: i32, epochNumber: i32, isVersion2: bool): bool {
  const letter = <i32>load<u8>(index, SYSTEMS) - LETTER_A;
  const layout = LAYOUTS + letter * LAYOUT_BYTES;
  const typeCount = <i32>load<u8>(layout);
  const count = <i32>load<u8>(layout, 1);
  if (count === 0) return true;
  const arcs = arcsOf(100 * letter + <i32>load<u8>(index, NUMBERS), count, epochNumber);
  const row = index * stride;

  // Where each field starts. Those that the line stops short of start after its end.
  store<i32>(FIELDS, start);
  let found = 0;
  for (let block = start; block < end && found < typeCount; block += 64) {
    let ahead = inline.always(spaces(block));
    if (end - block < 64) ahead &= ((<u64>1) << (<u64>(end - block))) - 1;
    for (; ahead !== 0; ahead &= ahead - 1) store<i32>(4 * ++found, block + <i32>ctz(ahead) + 1, FIELDS);
  }
  store<i32>(4 * ++found, end + 1, FIELDS);

  // Two flag characters per type end the line.
  const flags = found > typeCount ? load<i32>(4 * typeCount, FIELDS) : end;
  for (let i = 0, arc = arcs; i < count; i++, arc += ARC_BYTES) {
    const type = <i32>load<u8>(layout + i, 2);
    const at = load<i32>(4 * type, FIELDS);
    const fieldEnd = load<i32>(4 * type, FIELDS + 4) - 1;
    let value = 0.0;
    if (type < found && at < fieldEnd) {
      if (!inline.always(applyUsualField(arc, at, fieldEnd)) && !applyField(arc, at, fieldEnd)) return false;
      value = load<f64>(arc, 8);
    } else store<i8>(arc, NO_ARC);
    store<f64>(8 * (row + type), value, VALUES);
    if (flags + 2 * type < end) {
      const flag = <i32>load<u8>(flags + 2 * type);
      if (flag !== SPACE) store<u8>(arc, flag === AMPERSAND ? 0 : flag & 7, 2);
    }
    if (isVersion2 && load<i8>(arc) === NO_ARC) store<u8>(arc, 0, 2);
    store<u8>(row + type, load<u8>(arc, 2), INDICATORS);
  }
  return true;
}

/**
 * Decodes the text as the records from `first` up to `last`, and returns the index that it stopped at. It stops before
 * a line that is unfinished, longer than `longestLine`, damaged, or begins with `epochMark`.
 */
export function decodeLines(
  length: i32,
  first: i32,
  last: i32,
  stride: i32,
  epochNumber: i32,
  isVersion2: bool,
  epochMark: i32,
  longestLine: i32,
): i32 {
  store<u8>(TEXT + length, LINE_FEED);
  let start = TEXT;
  let index = first;
  for (; index < last && <i32>load<u8>(start) !== epochMark; index++) {
    const lineFeed = lineFeedFrom(start);
    if (lineFeed === TEXT + length || lineFeed - start > longestLine) break;
    let end = lineFeed;
    while (end > start && load<u8>(end - 1) === CARRIAGE_RETURN) end--;
    if (!decodeLine(start, end, index, stride, epochNumber, isVersion2)) break;
    start = lineFeed + 1;
  }
  linesEnd = start;
  return index;
}

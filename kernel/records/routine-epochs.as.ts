/**
 * Decodes and selects a run of Compact RINEX epochs at which nothing happens: each is whole, has flag 0, is later on the
 * same day, and is followed by another. Nearly all are such. The first that is not is left to the parser, untouched.
 */
import { decodeLine, lineFeedFrom } from './arcs.as';
import {
  EPOCH_LINE,
  EPOCH_LINE_BYTES,
  IDS,
  LINE_FEEDS,
  MOST_EPOCHS,
  MOST_RECORDS,
  NEXT_LINE,
  NUMBERS,
  RECORD_ENDS,
  RUN,
  SYSTEMS,
  TEXT,
  TIMES,
} from './record-memory.as';
import { selectRecords } from './selection.as';

const SPACE = 0x20;
const AMPERSAND = 0x26;
const POINT = 0x2e;
const ZERO = 0x30;
const GREATER_THAN = 0x3e;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const LETTER_A = 0x41;
const LETTER_G = 0x47;
const LETTER_Z = 0x5a;
/** Columns, from that of the hour. */
const MINUTE = 3;
const SECOND = 6;
const FLAG = 19;

/** Digits after optional spaces, or −1 for anything else, a blank field too. */
function numberAt(start: i32, width: i32): i32 {
  let at = start;
  while (at < start + width - 1 && load<u8>(at) === SPACE) at++;
  let value = 0;
  for (; at < start + width; at++) {
    const digit = u32(load<u8>(at)) - ZERO;
    if (digit > 9) return -1;
    value = 10 * value + digit;
  }
  return value;
}

/** In seconds, or NaN. */
function minuteOfDayS(hourAt: i32): f64 {
  const hour = numberAt(hourAt, 3);
  const minute = numberAt(hourAt + MINUTE, 3);
  return u32(hour) < 24 && u32(minute) < 60 ? f64(3600 * hour + 60 * minute) : NaN;
}

/** NaN unless it has seven decimals, and for a leap second. */
function secondsAt(at: i32): f64 {
  const whole = numberAt(at, 3);
  const decimals = load<u8>(at + 3) === POINT && load<u8>(at + 4) !== SPACE ? numberAt(at + 4, 7) : -1;
  return u32(whole) < 60 && decimals >= 0 ? f64(10_000_000 * whole + decimals) / 1e7 : NaN;
}

function withoutReturns(start: i32, lineFeed: i32): i32 {
  let end = lineFeed;
  while (end > start && load<u8>(end - 1) === CARRIAGE_RETURN) end--;
  return end;
}

/** Makes `NEXT_LINE` from the last epoch line and these changes. False if they touch what comes before the hour. */
function applyChanges(start: i32, end: i32, hourColumn: i32): bool {
  if (end - start <= hourColumn || end - start > EPOCH_LINE_BYTES) return false;
  memory.copy(NEXT_LINE, EPOCH_LINE, EPOCH_LINE_BYTES);
  for (let column = 0; column < end - start; column++) {
    const byte = load<u8>(start + column);
    if (byte === SPACE) continue;
    if (column < hourColumn) return false;
    store<u8>(column, byte === AMPERSAND ? SPACE : byte, NEXT_LINE);
  }
  return true;
}

function readNames(at: i32, count: i32): bool {
  for (let i = 0; i < count; i++, at += 3) {
    const letter = load<u8>(at) === SPACE ? LETTER_G : i32(load<u8>(at));
    const number = numberAt(at + 1, 2);
    if (letter < LETTER_A || letter > LETTER_Z || number < 0) return false;
    store<u8>(i, letter, SYSTEMS);
    store<u8>(i, number, NUMBERS);
  }
  return true;
}

/** Notes where the clock line and `count` records end. False unless they are all there, and another epoch follows. */
function findLines(start: i32, textEnd: i32, count: i32, epochMark: i32, longestLine: i32): bool {
  for (let i = 0; i <= count; i++) {
    const lineFeed = lineFeedFrom(start);
    if (lineFeed >= textEnd - 1 || lineFeed - start > longestLine || i32(load<u8>(start)) === epochMark) return false;
    store<i32>(4 * i, lineFeed, LINE_FEEDS);
    start = lineFeed + 1;
  }
  return load<u8>(start) === SPACE;
}

function isClockLine(start: i32, end: i32): bool {
  let spaces = 0;
  for (let at = start; at < end; at++) spaces += i32(load<u8>(at) === SPACE);
  return spaces <= 1;
}

/** Returns how many records were sound. */
function decodeRecords(count: i32, stride: i32, epochNumber: i32, isVersion2: bool): i32 {
  for (let i = 0; i < count; i++) {
    const start = load<i32>(4 * i, LINE_FEEDS) + 1;
    const end = withoutReturns(start, load<i32>(4 * i + 4, LINE_FEEDS));
    if (!decodeLine(start, end, i, stride, epochNumber, isVersion2)) return i;
  }
  return count;
}

/**
 * Returns the count of epochs, which each are at least `leastStepS` after the last. That of `EPOCH_LINE` has `time` and
 * `epochNumber`. `RUN` gets the lines and the bytes taken, and 1 if the last of them is a damaged record.
 */
export function decodeRoutineEpochs(
  length: i32,
  stride: i32,
  time: f64,
  epochNumber: i32,
  leastStepS: f64,
  isVersion2: bool,
  longestLine: i32,
): i32 {
  const hourColumn = isVersion2 ? 9 : 12;
  const hourAt = NEXT_LINE + hourColumn;
  const epochMark = isVersion2 ? AMPERSAND : GREATER_THAN;
  const dayStart = nearest(time - minuteOfDayS(EPOCH_LINE + hourColumn) - secondsAt(EPOCH_LINE + hourColumn + SECOND));
  const textEnd = TEXT + length;
  store<u8>(textEnd, LINE_FEED);
  let start = TEXT;
  let epochs = 0;
  let lines = 0;
  let isDamaged = false;
  for (let records = 0; epochs < MOST_EPOCHS && records + IDS <= MOST_RECORDS; ) {
    const lineFeed = lineFeedFrom(start);
    if (lineFeed >= textEnd || !applyChanges(start, withoutReturns(start, lineFeed), hourColumn)) break;
    const nextTime = dayStart + minuteOfDayS(hourAt) + secondsAt(hourAt + SECOND);
    const count = numberAt(hourAt + FLAG + 1, 3);
    if (!(nextTime - time >= leastStepS) || count < 1) break;
    if (load<u16>(hourAt + FLAG - 2) !== 0x2020 || load<u8>(hourAt + FLAG) !== ZERO) break;
    if (!readNames(NEXT_LINE + (isVersion2 ? 32 : 41), count)) break;
    if (!findLines(lineFeed + 1, textEnd, count, epochMark, longestLine)) break;
    if (!isClockLine(lineFeed + 1, load<i32>(LINE_FEEDS))) break;

    const sound = decodeRecords(count, stride, epochNumber + epochs + 1, isVersion2);
    isDamaged = sound < count;
    const taken = isDamaged ? sound + 1 : count;
    lines += 2 + taken;
    start = load<i32>(4 * taken, LINE_FEEDS) + 1;
    if (isDamaged) break;
    memory.copy(EPOCH_LINE, NEXT_LINE, EPOCH_LINE_BYTES);
    time = nextTime;
    records = selectRecords(records, count, stride, isVersion2, true);
    store<f64>(8 * epochs, time, TIMES);
    store<i32>(4 * epochs++, records, RECORD_ENDS);
  }
  store<i32>(RUN, lines);
  store<i32>(RUN, start - TEXT, 4);
  store<i32>(RUN, i32(isDamaged), 8);
  return epochs;
}

/**
 * Numbers and times from the rows of a stream. Common spellings are read as bytes; `DecimalMarks` and `DateOrders` read
 * the rest, and decide all that is in doubt.
 */
import { POWERS_OF_TEN } from '../../base/powers-of-ten.ts';
import { calendarTime } from '../text/calendar-time.ts';
import { DateOrders } from './dates.ts';
import { DecimalMarks, MISSING } from './numbers.ts';
import type { ByteRow, RowLayout } from './row-stream.ts';

const [SPACE, PLUS, COMMA, MINUS, POINT, ZERO, COLON, LETTER_T, LETTER_Z] = Buffer.from(' +,-.0:TZ');
const DATE_AND_CLOCK = /^(\d{1,4}([-./])\d\d?\2\d{2,4}) ([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/;
const REMEMBERED_CELLS = 100_000;

/** Negative unless both bytes are digits. */
function twoDigits(bytes: Buffer, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : -1e6;
}

/** Milliseconds of `13:00`, `13:00:00` or `13:00:00.000`, each also with `Z` or `+00:00`. NaN for anything else. */
function clockMs(bytes: Buffer, start: number, cellEnd: number): number {
  let end = cellEnd;
  if (bytes[end - 1] === LETTER_Z) end--;
  else if (bytes[end - 6] === PLUS && bytes[end - 3] === COLON) {
    if (twoDigits(bytes, end - 5) === 0 && twoDigits(bytes, end - 2) === 0) end -= 6;
  }
  if (end - start === 12 && bytes[end - 4] === POINT && bytes[end - 3] === ZERO && twoDigits(bytes, end - 2) === 0) {
    end -= 4;
  }
  const hasSeconds = end - start === 8 && bytes[start + 5] === COLON;
  if ((!hasSeconds && end - start !== 5) || bytes[start + 2] !== COLON) return Number.NaN;
  const hour = twoDigits(bytes, start);
  const minute = twoDigits(bytes, start + 3);
  const second = hasSeconds ? twoDigits(bytes, start + 6) : 0;
  if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return Number.NaN;
  return ((hour * 60 + minute) * 60 + second) * 1000;
}

export class CellStream {
  /** Set by a cell that reads two ways until later rows decide. Its value is NaN, and the row must be read again. */
  undecided = false;
  /** Makes such a cell an error instead: no more rows will come, or can be waited for. */
  mustDecide = false;
  readonly #names: readonly string[];
  readonly #marks: DecimalMarks;
  readonly #orders: DateOrders;
  /** The first number that was read by the other cells' mark. Later ones may yet contradict it. */
  #inferred: [cell: string, column: string, line: number] | undefined;
  #pointIsPresumed = false;
  readonly #midnights = new Map<string, number>();
  #date = -1;
  #midnight = Number.NaN;

  constructor(layout: RowLayout) {
    this.#names = layout.names;
    this.#marks = new DecimalMarks(layout);
    this.#orders = new DateOrders(layout.fileName);
  }

  /** The first cell whose point was taken as a decimal point although no cell showed that it is one. */
  get presumedPoint(): string | undefined {
    return this.#pointIsPresumed && !this.#marks.point ? this.#inferred?.[0] : undefined;
  }

  get anyClock(): boolean {
    return this.#orders.anyClock;
  }

  hasClock(text: string): boolean {
    return text.includes(':') || this.#orders.hasClock(text);
  }

  /** NaN if the cell is empty or a mark for a missing value. */
  number(row: ByteRow, column: number): number {
    const { bytes } = row;
    const end = row.ends[column];
    if (row.starts[column] === end) return Number.NaN;
    const isNegative = bytes[row.starts[column]] === MINUS;
    const start = row.starts[column] + (isNegative ? 1 : 0);
    if (end - start > 15 || end === start) return this.#anyNumber(row, column);
    let digits = 0;
    let markAt = -1;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if (markAt < 0 && at > start && (byte === POINT || byte === COMMA)) markAt = at;
      else return this.#anyNumber(row, column);
    }
    const size = markAt < 0 ? digits : digits / POWERS_OF_TEN[end - markAt - 1];
    const startsWithNines = bytes[start] === ZERO + 9 && bytes[start + 1] === ZERO + 9;
    if (startsWithNines && (isNegative || size >= 9999) && MISSING.test(row.text(column))) return Number.NaN;
    if (markAt >= 0) {
      const marks = this.#marks;
      const isPoint = bytes[markAt] === POINT;
      if (end - markAt === 4 && markAt - start <= 3 && bytes[start] !== ZERO) {
        const isSettled = isPoint
          ? (marks.point || this.#pointIsPresumed) && !marks.comma
          : marks.comma && !marks.point;
        if (!isSettled || !this.#inferred) return this.#anyNumber(row, column);
      } else if (isPoint) marks.point = true;
      else marks.comma = true;
    }
    return isNegative ? -size : size;
  }

  /** `clockColumn` holds the time of day, if that stands apart; otherwise it is −1. */
  time(row: ByteRow, column: number, clockColumn: number): number {
    const { bytes } = row;
    const start = row.starts[column];
    const end = row.ends[column];
    if (end - start >= 10 && bytes[start + 4] === MINUS && bytes[start + 7] === MINUS) {
      const midnight = this.#isoMidnight(bytes, start);
      let clock = Number.NaN;
      if (end - start === 10) {
        if (clockColumn < 0 && !Number.isNaN(midnight)) return midnight;
        if (clockColumn >= 0) clock = clockMs(bytes, row.starts[clockColumn], row.ends[clockColumn]);
      } else if (clockColumn < 0 && (bytes[start + 10] === LETTER_T || bytes[start + 10] === SPACE)) {
        clock = clockMs(bytes, start + 11, end);
      }
      if (!Number.isNaN(midnight + clock)) {
        this.#orders.anyClock = true;
        return midnight + clock;
      }
    }
    return this.timeOfText(
      clockColumn < 0 ? row.text(column) : `${row.text(column)} ${row.text(clockColumn)}`,
      row.line,
    );
  }

  timeOfText(text: string, line: number): number {
    const parts = DATE_AND_CLOCK.exec(text);
    const sinceMidnightMs = parts
      ? ((Number(parts[3]) * 60 + Number(parts[4])) * 60 + Number(parts[5] ?? 0)) * 1000
      : 0;
    const midnight = parts ? this.#midnights.get(parts[1]) : undefined;
    if (midnight !== undefined) return midnight + sinceMidnightMs;
    if (this.#orders.see(text).length > 1 && !this.mustDecide) {
      this.undecided = true;
      return Number.NaN;
    }
    const time = this.#orders.time(text, line);
    if (this.#midnights.size === REMEMBERED_CELLS) this.#midnights.clear();
    if (parts) this.#midnights.set(parts[1], time - sinceMidnightMs);
    return time;
  }

  /** Throws if later rows put a number in doubt that has been read. */
  finish(): void {
    if (!this.#inferred) return;
    // With both marks in evidence, the cell is reported as one that reads two ways.
    this.#marks.point ||= this.#pointIsPresumed && this.#marks.comma;
    this.#marks.value(...this.#inferred);
  }

  #isoMidnight(bytes: Buffer, at: number): number {
    const year = twoDigits(bytes, at) * 100 + twoDigits(bytes, at + 2);
    const month = twoDigits(bytes, at + 5);
    const day = twoDigits(bytes, at + 8);
    if ((year | month | day) < 0) return Number.NaN;
    const date = (year * 100 + month) * 100 + day;
    if (date !== this.#date) this.#midnight = calendarTime(year, month, day) ?? Number.NaN;
    this.#date = date;
    return this.#midnight;
  }

  #anyNumber(row: ByteRow, column: number): number {
    const cell = row.text(column);
    if (MISSING.test(cell.replace('\u2212', '-'))) return Number.NaN;
    const marks = this.#marks;
    if (marks.see(cell)) {
      const isOpen = !marks.point && !marks.comma;
      if (isOpen && !this.mustDecide && !(this.#pointIsPresumed && cell.includes('.'))) {
        this.undecided = true;
        return Number.NaN;
      }
      // First, as a cell that is refused must settle nothing for a reader that goes on.
      const value = marks.value(cell, this.#names[column], row.line);
      this.#pointIsPresumed ||= isOpen;
      this.#inferred ??= [cell, this.#names[column], row.line];
      return value;
    }
    return marks.value(cell, this.#names[column], row.line);
  }
}

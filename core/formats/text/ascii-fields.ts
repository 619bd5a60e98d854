/** Lines and numbers of fixed-column text, read straight from its bytes. */
import { POWERS_OF_TEN } from '../../base/powers-of-ten.ts';
import { type SatelliteId, satelliteId } from '../../model/satellite.ts';

export const LINE_FEED = 10;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** A view of the same memory, without a leading UTF-8 byte-order mark. */
export function textBuffer(bytes: Uint8Array): Buffer {
  const skipped = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  return Buffer.from(bytes.buffer, bytes.byteOffset + skipped, bytes.length - skipped);
}

/** For small files. The last element is what follows the last line break, so it is empty unless a line is unfinished. */
export function textLines(bytes: Uint8Array): string[] {
  return textBuffer(bytes).toString('latin1').split(/\r?\n/);
}

/** Or −1. Over the length of a line, Buffer's own `indexOf` takes longer to call than this takes to search. */
export function nextLineFeed(text: Uint8Array, start: number): number {
  return Uint8Array.prototype.indexOf.call(text, LINE_FEED, start);
}

/** The offset of the next line feed, or the length of the text if there is none. */
export function lineEnd(text: Buffer, start: number): number {
  const end = nextLineFeed(text, start);
  return end < 0 ? text.length : end;
}

/** Counts from 1. Slow: for messages only. */
export function lineNumberAt(text: Buffer, offset: number): number {
  let line = 1;
  for (let end = lineEnd(text, 0); end < Math.min(offset, text.length); end = lineEnd(text, end + 1)) line++;
  return line;
}

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** A Fortran I, F, E or D field. NaN if it is blank or holds anything else. */
export function numberAt(text: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && text[at] <= SPACE) at++;
  const sign = text[at] === MINUS ? -1 : 1;
  if (text[at] === MINUS || text[at] === PLUS) at++;
  let mantissa = 0;
  let digits = 0;
  let power = 0;
  for (; at < end && isDigit(text[at]); at++, digits++) mantissa = mantissa * 10 + (text[at] - ZERO);
  if (at < end && text[at] === POINT) {
    for (at++; at < end && isDigit(text[at]); at++, digits++, power--) mantissa = mantissa * 10 + (text[at] - ZERO);
  }
  if (at < end && (text[at] | 0x21) === 0x65) {
    const exponentSign = text[++at] === MINUS ? -1 : 1;
    if (text[at] === MINUS || text[at] === PLUS) at++;
    if (at >= end || !isDigit(text[at])) return Number.NaN;
    let exponent = 0;
    for (; at < end && isDigit(text[at]); at++) exponent = exponent * 10 + (text[at] - ZERO);
    power += exponentSign * exponent;
  }
  while (at < end && text[at] <= SPACE) at++;
  if (digits === 0 || at < end || Math.abs(power) >= POWERS_OF_TEN.length) return Number.NaN;
  return sign * (power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power]);
}

/** Like `Number`, but NaN for blank text and for anything that is not a finite decimal. */
export function decimal(field: string | undefined): number {
  const value = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(field ?? '') ? Number(field) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** A three-character satellite name, where a blank letter means GPS. Undefined for other constellations. */
export function satelliteAt(text: Uint8Array, start: number): SatelliteId | undefined {
  const tens = text[start + 1] === SPACE ? ZERO : text[start + 1];
  if (!isDigit(tens) || !isDigit(text[start + 2])) return undefined;
  const letter = text[start] === SPACE ? 'G' : String.fromCharCode(text[start]);
  return satelliteId(letter, 10 * (tens - ZERO) + text[start + 2] - ZERO);
}

/** A name such as `G05`. Undefined for other constellations and for anything else. */
export function satelliteNamed(name: string): SatelliteId | undefined {
  return /^[A-Z]\d\d$/.test(name) ? satelliteId(name[0], Number(name.slice(1))) : undefined;
}

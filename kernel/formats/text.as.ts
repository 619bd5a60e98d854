/** Fixed-column text, read as core/formats/text/ascii-fields.ts reads it. */
import { In } from '../base/arrays.as';

export const SPACE: u8 = 0x20;
const LINE_FEED: i8 = 0x0a;
const PLUS: u8 = 0x2b;
const MINUS: u8 = 0x2d;
const POINT: u8 = 0x2e;
const ZERO: u32 = 0x30;
const LETTER_G: u8 = 0x47;

@unmanaged
export class Text {
  bytes: In<u8>;
  powersOfTen: In<f64>;
  /** By character code: the place in `SYSTEMS`, or −1. */
  systems: In<i32>;

  /** The offset of the next line feed, or the length of the text if there is none. */
  lineEnd(start: i32): i32 {
    const bytes = this.bytes;
    let at = start;
    for (; at + 16 <= bytes.length; at += 16) {
      const found = i8x16.bitmask(i8x16.eq(v128.load(bytes.addressOf(at)), i8x16.splat(LINE_FEED)));
      if (found !== 0) return at + ctz(found);
    }
    while (at < bytes.length && bytes[at] !== u8(LINE_FEED)) at++;
    return at;
  }

  /** Over 9 for anything else. */
  @inline digitAt(at: i32): u32 {
    return u32(this.bytes[at]) - ZERO;
  }

  /** Where the blanks from `start` on end. */
  pastBlanks(start: i32, end: i32): i32 {
    let at = start;
    while (at < end && this.bytes[at] <= SPACE) at++;
    return at;
  }

  /** A Fortran I, F, E or D field. NaN if it is blank or holds anything else. */
  numberAt(start: i32, end: i32): f64 {
    const bytes = this.bytes;
    let at = this.pastBlanks(start, end);
    if (at >= end) return NaN;
    const sign = bytes[at] === MINUS ? -1.0 : 1.0;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    let mantissa = 0.0;
    let digits = 0;
    let power = 0.0;
    for (; at < end && this.digitAt(at) <= 9; at++, digits++) mantissa = mantissa * 10 + this.digitAt(at);
    if (at < end && bytes[at] === POINT)
      for (at++; at < end && this.digitAt(at) <= 9; at++, digits++, power--)
        mantissa = mantissa * 10 + this.digitAt(at);
    if (at < end && (bytes[at] | 0x21) === 0x65) {
      const exponentSign = bytes[++at] === MINUS ? -1.0 : 1.0;
      if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
      if (at >= end || this.digitAt(at) > 9) return NaN;
      let exponent = 0.0;
      for (; at < end && this.digitAt(at) <= 9; at++) exponent = exponent * 10 + this.digitAt(at);
      power += exponentSign * exponent;
    }
    if (digits === 0 || this.pastBlanks(at, end) < end || abs(power) >= this.powersOfTen.length) return NaN;
    const scale = this.powersOfTen[i32(abs(power))];
    return sign * (power < 0 ? mantissa / scale : mantissa * scale);
  }

  /** A three-character name, where a blank letter means GPS. −1 for other constellations. */
  satelliteAt(start: i32): i32 {
    if (start + 3 > this.bytes.length) return -1;
    const system = this.systems[this.bytes[start] === SPACE ? LETTER_G : this.bytes[start]];
    const tens = this.bytes[start + 1] === SPACE ? 0 : this.digitAt(start + 1);
    const number = i32(10 * tens + this.digitAt(start + 2));
    return system < 0 || tens > 9 || this.digitAt(start + 2) > 9 || number < 1 || number > 63
      ? -1
      : 64 * system + number;
  }
}

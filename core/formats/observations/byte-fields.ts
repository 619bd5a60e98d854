/** Numbers in fixed columns, read from bytes without making strings. */
import { POWERS_OF_TEN } from '../../base/powers-of-ten.ts';

export const SPACE = 0x20;
export const AMPERSAND = 0x26;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const GREATER_THAN = 0x3e;

/** The decimal number in `[start, end)` times 10^`decimals`: 0 if the field is blank, NaN if it is no number. */
export function scaledDecimal(bytes: Uint8Array, start: number, end: number, decimals: number): number {
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  if (at >= end) return 0;
  const negative = bytes[at] === MINUS;
  if (negative) at++;
  let value = 0;
  let point = -1;
  for (; at < end; at++) {
    const byte = bytes[at];
    if (byte >= ZERO && byte <= ZERO + 9) value = value * 10 + (byte - ZERO);
    else if (byte === POINT && point < 0) point = at;
    else break;
  }
  const shift = point < 0 ? decimals : decimals - (at - point - 1);
  if (!isBlank(bytes, at, end)) return Number.NaN;
  if (negative) value = 0 - value;
  return shift >= 0 ? value * POWERS_OF_TEN[shift] : value / POWERS_OF_TEN[-shift];
}

/** Digits after optional spaces: 0 if the field is blank, −1 if it holds anything else. */
export function unsignedInteger(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  let value = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (!(digit >= 0 && digit <= 9)) return -1;
    value = value * 10 + digit;
  }
  return value;
}

export function isBlank(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== SPACE) return false;
  return true;
}

/** The satellite records of clock RINEX, in a piece of whole lines. */
import { COUNT_WIDTH, EPOCH_WIDTH, SHORTEST_RECORD } from '../../core/formats/products/clock-rinex/layout';
import { In, Out } from '../base/arrays.as';
import { SPACE, Text } from './text.as';

/** The first two letters of a line, as a little-endian number. */
const SATELLITE_RECORD: u16 = 0x5341;
const DISCONTINUITY_RECORD: u16 = 0x5244;

/** Places in `MARKS` of core/formats/products/clock-rinex/records.ts. */
const EPOCH = 0;
const BREAK = 1;
const TOO_SHORT = 2;
const END = 3;

function typeAt(text: Text, start: i32, end: i32): u16 {
  return end - start >= 2 ? load<u16>(text.bytes.addressOf(start)) : 0;
}

/** Version 3.04 widened the name from 4 to 9 characters. The record itself shows which it has. */
function epochOffset(text: Text, start: i32): i32 {
  return start + (text.digitAt(start + 8) <= 9 ? 8 : 13);
}

function haveSameEpoch(text: Text, one: i32, other: i32): bool {
  const a = text.bytes.addressOf(one);
  const b = text.bytes.addressOf(other);
  const rest = EPOCH_WIDTH - 16;
  return !v128.any_true(
    v128.or(v128.xor(v128.load(a), v128.load(b)), v128.xor(v128.load(a + rest), v128.load(b + rest))),
  );
}

/**
 * Marks each satellite record whose epoch differs from the one before, the lines that are out of the ordinary, and last
 * where it stopped. A mark is its kind, its line's offset and that of the line's epoch. Returns their count.
 */
export function markClockLines(text: Text, marks: Out<i32>): i32 {
  let count = 0;
  let start = 0;
  for (let end = 0, latest = -1; start < text.bytes.length && 3 * (count + 2) <= marks.length; start = end + 1) {
    end = text.lineEnd(start);
    const type = typeAt(text, start, end);
    if (type !== SATELLITE_RECORD && type !== DISCONTINUITY_RECORD) continue;
    const kind = type === DISCONTINUITY_RECORD ? BREAK : end - start < SHORTEST_RECORD ? TOO_SHORT : EPOCH;
    const epoch = epochOffset(text, start);
    if (kind === EPOCH && latest >= 0 && haveSameEpoch(text, latest, epoch)) continue;
    if (kind === EPOCH) latest = epoch;
    marks[3 * count] = kind;
    marks[3 * count + 1] = start;
    marks[3 * count + 2] = epoch;
    count++;
  }
  marks[3 * count] = END;
  marks[3 * count + 1] = min(start, text.bytes.length);
  return count + 1;
}

/** By record. A clock that is no number is NaN. */
@unmanaged
export class ClockColumns {
  offsets: Out<i32>;
  epochs: Out<i32>;
  satellites: Out<i32>;
  clocksS: Out<f64>;
}

/** A run is three numbers: where its lines start and end, and one that stands for its epoch. Returns the count of records. */
export function readClockRuns(text: Text, runs: In<i32>, columns: ClockColumns): i32 {
  let count = 0;
  for (let run = 0; run < runs.length; run += 3) {
    for (let start = runs[run], end = 0; start < runs[run + 1]; start = end + 1) {
      end = text.lineEnd(start);
      if (typeAt(text, start, end) !== SATELLITE_RECORD || end - start < SHORTEST_RECORD) continue;
      const satellite = text.satelliteAt(start + 3);
      if (satellite < 0) continue;
      const from = text.pastBlanks(epochOffset(text, start) + EPOCH_WIDTH + COUNT_WIDTH, end);
      let to = from;
      while (to < end && text.bytes[to] > SPACE) to++;
      columns.offsets[count] = start;
      columns.epochs[count] = runs[run + 2];
      columns.satellites[count] = satellite;
      columns.clocksS[count] = text.numberAt(from, to);
      count++;
    }
  }
  return count;
}

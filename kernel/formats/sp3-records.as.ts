/** The position records of SP3. Velocity and correlation records are passed over. Columns count from 0. */
import { In, Out, zeros } from '../base/arrays.as';
import { Text } from './text.as';

const POSITION_RECORD: u8 = 0x50;
const BAD_CLOCK_US = 999_999.0;
/** Navigation satellites lie between 23,000 and 33,000 km from the geocentre. The bad values 0 and 999999 do not. */
const LEAST_RADIUS_KM = 15_000.0;
const GREATEST_RADIUS_KM = 50_000.0;

/** Places in `FAULTS` of core/formats/products/sp3/records.ts. */
const SOUND = -1;
const BAD_POSITION = 0;
const BAD_CLOCK = 1;
const NO_EPOCH_LINE = 2;
const REPEATED = 3;

@unmanaged
export class Sp3Body {
  text: Text;
  /** By epoch. */
  starts: In<i32>;
  ends: In<i32>;
  /** As the header has it. */
  satelliteCount: i32;
  /** Three numbers for each flag: its column, its letter and its bit. */
  flagFields: In<i32>;
}

/** By a satellite's place, and then by epoch. */
@unmanaged
export class Sp3Columns {
  positionsM: Out<f64>;
  clocksS: Out<f64>;
  flags: Out<u8>;
}

/** Numbers the satellites from 1 as they appear. Returns the count of their records. */
export function findSp3Satellites(body: Sp3Body, places: Out<i32>): i32 {
  const text = body.text;
  let count = 0;
  for (let epoch = 0, found = 0; epoch < body.starts.length; epoch++) {
    for (let start = body.starts[epoch]; start < body.ends[epoch]; start = text.lineEnd(start) + 1) {
      const satellite = text.bytes[start] === POSITION_RECORD ? text.satelliteAt(start + 1) : -1;
      if (satellite < 0) continue;
      if (places[satellite] === 0) places[satellite] = ++found;
      count++;
    }
  }
  return count;
}

function readPosition(body: Sp3Body, start: i32, end: i32, columns: Sp3Columns, row: i32): i32 {
  const text = body.text;
  if (end - start < 46) return BAD_POSITION;
  const xKm = text.numberAt(start + 4, start + 18);
  const yKm = text.numberAt(start + 18, start + 32);
  const zKm = text.numberAt(start + 32, start + 46);
  const radiusKm = sqrt(xKm * xKm + yKm * yKm + zKm * zKm);
  if (isNaN(radiusKm)) return BAD_POSITION;
  if (radiusKm > LEAST_RADIUS_KM && radiusKm < GREATEST_RADIUS_KM) {
    columns.positionsM[3 * row] = xKm * 1000;
    columns.positionsM[3 * row + 1] = yKm * 1000;
    columns.positionsM[3 * row + 2] = zKm * 1000;
  }
  const clockUs = end - start >= 60 ? text.numberAt(start + 46, start + 60) : NaN;
  if (abs(clockUs) < BAD_CLOCK_US) columns.clocksS[row] = clockUs / 1e6;
  const fields = body.flagFields;
  for (let i = 0; i < fields.length; i += 3)
    if (start + fields[i] < end && i32(text.bytes[start + fields[i]]) === fields[i + 1])
      columns.flags[row] |= u8(fields[i + 2]);
  const clockEnd = min(end, start + 60);
  return isNaN(clockUs) && text.pastBlanks(start + 46, clockEnd) < clockEnd ? BAD_CLOCK : SOUND;
}

/** Returns the count of faults. Each is two entries of `faults`: its line's offset and its kind. */
export function readSp3Records(body: Sp3Body, places: In<i32>, columns: Sp3Columns, faults: Out<i32>): i32 {
  const text = body.text;
  const lastEpochOf = zeros<i32>(places.length).fill(-1);
  columns.positionsM.fill(NaN);
  columns.clocksS.fill(NaN);
  let faultCount = 0;
  for (let epoch = 0; epoch < body.starts.length; epoch++) {
    let fault = SOUND;
    for (
      let start = body.starts[epoch], end = 0, records = 0;
      start < body.ends[epoch] && fault !== NO_EPOCH_LINE;
      start = end + 1
    ) {
      end = text.lineEnd(start);
      if (text.bytes[start] !== POSITION_RECORD) continue;
      records++;
      const satellite = text.satelliteAt(start + 1);
      if (satellite < 0) continue;
      const row = (places[satellite] - 1) * body.starts.length + epoch;
      if (lastEpochOf[satellite] !== epoch) fault = readPosition(body, start, end, columns, row);
      else fault = records > body.satelliteCount ? NO_EPOCH_LINE : REPEATED;
      lastEpochOf[satellite] = epoch;
      if (fault === SOUND) continue;
      faults[2 * faultCount] = start;
      faults[2 * faultCount + 1] = fault;
      faultCount++;
      if (fault !== REPEATED) continue;
      for (let axis = 0; axis < 3; axis++) columns.positionsM[3 * row + axis] = NaN;
      columns.clocksS[row] = NaN;
    }
  }
  return faultCount;
}

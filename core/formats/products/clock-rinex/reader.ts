/** Reads the satellite clocks of clock RINEX 2.00 to 3.04: Ray, Gurtner and Coleman (2017). */
import { InputError } from '../../../base/errors.ts';
import { formatGps, type GpsSeconds, gpsSeconds } from '../../../geodesy/time.ts';
import { ANY_SYSTEM } from '../../../model/constellations.ts';
import type { ClockTable, TabulatedClock } from '../../../model/products.ts';
import { SATELLITE_ID_LIMIT, type SatelliteId } from '../../../model/satellite.ts';
import {
  isDigit,
  LINE_FEED,
  lineEnd,
  lineNumberAt,
  numberAt,
  satelliteAt,
  textBuffer,
} from '../../text/ascii-fields.ts';
import type { ProductReading } from '../../../model/product-reading.ts';
import { DamageLog } from '../../text/damage-log.ts';
import { parseEpoch, type ToGpsTime, timeSystemConversion } from '../../text/epoch-fields.ts';
import { readWideLanes } from './wide-lanes.ts';

export interface ClockOptions {
  /** Keep only the epochs at multiples of this in GPS time. All are kept by default. */
  readonly intervalS?: number;
}

const [A, D, R, S] = Buffer.from('ADRS');
const SPACE = 32;
const EPOCH_WIDTH = 26;
const COUNT_WIDTH = 3;
const SHORTEST_RECORD = 59;

interface ClockHeader {
  readonly agency: string;
  readonly toGpsTime: ToGpsTime;
  readonly bodyStart: number;
  readonly text: string;
}

function readHeader(text: Buffer, fileName: string): ClockHeader {
  const endLabel = text.indexOf('END OF HEADER');
  if (endLabel < 0) throw new InputError(fileName, 'the file is cut short inside its header');
  const header = text.toString('latin1', 0, endLabel);
  const version = Number.parseFloat(header);
  if (!(version >= 2 && version < 4)) throw new InputError(fileName, 'only clock RINEX 2 and 3 are read', 1);
  const field = (label: string): string | undefined =>
    new RegExp(`^(.{60,65})${label}`, 'm').exec(header)?.[1].slice(0, 60);
  return {
    agency: field('ANALYSIS CENTER')?.slice(0, 3).trim() ?? '',
    toGpsTime: timeSystemConversion(field('TIME SYSTEM ID')?.trim() || 'GPS', fileName),
    bodyStart: lineEnd(text, endLabel) + 1,
    text: header,
  };
}

/** Version 3.04 widened the name from 4 to 9 characters. The record itself shows which it has. */
function epochOffset(text: Buffer, start: number): number {
  return start + (isDigit(text[start + 8]) ? 8 : 13);
}

function indexOrEnd(text: Buffer, word: string, from: number): number {
  const index = text.indexOf(word, from);
  return index < 0 ? text.length : index;
}

function isSatelliteRecord(text: Buffer, start: number): boolean {
  return text[start] === A && text[start + 1] === S;
}

/** Collects the records of one file, which may come in any order. */
class ClockRecords {
  /** By epoch, then by satellite. */
  readonly rows = new Map<number, Float64Array>();
  readonly breaks: { satellite: SatelliteId; time: GpsSeconds }[] = [];
  /** The offset of each satellite record whose epoch differs from the one before, kept or not. */
  readonly epochStarts: number[] = [];
  /** Those with a jump at an unknown time. */
  readonly untrusted = new Set<SatelliteId>();
  /** 1 for each satellite that has a clock. */
  readonly hasClock = new Uint8Array(SATELLITE_ID_LIMIT);
  private readonly text: Buffer;
  private readonly view: DataView;
  private readonly header: ClockHeader;
  private readonly log: DamageLog;

  constructor(text: Buffer, header: ClockHeader, log: DamageLog) {
    this.text = text;
    this.view = new DataView(text.buffer, text.byteOffset, text.length);
    this.header = header;
    this.log = log;
  }

  /** An epoch is parsed only when its bytes differ from the previous record's. */
  scan(bodyEnd: number, intervalS: number | undefined): void {
    const { text } = this;
    let row: Float64Array | undefined;
    /** The latest epoch's first record and its last so far, and how far apart they were in the epoch before. */
    let [first, last, reach] = [-1, -1, 0];
    let nextBreak = -1;
    for (let start = this.header.bodyStart, end = 0; start < bodyEnd; start = end + 1) {
      end = lineEnd(text, start);
      if (text[start] === D && text[start + 1] === R) this.addBreak(start);
      if (!isSatelliteRecord(text, start)) continue;
      if (end - start < SHORTEST_RECORD) {
        this.skip(start, 'the satellite clock record is too short', 'the record');
        continue;
      }
      if (first < 0 || !this.haveSameEpoch(first, start)) {
        [first, reach] = [start, last - first];
        row = this.rowFor(start, intervalS);
        if (nextBreak < start) nextBreak = indexOrEnd(text, 'DR', start);
        // Nine epochs in ten are not kept, and each is nearly always as long as the one before.
        const leap = start + reach;
        if (!row && leap < Math.min(nextBreak, bodyEnd) && this.isRecordOfEpoch(leap, first)) {
          start = leap;
          end = lineEnd(text, leap);
        }
      }
      last = start;
      if (row) this.addClock(row, start, epochOffset(text, start) + EPOCH_WIDTH + COUNT_WIDTH, end);
    }
  }

  private isRecordOfEpoch(start: number, first: number): boolean {
    const { text } = this;
    const isWhole = text[start - 1] === LINE_FEED && lineEnd(text, start) - start >= SHORTEST_RECORD;
    return isWhole && isSatelliteRecord(text, start) && this.haveSameEpoch(first, start);
  }

  /** Their 26 bytes are compared as numbers: ASCII text never spells a NaN. */
  private haveSameEpoch(one: number, other: number): boolean {
    const { text, view } = this;
    const a = epochOffset(text, one);
    const b = epochOffset(text, other);
    return (
      view.getFloat64(a + 16) === view.getFloat64(b + 16) &&
      view.getFloat64(a + 8) === view.getFloat64(b + 8) &&
      view.getFloat64(a) === view.getFloat64(b) &&
      view.getUint16(a + 24) === view.getUint16(b + 24)
    );
  }

  private timeOf(start: number, lost: string): GpsSeconds | undefined {
    const epoch = epochOffset(this.text, start);
    const reading = parseEpoch(this.text.toString('latin1', epoch, epoch + EPOCH_WIDTH));
    return reading === undefined ? this.skip(start, 'the epoch is not a date', lost) : this.header.toGpsTime(reading);
  }

  private rowFor(start: number, intervalS: number | undefined): Float64Array | undefined {
    const time = this.timeOf(start, 'each record with that epoch');
    if (time === undefined) return undefined;
    this.epochStarts.push(start);
    if (intervalS !== undefined && time % intervalS !== 0) return undefined;
    if (!this.rows.has(time)) this.rows.set(time, new Float64Array(SATELLITE_ID_LIMIT).fill(Number.NaN));
    return this.rows.get(time);
  }

  private addClock(row: Float64Array, start: number, valuesStart: number, end: number): void {
    const { text } = this;
    const satellite = satelliteAt(text, start + 3);
    if (satellite === undefined) return;
    let from = valuesStart;
    while (from < end && text[from] === SPACE) from++;
    let to = from;
    while (to < end && text[to] > SPACE) to++;
    const clockS = numberAt(text, from, to);
    if (Number.isNaN(clockS)) this.skip(start, 'the clock is not a number', 'the record');
    // A real clock is within milliseconds; 0.999999999999 s is SP3's bad value carried over.
    if (!(Math.abs(clockS) < 0.999)) return;
    row[satellite] = clockS;
    this.hasClock[satellite] = 1;
  }

  private addBreak(start: number): void {
    const satellite = this.text[start + 6] === SPACE ? satelliteAt(this.text, start + 3) : undefined;
    if (satellite === undefined) return;
    const time = this.timeOf(start, 'the clock that jumps then');
    if (time === undefined) this.untrusted.add(satellite);
    else this.breaks.push({ satellite, time });
  }

  private skip(offset: number, reason: string, lost: string): undefined {
    return this.log.skip(() => lineNumberAt(this.text, offset), reason, lost);
  }
}

function tabulate({ rows, hasClock, breaks, untrusted }: ClockRecords): Pick<ClockTable, 'epochs' | 'satellites'> {
  const ordered = [...rows].sort(([a], [b]) => a - b);
  const epochs = Float64Array.from(ordered, ([time]) => time);
  const orderedRows = ordered.map(([, row]) => row);
  const satellites = new Map<SatelliteId, TabulatedClock>();
  for (let satellite = 0; satellite < SATELLITE_ID_LIMIT; satellite++) {
    if (hasClock[satellite] === 0 || untrusted.has(satellite)) continue;
    const clocksS = new Float64Array(epochs.length);
    for (let i = 0; i < epochs.length; i++) clocksS[i] = orderedRows[i][satellite];
    satellites.set(satellite, { clocksS });
  }
  for (const { satellite, time } of breaks) {
    const clock = satellites.get(satellite);
    const next = epochs.findIndex((epoch, i) => epoch >= time && !Number.isNaN(clock?.clocksS[i]));
    if (!clock || next < 0) continue;
    const marks = clock.breaks ?? new Uint8Array(epochs.length);
    marks[next] = 1;
    satellites.set(satellite, { ...clock, breaks: marks });
  }
  return { epochs, satellites };
}

/** The format has no end mark. A last line without a line break is whole if it has all the values that it announces. */
function isWholeLine(line: string): boolean {
  if (line.trim() === '') return true;
  const fields = line.trim().split(/\s+/);
  const valueCount = /^[A-Z]{2} /.test(line) ? 9 + Math.min(2, Number(fields[8])) : fields.length;
  return fields.length >= valueCount && /[ED][+-]\d\d$/i.test(line.trimEnd());
}

/** A cut between lines shows when the last epoch lists the same satellites as the one before but stops well short. */
function stopsInsideEpoch(text: Buffer, epochStarts: number[]): boolean {
  if (epochStarts.length < 2) return false;
  const [previousStart, lastStart] = epochStarts.slice(-2);
  const names = (start: number, end: number): string[] => text.toString('latin1', start, end).match(/^AS .../gm) ?? [];
  const [previous, last] = [names(previousStart, lastStart), names(lastStart, text.length)];
  return last.length < previous.length - 1 && last.every((name, i) => name === previous[i]);
}

export function readClockRinex(
  bytes: Uint8Array,
  fileName: string,
  { intervalS }: ClockOptions = {},
): ProductReading<ClockTable> {
  const text = textBuffer(bytes);
  const header = readHeader(text, fileName);
  const lastLineStart = text.lastIndexOf(LINE_FEED) + 1;
  const endsWhole = isWholeLine(text.toString('latin1', lastLineStart));
  const log = new DamageLog(fileName);
  const phaseBiases = readWideLanes(header.text, log);
  const records = new ClockRecords(text, header, log);
  records.scan(endsWhole ? text.length : lastLineStart, intervalS);
  const complete = endsWhole && !stopsInsideEpoch(text, records.epochStarts);
  if (records.epochStarts.length === 0) {
    const reason = complete ? 'there are no satellite clocks (AS records) in it' : 'the file is cut short';
    throw log.refusal(reason);
  }
  if (records.rows.size === 0) {
    throw new InputError(fileName, `none of its epochs is a multiple of ${intervalS} s in GPS time`);
  }
  const table = tabulate(records);
  if (table.satellites.size === 0) throw log.refusal(`there is no ${ANY_SYSTEM} clock in it`);
  const last = formatGps(gpsSeconds(table.epochs[table.epochs.length - 1]));
  if (!complete) log.remark(`the file is cut short: its clocks are read up to ${last}`);
  return {
    content: { agency: header.agency, ...table, ...(phaseBiases && { phaseBiases }) },
    complete,
    warnings: log.warnings,
  };
}

/** Reads the satellite clocks of clock RINEX 2.00 to 3.04: Ray, Gurtner and Coleman (2017). */
import { InputError } from '../../../base/errors.ts';
import { formatGps, gpsSeconds } from '../../../geodesy/time.ts';
import { ANY_SYSTEM } from '../../../model/constellations.ts';
import type { ClockTable } from '../../../model/products.ts';
import { LINE_FEED, lineEnd, textBuffer } from '../../text/ascii-fields.ts';
import type { ProductReading } from '../../../model/product-reading.ts';
import { DamageLog } from '../../text/damage-log.ts';
import { type ToGpsTime, timeSystemConversion } from '../../text/epoch-fields.ts';
import { ClockRecords } from './records.ts';
import { readWideLanes } from './wide-lanes.ts';

export interface ClockOptions {
  /** Keep only the epochs at multiples of this in GPS time. All are kept by default. */
  readonly intervalS?: number;
}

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
  const records = new ClockRecords(text, header.toGpsTime, log, intervalS);
  records.scan(header.bodyStart, endsWhole ? text.length : lastLineStart);
  const complete = endsWhole && !stopsInsideEpoch(text, records.epochStarts);
  if (records.epochStarts.length === 0) {
    const reason = complete ? 'there are no satellite clocks (AS records) in it' : 'the file is cut short';
    throw log.refusal(reason);
  }
  if (records.keptCount === 0) {
    throw new InputError(fileName, `none of its epochs is a multiple of ${intervalS} s in GPS time`);
  }
  const table = records.tabulate();
  if (table.satellites.size === 0) throw log.refusal(`there is no ${ANY_SYSTEM} clock in it`);
  const last = formatGps(gpsSeconds(table.epochs[table.epochs.length - 1]));
  if (!complete) log.remark(`the file is cut short: its clocks are read up to ${last}`);
  return {
    content: { agency: header.agency, ...table, ...(phaseBiases && { phaseBiases }) },
    complete,
    warnings: log.warnings,
  };
}

/** Reads SP3 a to d: Hilla (2016), The Extended Standard Product 3 Orbit Format (SP3-d). */
import { InputError } from '../../../base/errors.ts';
import { formatGps, gpsSeconds } from '../../../geodesy/time.ts';
import { ANY_SYSTEM, CONSTELLATIONS, SYSTEMS } from '../../../model/constellations.ts';
import type { OrbitTable, TabulatedOrbit } from '../../../model/products.ts';
import { type SatelliteId, systemOf } from '../../../model/satellite.ts';
import { LINE_FEED, lineEnd, textBuffer } from '../../text/ascii-fields.ts';
import type { ProductReading } from '../../../model/product-reading.ts';
import { DamageLog } from '../../text/damage-log.ts';
import { readEpochBlocks, withoutOpeningGap } from './epochs.ts';
import { readSp3Header } from './header.ts';
import { readOrbits } from './records.ts';

const POSITION_RECORD = 'P'.charCodeAt(0);

/** The offset of every epoch line, and last the offset at which the records end. */
function epochBounds(text: Buffer, bodyStart: number, bodyEnd: number): number[] {
  const bounds: number[] = [];
  for (let at = bodyStart; at >= 0 && at < bodyEnd; at = text.indexOf('*', at + 1)) {
    if (text[at - 1] === LINE_FEED) bounds.push(at);
  }
  return [...bounds, bodyEnd];
}

function finishedRecordCount(text: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at = lineEnd(text, at) + 1) {
    if (text[at] === POSITION_RECORD && lineEnd(text, at) < text.length) count++;
  }
  return count;
}

/** Some producers fill the clock column with zeros for a constellation that has no clocks. Returns the warnings. */
function dropPlaceholderClocks(satellites: ReadonlyMap<SatelliteId, TabulatedOrbit>): string[] {
  const warnings: string[] = [];
  for (const system of SYSTEMS) {
    const clocks = [...satellites].filter(([id]) => systemOf(id) === system).map(([, { clocksS }]) => clocksS);
    const hasValues = clocks.some((clocksS) => clocksS.some((clockS) => Math.abs(clockS) > 0));
    if (hasValues || !clocks.some((clocksS) => clocksS.includes(0))) continue;
    for (const clocksS of clocks) clocksS.fill(Number.NaN);
    warnings.push(`the ${CONSTELLATIONS[system].name} clocks are all zero, and are taken as missing`);
  }
  return warnings;
}

export function readSp3(bytes: Uint8Array, fileName: string): ProductReading<OrbitTable> {
  const text = textBuffer(bytes);
  const header = readSp3Header(text, fileName);
  const endMark = text.indexOf('EOF', header.bodyStart);
  const bounds = epochBounds(text, header.bodyStart, endMark < 0 ? text.length : endMark);
  const lastEpochCut =
    endMark < 0 && finishedRecordCount(text, bounds[bounds.length - 2], text.length) < header.satelliteCount;
  if (lastEpochCut) bounds.pop();
  if (bounds.length < 2) throw new InputError(fileName, 'the file is cut short inside its first epoch');

  const log = new DamageLog(fileName);
  const listedCount = bounds.length - 1;
  const sound = readEpochBlocks(text, bounds, header, log);
  const blocks = sound.length < header.epochCount ? withoutOpeningGap(sound, log) : sound;
  const epochs = Float64Array.from(blocks, ({ time }) => time);
  const satellites = readOrbits(text, blocks, header, log);
  if (satellites.size === 0) throw log.refusal(`there is no ${ANY_SYSTEM} satellite in it`);
  if (![...satellites.values()].some(({ positionsM }) => positionsM.some(Number.isFinite)) && log.warnings.length > 0) {
    throw log.refusal('none of its positions can be read');
  }
  const warnings = [...log.warnings, ...dropPlaceholderClocks(satellites)];

  const complete = endMark >= 0 || (!lastEpochCut && listedCount >= header.epochCount);
  if (!complete) {
    const last = formatGps(gpsSeconds(epochs[epochs.length - 1]));
    warnings.push(`the file is cut short: ${epochs.length} of ${header.epochCount} epochs are complete, up to ${last}`);
  } else if (listedCount !== header.epochCount) {
    warnings.push(`the header announces ${header.epochCount} epochs but the file has ${listedCount}`);
  }
  if (endMark >= 0 && text.includes('\n* ', endMark)) warnings.push('the epochs after the EOF line are ignored');
  return { content: { agency: header.agency, frame: header.frame, epochs, satellites }, complete, warnings };
}

/** Indexes an ANTEX 1.x file without parsing its patterns: Rothacher and Schmid (2010). */
import { InputError } from '../../../base/errors.ts';
import { LINE_FEED, lineEnd, lineNumberAt, satelliteNamed, textBuffer } from '../../text/ascii-fields.ts';
import type { GpsSpan } from '../../../geodesy/time.ts';
import { CONSTELLATIONS, SYSTEMS } from '../../../model/constellations.ts';
import type { ProductReading } from '../../../model/product-reading.ts';
import { satelliteName } from '../../../model/satellite.ts';
import { DamageError, DamageLog } from '../../text/damage-log.ts';
import { parseEpoch } from '../../text/epoch-fields.ts';
import { LABEL_COLUMN } from './antenna.ts';
import { type AntennaKey, canonicalAntennaType, IndexedCatalogue } from './catalogue.ts';

const [START, END, TYPE, DAZI, FREQUENCY, VALID_FROM, VALID_UNTIL] = [
  'START OF ANTENNA',
  'END OF ANTENNA',
  'TYPE / SERIAL NO',
  'DAZI',
  'START OF FREQUENCY',
  'VALID FROM',
  'VALID UNTIL',
].map((label) => Buffer.from(label));

/** The start of the next line with this label, or -1. The same words inside a comment do not count. */
function findLine(text: Buffer, label: Buffer, from: number): number {
  for (let at = text.indexOf(label, from); at >= 0; at = text.indexOf(label, at + 1)) {
    if (at - text.lastIndexOf(LINE_FEED, at) > LABEL_COLUMN) return text.lastIndexOf(LINE_FEED, at) + 1;
  }
  return -1;
}

function labelledField(text: Buffer, label: Buffer): string | undefined {
  const start = findLine(text, label, 0);
  return start < 0 ? undefined : text.toString('latin1', start, start + LABEL_COLUMN);
}

function checkHeader(header: string, fileName: string): void {
  const version = Number.parseFloat(header);
  if (!(version >= 1 && version < 2)) throw new InputError(fileName, 'only ANTEX version 1 is read', 1);
  const calibration = /^(.).{59}PCV TYPE \/ REFANT/m.exec(header)?.[1];
  if (calibration === 'A') return;
  throw new InputError(
    fileName,
    calibration === 'R'
      ? 'its calibrations are relative; use absolute ones, such as the IGS file that the orbits were made with'
      : 'the header does not say that the calibrations are absolute (PCV TYPE / REFANT)',
  );
}

function keyOf(block: Buffer, fail: (reason: string) => never): AntennaKey | 'other-constellation' {
  const names = labelledField(block, TYPE) ?? fail('there is no TYPE / SERIAL NO line');
  const [type, serial, vehicle] = [names.slice(0, 20), names.slice(20, 40).trim(), names.slice(40, 50).trim()];
  if (serial === '') return { type: canonicalAntennaType(type) };
  const isSatellite =
    /^[A-Z]\d\d$/.test(serial) &&
    (vehicle !== '' || SYSTEMS.some((system) => type.startsWith(CONSTELLATIONS[system].antexType)));
  if (!isSatellite) return { type: canonicalAntennaType(type), serial };
  const satellite = satelliteNamed(serial);
  if (satellite === undefined) return 'other-constellation';
  const preamble = block.subarray(0, findLine(block, FREQUENCY, 0));
  const [validFrom, validUntil] = [VALID_FROM, VALID_UNTIL].map((label) => {
    const field = labelledField(preamble, label);
    return field === undefined ? undefined : (parseEpoch(field) ?? fail(`${label.toString()} is not a date`));
  });
  return { type: type.trim(), satellite, validFrom, validUntil };
}

function lacksAzimuthRows(block: Buffer): boolean {
  const row = block.indexOf('   NOAZI');
  if (row < 0) return false;
  const next = lineEnd(block, row) + 1;
  const isLastRow = block.toString('latin1', next, lineEnd(block, next)).includes('END OF FREQUENCY');
  return isLastRow && Number(labelledField(block.subarray(0, row), DAZI)) > 0;
}

/** The catalogue keeps a view of `bytes`. With `used`, damage to satellites of other times is not looked for. */
export function readAntex(bytes: Uint8Array, fileName: string, used?: GpsSpan): ProductReading<IndexedCatalogue> {
  const text = textBuffer(bytes);
  let start = findLine(text, START, 0);
  if (start < 0) throw new InputError(fileName, 'the file is cut short before its first antenna');
  checkHeader(text.toString('latin1', 0, start), fileName);

  const keys: AntennaKey[] = [];
  const blocks: Buffer[] = [];
  const log = new DamageLog(fileName);
  const withoutAzimuths: string[] = [];
  let complete = true;
  const fail = (reason: string): never => {
    throw new DamageError(reason);
  };
  while (start >= 0) {
    const next = findLine(text, START, lineEnd(text, start));
    const block = text.subarray(start, next < 0 ? text.length : next);
    const end = block.lastIndexOf(END);
    if (next < 0) {
      complete = end >= 0 && (block.at(-1) === LINE_FEED || lineEnd(block, end) === block.length);
      if (end < 0) break;
    }
    try {
      const key = end < 0 ? fail('there is no END OF ANTENNA line') : keyOf(block, fail);
      if (key !== 'other-constellation') {
        keys.push(key);
        blocks.push(block);
        if (key.satellite === undefined && lacksAzimuthRows(block)) withoutAzimuths.push(key.type);
      }
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      log.skip(lineNumberAt.bind(undefined, text, start), error.message, 'the antenna');
    }
    start = next;
  }

  const catalogue = new IndexedCatalogue(keys, (index) => blocks[index], fileName);
  // Type means are most of a file, and one that is damaged is named by the station that needs it.
  for (const [index, { satellite, serial, validFrom = -Infinity, validUntil = Infinity }] of keys.entries()) {
    if (used && (validFrom > used.end || validUntil < used.start)) continue;
    const name = satellite === undefined ? serial : satelliteName(satellite);
    const fault = name === undefined ? undefined : catalogue.fault(index);
    if (fault) log.fault(`${fault.reason}; the calibration of ${name} is left out`);
  }
  if (!complete) log.remark(`the file is cut short after ${keys.length} usable antennas`);
  if (withoutAzimuths.length > 0) {
    const which = `${withoutAzimuths.length}, first "${withoutAzimuths[0]}"`;
    log.remark(`antennas with a DAZI but no rows by azimuth (${which}) are modelled by their NOAZI rows`);
  }
  if (keys.length === 0) throw log.refusal('there is no usable antenna in it');
  return { content: catalogue, complete, warnings: log.warnings };
}

/** Writes COST-716 version 2.2a. */
import { POWERS_OF_TEN } from '../../../base/powers-of-ten.ts';
import { MILLIS_PER_DAY, type UtcMillis } from '../../../geodesy/time.ts';
import { asciiText, fourCharacterCode } from '../../text/ascii-text.ts';
import { CONSTELLATIONS } from '../../../model/constellations.ts';
import {
  type DelaySeries,
  type ProcessingFlags,
  positiveAngleDeg,
  type SeriesSample,
  type SlantDelay,
  slantsThatFit,
} from '../../../model/delay-series.ts';
import { FieldWriter } from '../../text/field-writer.ts';
import {
  BLOCK_END,
  BLOCK_START,
  FIELDS,
  FORMAT_VERSION,
  HEADER_BITS,
  MISSING_WORD,
  MONTHS,
  type NumberField,
  SAMPLE_BITS,
  SAMPLES_PER_BLOCK,
  UNKNOWN_SATELLITE_COUNT,
} from './layout.ts';

const HEADER_FLAGS = Object.keys(HEADER_BITS) as (keyof typeof HEADER_BITS)[];
const TEXT_WIDTH = 20;
/** With the gap that follows a text. */
const TEXT_PITCH = 25;

/** ASCII with LF line ends. A series without samples is left out. */
export function writeCost716(allSeries: readonly DelaySeries[]): string {
  return new TextDecoder().decode(cost716Bytes(allSeries));
}

export function cost716Bytes(allSeries: readonly DelaySeries[]): Uint8Array {
  const out = new FieldWriter();
  endLine(out, BLOCK_END);
  for (const series of allSeries)
    for (const samples of splitIntoBlocks(series.samples)) writeBlock(out, series, samples);
  return out.bytes;
}

function writeBlock(out: FieldWriter, { site, processing }: DelaySeries, samples: readonly SeriesSample[]): void {
  const status = processing.operational ? 'OPER' : 'TEST';
  for (const text of [`${BLOCK_START} ${FORMAT_VERSION}`, processing.project ?? 'E-GVAP', status])
    out.text(fieldText(text), TEXT_PITCH);
  endLine(out);
  writeSite(out, site);
  out.text(date(samples[0].time), TEXT_PITCH);
  endLine(out, date(processing.processedAt));
  writeProcessing(out, processing);
  out.number(samples.length, 4);
  endLine(out);
  for (const sample of samples) writeSample(out, sample);
  endLine(out, BLOCK_END);
}

/** A data line has no date and not every reader rolls over at midnight, so a block stays within one day. */
function splitIntoBlocks(samples: readonly SeriesSample[]): SeriesSample[][] {
  const dayOf = (sample: SeriesSample): number => Math.floor(sample.time / MILLIS_PER_DAY);
  const blocks: SeriesSample[][] = [];
  for (const sample of samples) {
    const block = blocks.at(-1);
    if (block && block.length < SAMPLES_PER_BLOCK && dayOf(block[0]) === dayOf(sample)) block.push(sample);
    else blocks.push([sample]);
  }
  return blocks;
}

function writeSite(out: FieldWriter, site: DelaySeries['site']): void {
  const code = fourCharacterCode(site.code);
  const domesNumber = /^\d{5}[A-Z]\d{3}$/.test(site.domesNumber ?? '') ? site.domesNumber : 'XXXXXXXXX';
  out.text(`${code} ${domesNumber}`, TEXT_PITCH);
  endLine(out, asciiText(site.name ?? '', 60) || code);
  writeTexts(out, withoutBlockStart(fieldText(site.receiverType)), fieldText(site.antennaType));
  number(out, site.latitudeDeg, FIELDS.latitude);
  number(out, positiveAngleDeg(site.longitudeDeg, FIELDS.longitude.decimals), FIELDS.longitude);
  number(out, site.heightAboveEllipsoidM, FIELDS.height);
  number(out, site.heightAboveGeoidM, FIELDS.height);
  number(out, site.antennaAboveMarkerM, FIELDS.height);
  endLine(out);
}

function writeProcessing(out: FieldWriter, processing: DelaySeries['processing']): void {
  const centre = `${fourCharacterCode(processing.solutionCode)} ${processing.centreName ?? ''}`;
  writeTexts(
    out,
    ...[centre, processing.software, processing.orbitSource, processing.metSource ?? 'NONE'].map(fieldText),
  );
  number(out, processing.sampleIntervalMinutes, FIELDS.minutes);
  number(out, processing.updateIntervalMinutes, FIELDS.minutes);
  number(out, processing.windowMinutes, FIELDS.minutes);
  endLine(out);
  endLine(out, hexadecimal(headerWord(processing.flags)));
}

/** A receiver's name begins a line, where it must not pass for the start of a block. */
function withoutBlockStart(line: string): string {
  return line.startsWith(BLOCK_START) ? line.replace('-', '_') : line;
}

function writeSample(out: FieldWriter, sample: SeriesSample): void {
  const time = new Date(sample.time);
  out.number(time.getUTCHours(), 3);
  out.number(time.getUTCMinutes(), 3);
  out.number(time.getUTCSeconds(), 3);
  out.text(' ');
  out.text(hexadecimal(sampleWord(sample)));
  number(out, sample.ztd?.valueM, FIELDS.delay);
  number(out, sample.ztd?.sigmaM, FIELDS.delay);
  number(out, sample.wetDelayM, FIELDS.delay);
  number(out, sample.waterVapourKgPerM2, FIELDS.weather);
  number(out, sample.pressureHpa, FIELDS.weather);
  number(out, sample.temperatureK, FIELDS.weather);
  number(out, sample.relativeHumidityPercent, FIELDS.weather);
  number(out, sample.gradientNorth?.valueM, FIELDS.gradient);
  number(out, sample.gradientEast?.valueM, FIELDS.gradient);
  number(out, sample.gradientNorth?.sigmaM, FIELDS.gradientError);
  number(out, sample.gradientEast?.sigmaM, FIELDS.gradientError);
  number(out, sample.electronContentTecu, FIELDS.electronContent);
  endLine(out);
  const slants = slantsThatFit(sample);
  out.number(slants.length, 4);
  endLine(out);
  for (const slant of slants) writeSlant(out, slant);
}

function writeSlant(out: FieldWriter, slant: SlantDelay): void {
  out.text(slant.satellite.replace(/[^A-Z0-9]/g, '').slice(0, 4), 4);
  number(out, slant.valueM, FIELDS.delay);
  number(out, slant.sigmaM, FIELDS.delay);
  number(out, positiveAngleDeg(slant.azimuthDeg, FIELDS.azimuth.decimals), FIELDS.azimuth);
  number(out, slant.elevationDeg, FIELDS.elevation);
  endLine(out);
}

function headerWord(flags: ProcessingFlags | undefined): number {
  if (flags === undefined) return MISSING_WORD;
  let word = 0;
  for (const name of HEADER_FLAGS) if (flags[name]) word |= HEADER_BITS[name];
  for (const system of flags.systems) word |= CONSTELLATIONS[system].flagBit;
  return word;
}

function sampleWord({ poor, satelliteCount, metObserved }: SeriesSample): number {
  if (poor === undefined && satelliteCount === undefined && metObserved === undefined) return MISSING_WORD;
  const count =
    satelliteCount !== undefined && satelliteCount >= 0
      ? Math.min(satelliteCount, UNKNOWN_SATELLITE_COUNT - 1)
      : UNKNOWN_SATELLITE_COUNT;
  return count | (metObserved ? SAMPLE_BITS.metObserved : 0) | (poor ? SAMPLE_BITS.poor : 0);
}

/** Rounds in one step from the record's unit, as BUFR does, so that the two formats never differ in the last digit. */
function number(out: FieldWriter, value: number | undefined, field: NumberField): void {
  const { width, decimals } = field;
  const steps = Math.round((value ?? Number.NaN) * POWERS_OF_TEN[field.powerOfTen + decimals]);
  const rounded = steps / POWERS_OF_TEN[decimals];
  const fits = rounded >= field.minimum && rounded <= field.maximum;
  out.number(fits ? steps : Math.round(field.missing * POWERS_OF_TEN[decimals]), width, decimals);
}

function hexadecimal(word: number): string {
  return word.toString(16).toUpperCase().padStart(8, '0');
}

function fieldText(text: string | undefined): string {
  return asciiText(text ?? '', TEXT_WIDTH) || 'UNKNOWN';
}

function writeTexts(out: FieldWriter, ...texts: string[]): void {
  for (let i = 0; i < texts.length; i++) out.text(texts[i], i < texts.length - 1 ? TEXT_PITCH : TEXT_WIDTH);
  endLine(out);
}

function endLine(out: FieldWriter, text?: string): void {
  if (text) out.text(text);
  out.text('\n');
}

/** `01-FEB-2021 03:00:00` */
function date(time: UtcMillis): string {
  const iso = new Date(time).toISOString();
  return `${iso.slice(8, 10)}-${MONTHS[Number(iso.slice(5, 7)) - 1]}-${iso.slice(0, 4)} ${iso.slice(11, 19)}`;
}

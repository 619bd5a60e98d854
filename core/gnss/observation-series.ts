/** Building, cutting and joining observation series. */
import { formatGps, type GpsSpan, gpsSeconds } from '../geodesy/time.ts';
import { CLOCK_PAIR, PAIR_INDEX_LIMIT, type PairIndex } from '../model/constellations.ts';
import type { ObservationSeries, StationHeader, StationObservations } from '../model/observations.ts';
import { SATELLITE_ID_LIMIT } from '../model/satellite.ts';

/** Receivers with a free-running clock tag their epochs up to this far off the second. */
export const TAG_TOLERANCE_S = 0.005;
/** The tolerance, widened by more than the rounding of a tag so that exactly 5 ms is inside. */
const TAG_REACH_S = TAG_TOLERANCE_S + 1e-6;

const LARGEST_BLOCK = 8192;
/** Enough for a day of all constellations at 30 s. */
const MOST_SPARE_BLOCKS = 20;

const RECORD_COLUMNS = [
  'satellite',
  'pair',
  'code1M',
  'code2M',
  'phase1Cycles',
  'phase2Cycles',
  'attributes',
  'lossOfLock',
  'strength1DbHz',
  'strength2DbHz',
] as const;
export type RecordColumns = Required<Pick<ObservationSeries, (typeof RECORD_COLUMNS)[number]>>;
/** One row of an `ObservationSeries`. */
export type ObservationRecord = Record<Exclude<keyof RecordColumns, 'pair'>, number> & { pair?: PairIndex };

export function pairAt(series: ObservationSeries, record: number): PairIndex {
  return series.pair ? series.pair[record] : CLOCK_PAIR;
}

export function withPairColumn(series: ObservationSeries): Required<ObservationSeries> {
  return { ...series, pair: series.pair ?? new Uint8Array(series.satellite.length) };
}

/** Packs the letters of code 1, code 2, phase 1 and phase 2, such as `'CWCW'`. */
export function packAttributes(letters: string): number {
  return [0, 1, 2, 3].reduce((packed, i) => packed | (letters.charCodeAt(i) << (8 * i)), 0);
}

export function allocateRecords(count: number): RecordColumns {
  return {
    satellite: new Uint16Array(count),
    pair: new Uint8Array(count),
    code1M: new Float64Array(count),
    code2M: new Float64Array(count),
    phase1Cycles: new Float64Array(count),
    phase2Cycles: new Float64Array(count),
    attributes: new Uint32Array(count),
    lossOfLock: new Uint8Array(count),
    strength1DbHz: new Uint8Array(count),
    strength2DbHz: new Uint8Array(count),
  };
}

/** Columns that lie `strideBytes` apart in a buffer, in the order of `allocateRecords`. */
export function viewColumns(buffer: ArrayBuffer, offset: number, strideBytes: number, count: number): RecordColumns {
  type ColumnClass = new (buffer: ArrayBuffer, offset: number, length: number) => RecordColumns[keyof RecordColumns];
  const columns = allocateRecords(0);
  const views = Object.entries(columns).map(([name, { constructor }], i) => [
    name,
    new (constructor as ColumnClass)(buffer, offset + i * strideBytes, count),
  ]);
  return Object.assign(columns, Object.fromEntries(views) as RecordColumns);
}

function viewRecords(columns: RecordColumns, start: number, end: number): RecordColumns {
  return Object.fromEntries(RECORD_COLUMNS.map((name) => [name, columns[name].subarray(start, end)])) as RecordColumns;
}

function copyRecords(from: RecordColumns, to: RecordColumns, start: number, count: number): void {
  for (let i = 0, at = start; i < count; i++, at++) {
    to.satellite[at] = from.satellite[i];
    to.pair[at] = from.pair[i];
    to.code1M[at] = from.code1M[i];
    to.code2M[at] = from.code2M[i];
    to.phase1Cycles[at] = from.phase1Cycles[i];
    to.phase2Cycles[at] = from.phase2Cycles[i];
    to.attributes[at] = from.attributes[i];
    to.lossOfLock[at] = from.lossOfLock[i];
    to.strength1DbHz[at] = from.strength1DbHz[i];
    to.strength2DbHz[at] = from.strength2DbHz[i];
  }
}

/** Left by earlier builders. New memory costs page faults, and brings the next full collection nearer. */
const spareBlocks: RecordColumns[] = [];

/** Call `addEpoch` with increasing times, each followed by its records. An epoch without records is left out. */
export class SeriesBuilder {
  private readonly epochs: number[] = [];
  private readonly firstRecord: number[] = [];
  /** Records are kept in blocks and joined once, which touches half the memory that doubling one array does. */
  private readonly fullBlocks: { columns: RecordColumns; count: number }[] = [];
  /** What `build` last gave, which further records follow. */
  private built = allocateRecords(0);
  private columns = this.built;
  private countInBlock = 0;
  private count = 0;
  private time = Number.NEGATIVE_INFINITY;
  private epochIsEmpty = true;

  addEpoch(time: number): void {
    if (!(time > this.time)) throw new RangeError('Epochs must be added in increasing order');
    this.time = time;
    this.epochIsEmpty = true;
  }

  /** The record is copied, so the caller may reuse it. */
  addRecord(record: ObservationRecord): void {
    const i = this.takeRoom(1);
    const { columns } = this;
    columns.satellite[i] = record.satellite;
    columns.pair[i] = record.pair ?? CLOCK_PAIR;
    columns.code1M[i] = record.code1M;
    columns.code2M[i] = record.code2M;
    columns.phase1Cycles[i] = record.phase1Cycles;
    columns.phase2Cycles[i] = record.phase2Cycles;
    columns.attributes[i] = record.attributes;
    columns.lossOfLock[i] = record.lossOfLock;
    columns.strength1DbHz[i] = record.strength1DbHz;
    columns.strength2DbHz[i] = record.strength2DbHz;
  }

  /** The first `count` of these, at most one for each satellite, which are copied too. */
  addRecords(from: RecordColumns, count: number): void {
    if (count === 0) return;
    const start = this.takeRoom(count);
    copyRecords(from, this.columns, start, count);
  }

  /** Whole epochs, at `times` plus `offsetS`. The records of each end at its place in `ends`. */
  addEpochs(times: Float64Array, offsetS: number, ends: Int32Array, from: RecordColumns): void {
    const count = ends.at(-1) ?? 0;
    if (this.countInBlock + count > this.columns.satellite.length) this.openBlock(count);
    for (const name of RECORD_COLUMNS) this.columns[name].set(from[name].subarray(0, count), this.countInBlock);
    for (let i = 0, start = 0; i < times.length; start = ends[i++]) {
      this.addEpoch(times[i] + offsetS);
      if (ends[i] > start) this.takeRoom(ends[i] - start);
    }
  }

  /** Where in the open block so many more records of this epoch go. */
  private takeRoom(count: number): number {
    if (this.epochIsEmpty) {
      this.epochs.push(this.time);
      this.firstRecord.push(this.count);
      this.epochIsEmpty = false;
    }
    if (this.countInBlock + count > this.columns.satellite.length) this.openBlock(count);
    this.count += count;
    this.countInBlock += count;
    return this.countInBlock - count;
  }

  build(): ObservationSeries {
    const records = allocateRecords(this.count);
    const blocks = [...this.fullBlocks, { columns: this.columns, count: this.countInBlock }];
    let at = 0;
    for (const block of [this.built, ...blocks.map(({ columns, count }) => viewRecords(columns, 0, count))]) {
      for (const name of RECORD_COLUMNS) records[name].set(block[name], at);
      at += block.satellite.length;
    }
    const spare = blocks.map(({ columns }) => columns).filter(({ satellite }) => satellite.length === LARGEST_BLOCK);
    spareBlocks.push(...spare.slice(0, MOST_SPARE_BLOCKS - spareBlocks.length));
    this.built = records;
    this.fullBlocks.length = this.countInBlock = 0;
    this.columns = allocateRecords(0);
    return {
      epochs: Float64Array.from(this.epochs),
      firstRecord: Uint32Array.from([...this.firstRecord, this.count]),
      ...records,
    };
  }

  private openBlock(least: number): void {
    this.fullBlocks.push({ columns: this.columns, count: this.countInBlock });
    this.columns = spareBlocks.pop() ?? allocateRecords(Math.min(2 * this.count + 64 + least, LARGEST_BLOCK));
    this.countInBlock = 0;
  }
}

/** The whole second that a tag belongs to. */
export function secondOfTag(tag: number): number {
  return Math.floor(tag + TAG_REACH_S);
}

/** The shortest span of whole seconds whose slice is the whole series. Undefined for an empty series. */
export function spanOf({ epochs }: ObservationSeries): GpsSpan | undefined {
  if (epochs.length === 0) return undefined;
  return { start: gpsSeconds(secondOfTag(epochs[0])), end: gpsSeconds(secondOfTag(epochs[epochs.length - 1]) + 1) };
}

/** The epochs in `span`, sharing their memory with `series`. A tag just below a boundary counts as on it. */
export function sliceSeries(series: ObservationSeries, span: GpsSpan): ObservationSeries {
  const start = firstEpochFrom(series.epochs, span.start);
  const end = Math.max(start, firstEpochFrom(series.epochs, span.end));
  const offset = series.firstRecord[start];
  return {
    epochs: series.epochs.subarray(start, end),
    firstRecord: series.firstRecord.subarray(start, end + 1).map((record) => record - offset),
    ...viewRecords(withPairColumn(series), offset, series.firstRecord[end]),
  };
}

/** A tag just below `time` counts as on it. */
export function firstEpochFrom(epochs: Float64Array, time: number): number {
  let low = 0;
  let high = epochs.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (epochs[middle] + TAG_REACH_S < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Every epoch of the parts, in time order. Where parts share an epoch, the one later in the list supplies it. */
export function mergeSeries(parts: readonly ObservationSeries[]): ObservationSeries {
  if (parts.length === 1) return parts[0];
  const chosen = parts
    .map(withPairColumn)
    .flatMap((part, rank) => Array.from(part.epochs, (time, index) => ({ part, rank, time, index })))
    .sort((a, b) => a.time - b.time)
    .reduce<{ part: Required<ObservationSeries>; rank: number; time: number; index: number }[]>((kept, epoch) => {
      const previous = kept.at(-1);
      if (!previous || epoch.time - previous.time > TAG_REACH_S) kept.push(epoch);
      else if (epoch.rank > previous.rank) kept[kept.length - 1] = epoch;
      return kept;
    }, []);

  const firstRecord = new Uint32Array(chosen.length + 1);
  chosen.forEach(({ part, index }, i) => {
    firstRecord[i + 1] = firstRecord[i] + part.firstRecord[index + 1] - part.firstRecord[index];
  });
  const columns = allocateRecords(firstRecord[chosen.length]);
  for (let start = 0, end = 1; start < chosen.length; start = end++) {
    const { part, rank, index } = chosen[start];
    while (chosen[end]?.rank === rank && chosen[end].index === index + end - start) end++;
    const from = part.firstRecord[index];
    const to = part.firstRecord[index + end - start];
    for (const name of RECORD_COLUMNS) columns[name].set(part[name].subarray(from, to), firstRecord[start]);
  }
  return { epochs: Float64Array.from(chosen, ({ time }) => time), firstRecord, ...columns };
}

export function sameAntenna(a: StationHeader, b: StationHeader): boolean {
  const withRadome = (type: string): string => `${type.slice(0, 16).trim()} ${type.slice(16).trim() || 'NONE'}`;
  const axes = ['east', 'north', 'up'] as const;
  return (
    withRadome(a.antennaType) === withRadome(b.antennaType) &&
    axes.every((axis) => Math.abs(a.eccentricityM[axis] - b.eccentricityM[axis]) < 5e-5)
  );
}

/**
 * Joins files or chunks of one station, given in any order. The header is that of the part that starts last. One
 * solution cannot span two antennas, so parts from before the latest change of antenna are left out.
 */
export function mergeObservations(parts: readonly StationObservations[]): StationObservations & { warnings: string[] } {
  if (parts.length === 0) throw new RangeError('There are no observations to merge');
  const inTime = parts
    .filter(({ series }) => series.epochs.length > 0)
    .sort((a, b) => a.series.epochs[0] - b.series.epochs[0]);
  const latest = inTime.at(-1) ?? parts[parts.length - 1];
  const kept = inTime.slice(inTime.findLastIndex(({ header }) => !sameAntenna(header, latest.header)) + 1);
  const warnings: string[] = [];
  if (kept.length < inTime.length) {
    const since = formatGps(gpsSeconds(secondOfTag(kept[0].series.epochs[0])));
    warnings.push(`The antenna or its eccentricity changed; observations before ${since} are left out`);
  }

  const keptSet = new Set(kept);
  let series = mergeSeries(parts.filter((part) => keptSet.has(part)).map((part) => part.series));
  for (let i = 1; i < kept.length; i++) {
    if (kept[i].header.receiverType === kept[i - 1].header.receiverType) continue;
    series = withLockLostAt(series, kept[i].series.epochs[0]);
    const previousEnd = kept[i - 1].series.epochs.at(-1) ?? 0;
    if (previousEnd > kept[i].series.epochs[0]) {
      const overlapEnd = Math.min(previousEnd, kept[i].series.epochs.at(-1) ?? 0);
      series = withLockLostAt(series, overlapEnd + 3 * TAG_TOLERANCE_S);
    }
  }
  const header: StationHeader = {
    ...latest.header,
    approximatePositionM: kept.findLast((part) => part.header.approximatePositionM)?.header.approximatePositionM,
    glonassChannels: Object.assign({}, ...kept.map((part) => part.header.glonassChannels)),
  };
  return { header: kept.length > 0 ? header : latest.header, series, warnings };
}

/** Marks each satellite's first record on each pair from `time` on. */
function withLockLostAt(series: ObservationSeries, time: number): ObservationSeries {
  const lossOfLock = Uint8Array.from(series.lossOfLock);
  const marked = new Uint8Array(SATELLITE_ID_LIMIT * PAIR_INDEX_LIMIT);
  for (let i = series.firstRecord[firstEpochFrom(series.epochs, time)]; i < lossOfLock.length; i++) {
    const channel = series.satellite[i] * PAIR_INDEX_LIMIT + pairAt(series, i);
    if (!marked[channel]) lossOfLock[i] = 1;
    marked[channel] = 1;
  }
  return { ...series, lossOfLock };
}

/** The series of an hour's weather, read from their columns. An edition reads 29 hours, so a series is one small object. */
import { compareText } from '../../core/base/text-order.ts';
import type { CodedColumn, CodedSamples } from '../../core/meteorology/surface/sample-table.ts';
import type { SeriesHead, WeatherPosition } from '../../core/model/weather.ts';
import type { WeatherSpan } from '../names/weather-times.ts';
import { openColumn, optionalAt } from './number-column.ts';
import { hasRows, textAt, type TextColumn } from './text-column.ts';
import type { PackedHour } from './weather-hour.ts';

type PlaceName = 'latitudeDeg' | 'longitudeDeg' | 'heightM' | 'isAboveGeoid' | 'sensorHeightM';

interface HourColumns extends Readonly<Record<PlaceName | 'uploadedAt', CodedColumn>> {
  readonly ids: readonly string[];
  readonly gnssCodes: readonly (string | null)[];
  readonly digests: TextColumn;
}

export function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new RangeError('a column lacks a value');
  return value;
}

export class HourSeries implements SeriesHead, CodedSamples {
  readonly columns: CodedSamples['columns'];
  readonly start: number;
  readonly end: number;
  /** The row of its layer. */
  readonly layer: number;
  readonly #hour: HourColumns;
  readonly #row: number;
  readonly #uploadedAt: number;

  constructor(
    hour: HourColumns,
    layer: number,
    row: number,
    columns: CodedSamples['columns'],
    start: number,
    end: number,
  ) {
    this.#hour = hour;
    this.layer = layer;
    this.#row = row;
    this.#uploadedAt = hour.uploadedAt.values[hour.uploadedAt.codes[layer]];
    this.columns = columns;
    this.start = start;
    this.end = end;
  }

  /** As `byUploadTime` orders one provider's layers, among which no two have the same digest. */
  static byUploadTime(this: void, a: HourSeries, b: HourSeries): number {
    return (
      a.#uploadedAt - b.#uploadedAt || compareText(textAt(a.#hour.digests, a.layer), textAt(b.#hour.digests, b.layer))
    );
  }

  /** The runs of its samples that lie in the span, ends included. */
  within({ first, last }: WeatherSpan): HourSeries[] {
    const { values, codes } = this.columns.time;
    const runs: HourSeries[] = [];
    for (let start = this.start, row = start; row <= this.end; row++) {
      if (row < this.end && values[codes[row]] >= first && values[codes[row]] <= last) continue;
      if (row > start) runs.push(new HourSeries(this.#hour, this.layer, this.#row, this.columns, start, row));
      start = row + 1;
    }
    return runs;
  }

  get id(): string {
    return this.#hour.ids[this.#row];
  }

  get gnssCode(): string | undefined {
    return this.#hour.gnssCodes[this.#row] ?? undefined;
  }

  get position(): WeatherPosition | undefined {
    const hour = this.#hour;
    const row = this.#row;
    const latitudeDeg = optionalAt(hour.latitudeDeg, row);
    if (latitudeDeg === undefined) return undefined;
    return {
      latitudeDeg,
      longitudeDeg: required(optionalAt(hour.longitudeDeg, row)),
      heightM: required(optionalAt(hour.heightM, row)),
      heightDatum: optionalAt(hour.isAboveGeoid, row) ? 'geoid' : 'ellipsoid',
    };
  }

  get sensorHeightM(): number | undefined {
    return optionalAt(this.#hour.sensorHeightM, this.#row);
  }
}

const sumOf = (numbers: readonly number[]): number => numbers.reduce((sum, one) => sum + one, 0);

function openSamples(samples: PackedHour['samples'], count: number): CodedSamples['columns'] {
  const columns = {
    time: openColumn(samples.time, count),
    pressure: openColumn(samples.pressure, count),
    seaLevelPressure: openColumn(samples.seaLevelPressure, count),
    temperature: openColumn(samples.temperature, count),
    humidity: openColumn(samples.humidity, count),
    correction: openColumn(samples.correction, count),
  };
  if (columns.time.values.includes(Number.NaN)) throw new RangeError('a sample has no time');
  return columns;
}

function openHeads({ layers, series }: PackedHour): HourColumns {
  const [count, layerCount] = [sumOf(layers.seriesCounts), layers.seriesCounts.length];
  if (count !== series.ids.length) throw new RangeError(`there are ${series.ids.length} series instead of ${count}`);
  const hour = {
    ids: series.ids,
    gnssCodes: series.gnssCodes,
    digests: layers.digests,
    uploadedAt: openColumn(layers.uploadedAt, layerCount),
    latitudeDeg: openColumn(series.latitudeDeg, count),
    longitudeDeg: openColumn(series.longitudeDeg, count),
    heightM: openColumn(series.heightM, count),
    isAboveGeoid: openColumn(series.isAboveGeoid, count),
    sensorHeightM: openColumn(series.sensorHeightM, count),
  };
  const isWhole =
    [series.gnssCodes, series.sampleCounts].every(({ length }) => length >= count) &&
    layers.providers.length >= layerCount &&
    [layers.digests, layers.uploads].every((column) => hasRows(column, layerCount)) &&
    !hour.uploadedAt.values.includes(Number.NaN);
  if (!isWhole) throw new RangeError('a column lacks a value');
  for (const column of [hour.longitudeDeg, hour.heightM].filter(({ values }) => values.includes(Number.NaN))) {
    for (let row = 0; row < count; row++)
      if (optionalAt(hour.latitudeDeg, row) !== undefined) required(optionalAt(column, row));
  }
  return hour;
}

/** Layer after layer. Any fault is a `RangeError` here, and not when a series is read. */
export function seriesOfHour(packed: PackedHour): HourSeries[] {
  const { seriesCounts, providers } = packed.layers;
  const { sampleCounts } = packed.series;
  if (providers.some((index) => index >= packed.providers.length)) throw new RangeError('a layer has no provider');
  return cut(openHeads(packed), seriesCounts, openSamples(packed.samples, sumOf(sampleCounts)), sampleCounts);
}

function cut(
  hour: HourColumns,
  seriesCounts: readonly number[],
  columns: CodedSamples['columns'],
  sampleCounts: readonly number[],
): HourSeries[] {
  const all: HourSeries[] = [];
  for (let layer = 0, end = 0; layer < seriesCounts.length; layer++) {
    for (let left = seriesCounts[layer]; left > 0; left--)
      all.push(new HourSeries(hour, layer, all.length, columns, end, (end += sampleCounts[all.length])));
  }
  return all;
}

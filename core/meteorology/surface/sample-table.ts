/** Weather samples as columns of numbers. As objects, a batch's million samples cost the garbage collector seconds. */
import { utcMillis } from '../../geodesy/time.ts';
import { mergeSeriesWith, orderedSamples, type SeriesHead, type WeatherSample } from '../../model/weather.ts';

const COLUMN = { time: 0, pressure: 1, temperature: 2, humidity: 3, seaLevelPressure: 4, correction: 5 } as const;
const WIDTH = 6;
/** A sensor gives only the first few columns, and its table can do without the others. */
const USUAL_WIDTH = 4;

export type TabledSeries = SeriesHead & { readonly samples: SampleTable };

/** Row `i` has the value `values[codes[i]]`. */
export interface CodedColumn {
  readonly values: Float64Array;
  readonly codes: Uint8Array | Uint16Array | Uint32Array;
}

/** The rows from `start` up to `end` of columns that many series share. */
export interface CodedSamples {
  readonly columns: Readonly<Record<keyof typeof COLUMN, CodedColumn>>;
  readonly start: number;
  readonly end: number;
}

/**
 * Memory for many tables, in blocks that double. V8 collects the whole heap whenever buffers have grown by some tens
 * of megabytes, so a buffer for each table makes a network's weather cost time as the square of its size.
 */
export class TableMemory {
  #block = new Float64Array(0);
  #used = 0;

  take(count: number): Float64Array {
    if (this.#used + count > this.#block.length) {
      this.#block = new Float64Array(Math.max(count, 2 * this.#block.length));
      this.#used = 0;
    }
    return this.#block.subarray(this.#used, (this.#used += count));
  }
}

export class SampleTable {
  readonly length: number;
  /** One column after the other. NaN stands for a missing value. */
  readonly #cells: Float64Array;
  #isInOrder: boolean | undefined;

  private constructor(length: number, width: number, memory?: TableMemory) {
    this.#cells = memory?.take(width * length) ?? new Float64Array(width * length);
    this.length = length;
  }

  static of(samples: readonly WeatherSample[]): SampleTable {
    const { length } = samples;
    const table = new SampleTable(length, WIDTH);
    const cells = table.#cells;
    for (let row = 0; row < length; row++) {
      const sample = samples[row];
      cells[COLUMN.time * length + row] = sample.time;
      cells[COLUMN.pressure * length + row] = sample.pressureHpa ?? Number.NaN;
      cells[COLUMN.temperature * length + row] = sample.temperatureK ?? Number.NaN;
      cells[COLUMN.humidity * length + row] = sample.relativeHumidityPercent ?? Number.NaN;
      cells[COLUMN.seaLevelPressure * length + row] = sample.seaLevelPressureHpa ?? Number.NaN;
      cells[COLUMN.correction * length + row] = sample.correction ?? Number.NaN;
    }
    return table;
  }

  /** The parts one after the other. */
  static decoded(parts: readonly CodedSamples[], memory?: TableMemory): SampleTable {
    let count = 0;
    for (let i = 0; i < parts.length; i++) count += parts[i].end - parts[i].start;
    const isWide = parts.some(
      (part) => hasAny(part.columns.seaLevelPressure, part) || hasAny(part.columns.correction, part),
    );
    const table = new SampleTable(count, isWide ? WIDTH : USUAL_WIDTH, memory);
    const cells = table.#cells;
    for (let i = 0, at = 0; i < parts.length; i++) {
      const { columns, start, end } = parts[i];
      decode(columns.time, start, end, cells, COLUMN.time * count + at);
      decode(columns.pressure, start, end, cells, COLUMN.pressure * count + at);
      decode(columns.temperature, start, end, cells, COLUMN.temperature * count + at);
      decode(columns.humidity, start, end, cells, COLUMN.humidity * count + at);
      if (isWide) {
        decode(columns.seaLevelPressure, start, end, cells, COLUMN.seaLevelPressure * count + at);
        decode(columns.correction, start, end, cells, COLUMN.correction * count + at);
      }
      at += end - start;
    }
    return table;
  }

  /** What `orderedSamples` makes of all their samples. */
  static merged(tables: readonly SampleTable[]): SampleTable {
    const all = tables.length === 1 ? tables[0] : SampleTable.#joined(tables);
    return all.isInOrder() ? all : SampleTable.of(orderedSamples(all.toSamples()));
  }

  static #joined(tables: readonly SampleTable[]): SampleTable {
    const joined = new SampleTable(
      tables.reduce((sum, { length }) => sum + length, 0),
      WIDTH,
    );
    let at = 0;
    for (const name of Object.keys(COLUMN) as (keyof typeof COLUMN)[]) {
      for (const table of tables) {
        joined.#cells.set(table.column(name), at);
        at += table.length;
      }
    }
    return joined;
  }

  /** Whether each time comes once, and in order. */
  isInOrder(): boolean {
    return (this.#isInOrder ??= isRising(this.column('time')));
  }

  /** With NaN where the value is missing. It is the table's own memory, and must not be altered. */
  column(name: keyof typeof COLUMN): Float64Array {
    const start = COLUMN[name] * this.length;
    if (start >= this.#cells.length) return new Float64Array(this.length).fill(Number.NaN);
    return this.#cells.subarray(start, start + this.length);
  }

  /** At the barometer, or else at sea level, or else NaN. */
  writtenPressureHpa(row: number): number {
    const pressureHpa = this.#cell(row, COLUMN.pressure);
    return Number.isNaN(pressureHpa) ? this.#cell(row, COLUMN.seaLevelPressure) : pressureHpa;
  }

  /** Whether any sample may have a pressure at sea level. */
  get hasSeaLevel(): boolean {
    return this.#cells.length > COLUMN.seaLevelPressure * this.length;
  }

  sampleAt(row: number): WeatherSample {
    return {
      time: utcMillis(this.#cell(row, COLUMN.time)),
      pressureHpa: this.#optional(row, COLUMN.pressure),
      seaLevelPressureHpa: this.#optional(row, COLUMN.seaLevelPressure),
      temperatureK: this.#optional(row, COLUMN.temperature),
      relativeHumidityPercent: this.#optional(row, COLUMN.humidity),
      correction: this.#optional(row, COLUMN.correction),
    };
  }

  toSamples(): WeatherSample[] {
    return Array.from({ length: this.length }, (_, row) => this.sampleAt(row));
  }

  #cell(row: number, column: number): number {
    const at = column * this.length + row;
    return at < this.#cells.length ? this.#cells[at] : Number.NaN;
  }

  #optional(row: number, column: number): number | undefined {
    const value = this.#cell(row, column);
    return Number.isNaN(value) ? undefined : value;
  }
}

function isRising(values: Float64Array): boolean {
  for (let row = 1; row < values.length; row++) if (!(values[row - 1] < values[row])) return false;
  return true;
}

function hasAny({ values, codes }: CodedColumn, { start, end }: CodedSamples): boolean {
  if (values.length === 1) return !Number.isNaN(values[0]);
  for (let row = start; row < end; row++) if (!Number.isNaN(values[codes[row]])) return true;
  return false;
}

function decode({ values, codes }: CodedColumn, start: number, end: number, into: Float64Array, at: number): void {
  for (let row = start; row < end; row++) into[at++] = values[codes[row]];
}

/** As `mergeWeatherSeries`. */
export function mergeTabledSeries(series: readonly TabledSeries[]): TabledSeries[] {
  return mergeSeriesWith(series, (parts) => SampleTable.merged(parts.map(({ samples }) => samples)));
}

/** Collects the records of one clock file, which may come in any order. kernel/formats/clock-records.as.ts finds them. */
import type { GpsSeconds } from '../../../geodesy/time.ts';
import type { Held } from '../../../kernel/kernel.ts';
import { numerics } from '../../../kernel/numerics.ts';
import type { ClockTable, TabulatedClock } from '../../../model/products.ts';
import type { SatelliteId } from '../../../model/satellite.ts';
import { lineEnd, lineNumberAt, satelliteAt } from '../../text/ascii-fields.ts';
import type { DamageLog } from '../../text/damage-log.ts';
import { parseEpoch, type ToGpsTime } from '../../text/epoch-fields.ts';
import { kernelText } from '../../text/kernel-text.ts';
import { EPOCH_WIDTH, SHORTEST_RECORD } from './layout.ts';

const SPACE = 32;
/** So much passes through the kernel at a time, and stays in the cache meanwhile. */
const PIECE_BYTES = 2 ** 18;
const MOST_MARKS = 2048;
const MARKS = ['epoch', 'break', 'too short', 'end'] as const;
/** A real clock is within milliseconds; 0.999999999999 s is SP3's bad value carried over. */
const LARGEST_CLOCK_S = 0.999;

interface Found {
  /** As `#kept` numbers them. */
  readonly epochs: Int32Array;
  readonly satellites: Int32Array;
  readonly clocksS: Float64Array;
}

export class ClockRecords {
  /** The offset of each satellite record whose epoch differs from the one before, kept or not. */
  readonly epochStarts: number[] = [];
  readonly #text: Buffer;
  readonly #toGpsTime: ToGpsTime;
  readonly #log: DamageLog;
  readonly #intervalS: number | undefined;
  /** A number for each time that is kept. */
  readonly #kept = new Map<number, number>();
  readonly #found: Found[] = [];
  readonly #breaks: { satellite: SatelliteId; time: GpsSeconds }[] = [];
  /** Those with a jump at an unknown time. */
  readonly #untrusted = new Set<SatelliteId>();
  #latest: { written: string; kept: number | undefined } = { written: '', kept: undefined };

  /** With `intervalS`, only the epochs at its multiples are kept. */
  constructor(text: Buffer, toGpsTime: ToGpsTime, log: DamageLog, intervalS: number | undefined) {
    this.#text = text;
    this.#toGpsTime = toGpsTime;
    this.#log = log;
    this.#intervalS = intervalS;
  }

  get keptCount(): number {
    return this.#kept.size;
  }

  scan(bodyStart: number, bodyEnd: number): void {
    const kernel = numerics();
    const marks = new Int32Array(3 * MOST_MARKS);
    for (let start = bodyStart; start < bodyEnd; ) {
      const piece = this.#text.subarray(start, Math.min(lineEnd(this.#text, start + PIECE_BYTES) + 1, bodyEnd));
      start += kernel.within(() => {
        const text = kernel.hold('Text', kernelText(piece));
        const count = kernel.call('markClockLines', { text, marks });
        this.#readRuns(text, start, this.#keptRuns(marks, count, start));
        return marks[3 * count - 2];
      });
    }
  }

  /** Acts on the marks of the piece at `origin`, and returns the runs of lines to read. */
  #keptRuns(marks: Int32Array, count: number, origin: number): number[] {
    const runs: number[] = [];
    for (let at = 0; at < 3 * count; at += 3) {
      const kind = MARKS[marks[at]];
      const start = origin + marks[at + 1];
      if (kind === 'break') this.#addBreak(start, this.#writtenAt(origin + marks[at + 2]));
      else if (kind === 'too short') this.#skip(start, 'the satellite clock record is too short', 'the record');
      else {
        if (runs.length % 3 > 0) runs.push(start - origin, this.#latest.kept!);
        if (kind === 'end') break;
        const written = this.#writtenAt(origin + marks[at + 2]);
        if (written !== this.#latest.written) this.#latest = { written, kept: this.#openEpoch(start, written) };
        if (this.#latest.kept !== undefined) runs.push(start - origin);
      }
    }
    return runs;
  }

  #readRuns(text: Held, origin: number, runs: readonly number[]): void {
    const bytes = runs.reduce((sum, offset, i) => sum + [-offset, offset, 0][i % 3], 0);
    const room = Math.floor(bytes / SHORTEST_RECORD);
    const [offsets, epochs, satellites] = [0, 1, 2].map(() => new Int32Array(room));
    const columns = { offsets, epochs, satellites, clocksS: new Float64Array(room) };
    const clocksS = columns.clocksS.subarray(0, numerics().call('readClockRuns', { text, runs, columns }));
    this.#found.push({ epochs, satellites, clocksS });
    if (!clocksS.includes(Number.NaN)) return;
    for (const [i, clockS] of clocksS.entries())
      if (Number.isNaN(clockS)) this.#skip(origin + offsets[i], 'the clock is not a number', 'the record');
  }

  #writtenAt(epoch: number): string {
    return this.#text.toString('latin1', epoch, epoch + EPOCH_WIDTH);
  }

  #timeOf(start: number, written: string, lost: string): GpsSeconds | undefined {
    const reading = parseEpoch(written);
    return reading === undefined ? this.#skip(start, 'the epoch is not a date', lost) : this.#toGpsTime(reading);
  }

  #openEpoch(start: number, written: string): number | undefined {
    const time = this.#timeOf(start, written, 'each record with that epoch');
    if (time === undefined) return undefined;
    this.epochStarts.push(start);
    if (this.#intervalS !== undefined && time % this.#intervalS !== 0) return undefined;
    if (!this.#kept.has(time)) this.#kept.set(time, this.#kept.size);
    return this.#kept.get(time);
  }

  #addBreak(start: number, written: string): void {
    const satellite = this.#text[start + 6] === SPACE ? satelliteAt(this.#text, start + 3) : undefined;
    if (satellite === undefined) return;
    const time = this.#timeOf(start, written, 'the clock that jumps then');
    if (time === undefined) this.#untrusted.add(satellite);
    else this.#breaks.push({ satellite, time });
  }

  #skip(offset: number, reason: string, lost: string): undefined {
    return this.#log.skip(() => lineNumberAt(this.#text, offset), reason, lost);
  }

  tabulate(): Pick<ClockTable, 'epochs' | 'satellites'> {
    const epochs = Float64Array.from(this.#kept.keys()).sort();
    const places = new Int32Array(epochs.length);
    epochs.forEach((time, place) => (places[this.#kept.get(time)!] = place));
    const columns: (Float64Array | undefined)[] = [];
    for (const found of this.#found) spread(found, places, columns);
    const satellites = new Map<SatelliteId, TabulatedClock>();
    for (const [satellite, clocksS] of columns.entries())
      if (clocksS && !this.#untrusted.has(satellite)) satellites.set(satellite, { clocksS });
    for (const { satellite, time } of this.#breaks) {
      const clock = satellites.get(satellite);
      const next = epochs.findIndex((epoch, i) => epoch >= time && !Number.isNaN(clock?.clocksS[i]));
      if (!clock || next < 0) continue;
      const marks = clock.breaks ?? new Uint8Array(epochs.length);
      marks[next] = 1;
      satellites.set(satellite, { ...clock, breaks: marks });
    }
    return { epochs, satellites };
  }
}

function spread(
  { epochs, satellites, clocksS }: Found,
  places: Int32Array,
  columns: (Float64Array | undefined)[],
): void {
  for (let i = 0; i < clocksS.length; i++) {
    if (!(Math.abs(clocksS[i]) < LARGEST_CLOCK_S)) continue;
    (columns[satellites[i]] ??= new Float64Array(places.length).fill(Number.NaN))[places[epochs[i]]] = clocksS[i];
  }
}

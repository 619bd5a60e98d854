/** One Compact RINEX file's arcs, to which the kernel applies records. The file's state moves in when it is used. */
import type { Epoch, RecordLayouts, RoutineRun, TakenLines } from './epoch.ts';
import { MAX_LINE_BYTES } from './line-splitter.ts';
import { recordKernel } from './record-kernel.ts';

const LETTER_A = 0x41;

export class HatanakaArcs {
  readonly #kernel = recordKernel();
  readonly #file: { state: Uint8Array };
  readonly #epoch: Epoch;
  readonly #isVersion2: number;
  /** How much text is shown to the kernel for each record. It follows the file. */
  #bytesPerRecord = 256;

  constructor(epoch: Epoch, layouts: RecordLayouts, isVersion2: boolean) {
    const { STATE, LAYOUTS, LAYOUT_BYTES, ARCS } = this.#kernel.at;
    const state = new Uint8Array(ARCS - STATE);
    new DataView(state.buffer).setInt32(0, ARCS, true);
    layouts.slice(LETTER_A).forEach((layout, letter) => {
      if (!layout) return;
      state.set([layout.typeCount, layout.wanted.length, ...layout.wanted], LAYOUTS - STATE + letter * LAYOUT_BYTES);
    });
    this.#file = { state };
    this.#epoch = epoch;
    this.#isVersion2 = Number(isVersion2);
  }

  /** Fills in the epoch's satellite `index`; false if the line is damaged. A gap in `epochNumber` ends every arc. */
  readRecord(line: Uint8Array, index: number, epochNumber: number): boolean {
    const { routines, at } = this.#kernel;
    this.#show(line);
    const end = at.TEXT + line.length;
    if (!routines.decodeLine(at.TEXT, end, index, this.#epoch.stride, epochNumber, this.#isVersion2)) return false;
    this.#collect(index, index + 1);
    return true;
  }

  /** Likewise from `first` on, for whole and sound lines only, and never the epoch's last. */
  readRecords(bytes: Uint8Array, start: number, first: number, epochNumber: number, epochMark: number): TakenLines {
    const { routines, at } = this.#kernel;
    const { count, stride } = this.#epoch;
    const text = bytes.subarray(start, start + Math.min((count - first) * this.#bytesPerRecord, at.TEXT_BYTES));
    this.#show(text);
    const end = routines.decodeLines(
      text.length,
      first,
      count - 1,
      stride,
      epochNumber,
      this.#isVersion2,
      epochMark,
      MAX_LINE_BYTES,
    );
    this.#collect(first, end);
    const taken = { lines: end - first, bytes: routines.takenBytes() };
    if (taken.lines > 0) this.#bytesPerRecord = Math.ceil(taken.bytes / taken.lines) + 32;
    return taken;
  }

  /** `epochLine` is that of the epoch, and becomes the run's last. */
  readRoutineEpochs(text: Uint8Array, epochLine: Uint8Array, epochNumber: number, leastStepS: number): RoutineRun {
    const kernel = this.#kernel;
    const { routines, at } = kernel;
    const { stride, time } = this.#epoch;
    const length = Math.min(text.length, at.TEXT_BYTES);
    this.#show(text.subarray(0, length));
    kernel.views.bytes.set(epochLine, at.EPOCH_LINE);
    const count = routines.decodeRoutineEpochs(
      length,
      stride,
      time,
      epochNumber,
      leastStepS,
      this.#isVersion2,
      MAX_LINE_BYTES,
    );
    const { buffer } = kernel.views.bytes;
    epochLine.set(new Uint8Array(buffer, at.EPOCH_LINE, epochLine.length));
    const [lines, bytes, damaged] = new Int32Array(buffer, at.RUN, 3);
    const [times, recordEnds] = [
      new Float64Array(buffer, at.TIMES, count),
      new Int32Array(buffer, at.RECORD_ENDS, count),
    ];
    return { times, recordEnds, lines, bytes, endsDamaged: damaged === 1 };
  }

  #show(text: Uint8Array): void {
    const kernel = this.#kernel;
    kernel.admit(this.#file);
    kernel.views.bytes.set(text, kernel.at.TEXT);
    kernel.showSatellites(this.#epoch);
  }

  #collect(first: number, end: number): void {
    const { views, at } = this.#kernel;
    const { values, indicators, stride } = this.#epoch;
    const from = first * stride;
    const to = end * stride;
    values.set(views.values.subarray(from, to), from);
    indicators.set(views.bytes.subarray(at.INDICATORS + from, at.INDICATORS + to), from);
  }
}

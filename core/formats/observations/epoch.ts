/** One epoch as the file has it, and the line that opens it (RINEX 2.11 table A2; 3.05 and 4.01 table A3). */
import { gpsFromCalendar } from '../../geodesy/time.ts';
import { GREATER_THAN, POINT, SPACE, scaledDecimal, unsignedInteger } from './byte-fields.ts';

export const EpochFlag = { ok: 0, powerFailure: 1, moving: 2, newSite: 3, header: 4, external: 5, slips: 6 } as const;
const MAX_SATELLITES = 999;
const LETTER_G = 0x47;

/** What to decode of one system's records. */
export interface RecordLayout {
  readonly typeCount: number;
  /** Places in the list of types, ascending. */
  readonly wanted: Int32Array;
}

/** Layouts by the character code of the system's letter. Undefined for a system with no observation types. */
export type RecordLayouts = readonly (RecordLayout | undefined)[];

/** Reused from one epoch to the next. */
export class Epoch {
  /** The tag, counted like `GpsSeconds` but in the file's time system. */
  time = 0;
  flag = 0;
  /** Satellites, or the lines that follow an event. */
  count = 0;
  /** Whether damaged epochs were skipped just before this one, and their loss-of-lock marks with them. */
  followsDamage = false;
  /** The character code of each satellite's letter. */
  readonly system = new Uint8Array(MAX_SATELLITES);
  readonly number = new Uint8Array(MAX_SATELLITES);
  /** Type `t` of satellite `i` is at `i * stride + t`. Only the wanted types are filled in. */
  stride = 0;
  /** In thousandths, before any scale factor; 0 if missing. */
  values = new Float64Array(0);
  /** The three bits of the loss-of-lock indicator. */
  indicators = new Uint8Array(0);

  get isEvent(): boolean {
    return this.flag > EpochFlag.powerFailure;
  }

  resize(stride: number): void {
    if (stride <= this.stride) return;
    this.stride = stride;
    this.values = new Float64Array(MAX_SATELLITES * stride);
    this.indicators = new Uint8Array(MAX_SATELLITES * stride);
  }

  /** A view of this epoch in which the satellites that `isHidden` picks have the number 0, which is none. */
  without(isHidden: (index: number) => boolean): Epoch {
    return Object.assign(new Epoch(), this, { number: this.number.map((number, i) => (isHidden(i) ? 0 : number)) });
  }

  /** Reads time, flag and count; false if this is no epoch line. The receiver's clock offset is not needed. */
  readLine(bytes: Uint8Array, start: number, end: number, isVersion2: boolean): boolean {
    const month = start + (isVersion2 ? 3 : 6);
    const flag = month + 25;
    if (end < flag + 1 || (!isVersion2 && bytes[start] !== GREATER_THAN)) return false;
    if (bytes[flag - 1] !== SPACE || bytes[flag - 2] !== SPACE) return false;
    this.flag = unsignedInteger(bytes, flag, flag + 1);
    this.count = unsignedInteger(bytes, flag + 1, Math.min(end, flag + 4));
    if (this.flag < 0 || this.flag > EpochFlag.slips || this.count < 0) return false;
    const year = unsignedInteger(bytes, start + 1, month);
    if (this.isEvent) return year >= 0 && unsignedInteger(bytes, month + 6, month + 9) >= 0;
    if (end < flag + 4 || year < 0 || (isVersion2 && bytes[start + 10] === POINT)) return false;
    this.time = tagOf(isVersion2 ? year + (year < 80 ? 2000 : 1900) : year, bytes, month);
    return !Number.isNaN(this.time);
  }

  /** Reads a name such as `G05` into place `index`; false if it is none. No letter means GPS. */
  readSatellite(index: number, bytes: Uint8Array, at: number): boolean {
    const letter = bytes[at] === SPACE ? LETTER_G : bytes[at];
    const number = unsignedInteger(bytes, at + 1, at + 3);
    this.system[index] = letter;
    this.number[index] = number;
    return letter >= 0x41 && letter <= 0x5a && number >= 0 && bytes[at + 2] !== SPACE;
  }
}

/** NaN unless the fields from `at` on are a real month, day, hour, minute and second. */
function tagOf(year: number, bytes: Uint8Array, at: number): number {
  const month = unsignedInteger(bytes, at, at + 3);
  const day = unsignedInteger(bytes, at + 3, at + 6);
  const hour = unsignedInteger(bytes, at + 6, at + 9);
  const minute = unsignedInteger(bytes, at + 9, at + 12);
  const second = scaledDecimal(bytes, at + 12, at + 23, 0);
  const isDate = year >= 1980 && year < 2200 && month >= 1 && month <= 12 && day >= 1;
  const isTime = hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < 61;
  if (!isDate || !isTime) return Number.NaN;
  if (day > 28 && gpsFromCalendar(year, month, day) >= gpsFromCalendar(year, month + 1, 1)) return Number.NaN;
  return gpsFromCalendar(year, month, day, hour, minute, second);
}

/** What a line did to the epoch being read. `interrupted`: it is damaged, and the line may start the next one. */
export type LineOutcome = 'idle' | 'partial' | 'complete' | 'damaged' | 'interrupted';

export interface TakenLines {
  readonly lines: number;
  /** With their line ends. */
  readonly bytes: number;
}

/** Epochs that were decoded and selected in one go. The arrays are the kernel's, and its records are theirs. */
export interface RoutineRun extends TakenLines {
  /** As `Epoch` has them. */
  readonly times: Float64Array;
  readonly recordEnds: Int32Array;
  /** Whether the last line taken is a damaged record of one more epoch. */
  readonly endsDamaged: boolean;
}

/** Turns the lines after the header into epochs. An event is complete after its first line. */
export interface EpochDecoder {
  layouts: RecordLayouts;
  readLine(bytes: Uint8Array, start: number, end: number): LineOutcome;
  /** Reads at once, from `start` on, any number of whole lines for which `readLine` would give `partial`. */
  readInnerLines?(bytes: Uint8Array, start: number): TakenLines | undefined;
  /**
   * After a complete epoch, reads on for as long as kernel/records/routine-epochs.as.ts can. The epoch is left as the
   * last of them, but for its values.
   */
  readRoutineEpochs?(bytes: Uint8Array, start: number, leastStepS: number): RoutineRun;
  /** Whether a last line with no line end can be trusted not to stop inside a number. */
  endsCleanly(bytes: Uint8Array): boolean;
  /** How many lines follow the event just read. */
  eventLines(): number;
}

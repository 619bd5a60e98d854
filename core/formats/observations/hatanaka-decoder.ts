/**
 * Compact RINEX 1.0 and 3.0, decoded straight to numbers. Hatanaka (2008), "A Compression Format and Tools for GNSS
 * Observation Data", Bulletin of the Geographical Survey Institute 55, 21–30.
 *
 * An epoch is its line, a clock line, and a line per satellite. Text is stored as its change from the previous epoch,
 * and each observation as a difference of higher order along its arc.
 */
import { AMPERSAND, GREATER_THAN, isBlank, SPACE } from './byte-fields.ts';
import type { Epoch, EpochDecoder, LineOutcome, RecordLayouts, RoutineRun, TakenLines } from './epoch.ts';
import { HatanakaArcs } from './hatanaka-arcs.ts';

const EPOCH_LINE_BYTES = 41 + 3 * 999;

export class HatanakaDecoder implements EpochDecoder {
  private readonly epoch: Epoch;
  private readonly isVersion2: boolean;
  private readonly epochLine = new Uint8Array(EPOCH_LINE_BYTES);
  private readonly epochMark: number;
  private arcs: HatanakaArcs | undefined;
  private expecting: 'fresh epoch' | 'epoch' | 'clock' | 'record' = 'fresh epoch';
  private epochNumber = 0;
  private recordsRead = 0;

  constructor(epoch: Epoch, isVersion2: boolean) {
    this.epoch = epoch;
    this.isVersion2 = isVersion2;
    this.epochMark = isVersion2 ? AMPERSAND : GREATER_THAN;
  }

  /** Ends every arc. */
  set layouts(layouts: RecordLayouts) {
    this.arcs = new HatanakaArcs(this.epoch, layouts, this.isVersion2);
  }

  readInnerLines(bytes: Uint8Array, start: number): TakenLines | undefined {
    if (this.expecting !== 'record' || this.recordsRead >= this.epoch.count - 1) return undefined;
    const taken = this.arcs!.readRecords(bytes, start, this.recordsRead, this.epochNumber, this.epochMark);
    this.recordsRead += taken.lines;
    return taken;
  }

  readRoutineEpochs(bytes: Uint8Array, start: number, leastStepS: number): RoutineRun {
    const run = this.arcs!.readRoutineEpochs(bytes.subarray(start), this.epochLine, this.epochNumber, leastStepS);
    this.epochNumber += run.times.length;
    if (run.times.length > 0 && this.epoch.readLine(this.epochLine, 0, EPOCH_LINE_BYTES, this.isVersion2))
      this.readNames();
    if (run.endsDamaged) {
      this.epochNumber++;
      this.expecting = 'fresh epoch';
    }
    return run;
  }

  readLine(bytes: Uint8Array, start: number, end: number): LineOutcome {
    const isFresh = start < end && bytes[start] === this.epochMark;
    let outcome: LineOutcome;
    if (this.expecting === 'fresh epoch' || this.expecting === 'epoch') {
      outcome = this.readEpochLine(bytes, start, end, isFresh);
    } else if (isFresh) {
      outcome = 'interrupted';
    } else {
      const isSound = this.expecting === 'clock' ? isClockLine(bytes, start, end) : this.readRecord(bytes, start, end);
      const isComplete = this.recordsRead === this.epoch.count;
      this.expecting = isComplete ? 'epoch' : 'record';
      outcome = isComplete ? 'complete' : 'partial';
      if (!isSound) outcome = 'damaged';
    }
    if (outcome === 'damaged' || outcome === 'interrupted') this.expecting = 'fresh epoch';
    return outcome;
  }

  /** Numbers have no fixed width here, so any line may have been cut. */
  endsCleanly(): boolean {
    return false;
  }

  eventLines(): number {
    return this.epoch.count;
  }

  private readEpochLine(bytes: Uint8Array, start: number, end: number, isFresh: boolean): LineOutcome {
    const { epoch, epochLine } = this;
    if (isFresh) {
      epochLine.fill(SPACE);
      // Skipping a number ends every arc.
      this.epochNumber++;
    } else if (start === end) {
      // An empty line may be a repeated tag or a stray line. What follows shows which.
      if (this.expecting === 'fresh epoch') return 'idle';
    } else if (bytes[start] === AMPERSAND) {
      return 'idle';
    } else if (this.expecting === 'fresh epoch' || bytes[start] !== SPACE) {
      return 'damaged';
    }
    const length = Math.min(end - start, EPOCH_LINE_BYTES);
    for (let i = 0; i < length; i++) {
      const byte = bytes[start + i];
      if (byte !== SPACE) epochLine[i] = byte === AMPERSAND ? SPACE : byte;
    }
    if (!epoch.readLine(epochLine, 0, EPOCH_LINE_BYTES, this.isVersion2)) return 'damaged';
    if (epoch.isEvent) {
      this.expecting = 'fresh epoch';
      return isFresh ? 'complete' : 'damaged';
    }
    if (!this.readNames()) return 'damaged';
    this.epochNumber++;
    this.recordsRead = 0;
    this.expecting = 'clock';
    return start === end ? 'idle' : 'partial';
  }

  private readNames(): boolean {
    const { epoch, epochLine } = this;
    const namesColumn = this.isVersion2 ? 32 : 41;
    for (let i = 0; i < epoch.count; i++) if (!epoch.readSatellite(i, epochLine, namesColumn + 3 * i)) return false;
    return true;
  }

  private readRecord(bytes: Uint8Array, start: number, end: number): boolean {
    return this.arcs!.readRecord(bytes.subarray(start, end), this.recordsRead++, this.epochNumber);
  }
}

/** An epoch line starts with its mark, or with a space because the mark is unchanged. A clock line never does. */
export function mayOpenEpoch(bytes: Uint8Array, start: number, end: number): boolean {
  return start < end && (bytes[start] === SPACE || bytes[start] === AMPERSAND || bytes[start] === GREATER_THAN);
}

/** One number or none. Version 3.1 may add a second, for picoseconds. A record in its place means a lost line. */
function isClockLine(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  for (let field = 0; field < 2; field++, at++) while (at < end && bytes[at] !== SPACE) at++;
  return isBlank(bytes, at, end);
}

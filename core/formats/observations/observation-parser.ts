/** Reads a RINEX 2, 3 or 4 observation file, plain or Hatanaka, from chunks of bytes and hands on complete epochs. */
import { InputError } from '../../base/errors.ts';
import { formatGps, gpsFromCalendar, gpsSeconds } from '../../geodesy/time.ts';
import { sameAntenna } from '../../gnss/observation-series.ts';
import type { StationHeader } from '../../model/observations.ts';
import { countText, LIMITS, LimitError, sizeText } from '../text/limits.ts';
import { SPACE } from './byte-fields.ts';
import { Epoch, type EpochDecoder, EpochFlag, type RoutineRun } from './epoch.ts';
import { HatanakaDecoder, mayOpenEpoch } from './hatanaka-decoder.ts';
import { headerLine } from './header-line.ts';
import { LineSplitter } from './line-splitter.ts';
import { ObservationHeader } from './observation-header.ts';
import { PlainDecoder } from './plain-decoder.ts';

const MAX_WARNINGS = 20;
/** The limits are checked after this much. */
const CHECKED_BYTES = 2 ** 20;
/** How far the first epoch may be from the header's claim before it is worth a warning. */
const START_TOLERANCE_S = 3600;

export interface EpochSink {
  /** Which of a system's types to decode, by their places in its list. Asked again whenever the lists change. */
  wantedTypes(system: string, header: ObservationHeader): number[];
  /** An epoch with flag 0 or 1. The object is reused. */
  addEpoch(epoch: Epoch, header: ObservationHeader): void;
  addEvent(flag: number): void;
  /** In place of `addEpoch` for those that `decode` reads, which leaves `epoch` as their last. Undefined to decline. */
  addRoutineEpochs?(
    epoch: Epoch,
    header: ObservationHeader,
    decode: (leastStepS: number) => RoutineRun,
  ): RoutineRun | undefined;
}

export interface ParsedFile {
  readonly header: ObservationHeader;
  readonly isHatanaka: boolean;
  readonly warnings: string[];
}

export class ObservationParser {
  private readonly fileName: string;
  private readonly sink: EpochSink;
  private readonly lines: LineSplitter;
  private readonly epoch = new Epoch();
  private readonly warnings = new Set<string>();
  private header: ObservationHeader | undefined;
  /** Of files joined end to end, the header before this one. */
  private earlierHeader: ObservationHeader | undefined;
  private decoder: EpochDecoder | undefined;
  private isHatanaka = false;
  private lineNumber = 0;
  /** Since the last epoch with a new time. */
  private idleLines = 0;
  private idleBytes = 0;
  private breaks = 0;
  private layoutRevision = -1;
  private eventLinesLeft = 0;
  private stationBeforeEvent: StationHeader | undefined;
  private inEpoch = false;
  /**
   * Hatanaka records do not name their satellites, so a lost or extra line shifts them silently. A complete epoch is
   * therefore held until what follows shows that it ended where it should.
   */
  private isHeld = false;
  private heldAtLine = -1;
  private previousTime = Number.NEGATIVE_INFINITY;

  constructor(fileName: string, sink: EpochSink) {
    this.fileName = fileName;
    this.sink = sink;
    this.lines = new LineSplitter(
      fileName,
      (bytes, start, end) => this.readLine(bytes, start, end),
      (bytes, start) => this.readInnerLines(bytes, start),
    );
  }

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; at += CHECKED_BYTES) {
      const slice = chunk.subarray(at, at + CHECKED_BYTES);
      this.idleBytes += slice.length;
      this.lines.push(slice);
      if (this.lineNumber > LIMITS.observationLines)
        this.refuse(`has more than ${countText(LIMITS.observationLines)} lines`);
      if (this.idleLines > LIMITS.idleLines || this.idleBytes > LIMITS.idleBytes) {
        this.refuse(
          `goes on for over ${countText(LIMITS.idleLines)} lines or ${sizeText(LIMITS.idleBytes)} without a new epoch`,
        );
      }
    }
  }

  /** Throws `InputError` unless the file had a header and at least one complete epoch. */
  finish(): ParsedFile {
    const rest = this.lines.remainder();
    const isUsable = rest.length > 0 && (this.decoder?.endsCleanly(rest) ?? !this.earlierHeader);
    if (isUsable) {
      if (this.inEpoch) this.warn('The last line has no line end, so the file may be cut short');
      this.readLine(rest, 0, rest.length);
    }
    const header = this.decoder ? this.header : this.earlierHeader;
    if (!header && !this.header)
      throw new InputError(this.fileName, 'is not a RINEX observation file: it has no header');
    if (!header) throw new InputError(this.fileName, 'ends inside its header: END OF HEADER is missing');
    if (this.isHeld) this.deliverEpoch(header);
    if (!this.decoder || this.inEpoch || this.eventLinesLeft > 0 || (rest.length > 0 && !isUsable)) {
      this.warnings.add('The file is cut short; its last, incomplete epoch is left out');
    }
    if (this.previousTime === Number.NEGATIVE_INFINITY) {
      const damage = [...this.warnings].at(-1);
      throw new InputError(this.fileName, `holds no complete epoch of observations${damage ? ` (${damage})` : ''}`);
    }
    return { header, isHatanaka: this.isHatanaka, warnings: [...this.warnings] };
  }

  private warn(message: string): void {
    this.warnings.add(this.warnings.size < MAX_WARNINGS ? message : 'Further warnings are not listed');
  }

  private fail(reason: string): never {
    throw new InputError(this.fileName, reason, this.lineNumber);
  }

  private refuse(excess: string): never {
    throw new LimitError(this.fileName, excess);
  }

  /** Each costs far more than a line does. */
  private countBreak(): void {
    if (++this.breaks <= LIMITS.breaks) return;
    this.refuse(`changes its header or steps back in time more than ${countText(LIMITS.breaks)} times`);
  }

  private readLine(bytes: Buffer, start: number, end: number): void {
    this.lineNumber++;
    this.idleLines++;
    const { header, decoder } = this;
    if (!header) return this.readOpeningLine(bytes.toString('latin1', start, end));
    if (!decoder) return this.readHeaderLine(header, this.headerLine(bytes, start, end));
    if (this.eventLinesLeft > 0 && this.readEventLine(header, decoder, bytes, start, end)) return;

    if (this.isHeld && (mayOpenEpoch(bytes, start, end) || opensFile(bytes, start, end))) this.deliverEpoch(header);
    let outcome = decoder.readLine(bytes, start, end);
    if (outcome === 'interrupted') {
      this.noteDamage();
      outcome = decoder.readLine(bytes, start, end);
    }
    // An empty epoch line, then a sound clock line: the tag is repeated.
    if (this.isHeld && outcome === 'partial') this.deliverEpoch(header);
    const wasInEpoch = this.inEpoch;
    this.inEpoch = outcome === 'partial';
    if (outcome === 'damaged') {
      this.isHeld = false;
      const isNewFile = opensFile(bytes, start, end);
      if (wasInEpoch || !isNewFile) this.noteDamage();
      if (isNewFile) this.restart(bytes, start, end);
    } else if (outcome === 'complete') {
      if (this.epoch.isEvent) this.openEvent(header, decoder);
      else if (this.isHatanaka) [this.isHeld, this.heldAtLine] = [true, this.lineNumber];
      else this.deliverEpoch(header);
    }
  }

  private readInnerLines(bytes: Buffer, start: number): number {
    if (this.heldAtLine === this.lineNumber && bytes[start] === SPACE) return this.readRoutineEpochs(bytes, start);
    const taken = this.inEpoch ? this.decoder?.readInnerLines?.(bytes, start) : undefined;
    if (!taken) return 0;
    this.lineNumber += taken.lines;
    this.idleLines += taken.lines;
    return taken.bytes;
  }

  /** The line at `start` opens an epoch, so the held one ended where it should. */
  private readRoutineEpochs(bytes: Buffer, start: number): number {
    const [header, decoder] = [this.header!, this.decoder!];
    if (!this.sink.addRoutineEpochs) return 0;
    // Warnings of the held epoch name the line that releases it.
    this.lineNumber++;
    this.deliverEpoch(header);
    this.lineNumber--;
    let at = start;
    const decode = (leastStepS: number): RoutineRun => decoder.readRoutineEpochs!(bytes, at, leastStepS);
    for (;;) {
      const run = this.sink.addRoutineEpochs(this.epoch, header, decode);
      if (!run || run.lines === 0) return at - start;
      at += run.bytes;
      this.lineNumber += run.lines;
      this.previousTime = this.epoch.time;
      if (run.times.length > 0) this.idleLines = this.idleBytes = 0;
      if (!run.endsDamaged) continue;
      this.noteDamage();
      return at - start;
    }
  }

  private headerLine(bytes: Buffer, start: number, end: number): string {
    return headerLine(bytes, start, end, (message) => this.warn(message));
  }

  /** False if the event announced more lines than it has, and this one opens the next epoch. */
  private readEventLine(
    header: ObservationHeader,
    decoder: EpochDecoder,
    bytes: Buffer,
    start: number,
    end: number,
  ): boolean {
    const line = this.headerLine(bytes, start, end);
    const probe = new Epoch();
    const opensEpoch = !line.startsWith('COMMENT', 60) && probe.readLine(bytes, start, end, header.isVersion2);
    const endsEarly = opensEpoch && !probe.isEvent;
    if (endsEarly) this.warn(`Line ${this.lineNumber}: an event has fewer lines than it announces`);
    else if (this.epoch.flag !== EpochFlag.slips) this.applyHeaderLine(header, line);
    this.eventLinesLeft = endsEarly ? 0 : this.eventLinesLeft - 1;
    if (this.eventLinesLeft === 0) this.closeEvent(header, decoder);
    return !endsEarly;
  }

  private restart(bytes: Buffer, start: number, end: number): void {
    this.warn(`Line ${this.lineNumber}: the header of another file begins`);
    this.stationBeforeEvent = this.header?.station;
    this.earlierHeader = this.header;
    this.header = this.decoder = undefined;
    this.isHatanaka = false;
    this.layoutRevision = -1;
    this.readOpeningLine(bytes.toString('latin1', start, end));
  }

  private readOpeningLine(text: string): void {
    const line = text.replace(/^\xef\xbb\xbf/, '');
    const label = line.slice(60).trim();
    if (label.startsWith('CRINEX')) this.isHatanaka = true;
    if (label.startsWith('CRINEX') || label === 'COMMENT' || line.trim() === '') return;
    if (!label.startsWith('RINEX VERSION')) this.fail('is not a RINEX observation file: expected RINEX VERSION / TYPE');
    if (line[20].toUpperCase() !== 'O') this.fail('is a RINEX file, but not one of observations');
    const version = line.slice(0, 20).trim();
    if (!/^[234](\.\d*)?$/.test(version)) this.fail('only RINEX versions 2, 3 and 4 are read');
    this.header = new ObservationHeader(version, line[40], (message) => this.warn(message));
  }

  private readHeaderLine(header: ObservationHeader, line: string): void {
    if (!line.startsWith('END OF HEADER', 60)) return this.applyHeaderLine(header, line);
    if (header.mostTypes === 0) this.fail('the header lists no observation types');
    if (!header.statesEccentricity) this.warn('The header gives no ANTENNA: DELTA H/E/N; a height of 0 is assumed');
    this.decoder = new (this.isHatanaka ? HatanakaDecoder : PlainDecoder)(this.epoch, header.isVersion2);
    this.closeEvent(header, this.decoder);
  }

  private applyHeaderLine(header: ObservationHeader, line: string): void {
    const fault = header.apply(line);
    if (fault) this.fail(fault);
  }

  private openEvent(header: ObservationHeader, decoder: EpochDecoder): void {
    const { flag } = this.epoch;
    if (flag === EpochFlag.moving) this.warn(`Line ${this.lineNumber}: the antenna starts moving`);
    if (flag === EpochFlag.moving) this.countBreak();
    if (flag === EpochFlag.newSite) this.warn(`Line ${this.lineNumber}: a new site occupation begins`);
    this.sink.addEvent(flag);
    this.stationBeforeEvent = header.station;
    this.eventLinesLeft = decoder.eventLines();
  }

  private closeEvent(header: ObservationHeader, decoder: EpochDecoder): void {
    const before = this.stationBeforeEvent ?? header.station;
    const where = `Line ${this.lineNumber}`;
    if (!sameAntenna(before, header.station)) this.warn(`${where}: the antenna or its eccentricity changes`);
    if (before.markerName !== header.station.markerName) this.warn(`${where}: the marker changes`);
    if (before.receiverType !== header.station.receiverType) this.warn(`${where}: the receiver changes`);
    if (before !== header.station || header.layoutRevision !== this.layoutRevision) this.countBreak();
    if (header.layoutRevision === this.layoutRevision) return;
    if (this.layoutRevision >= 0) this.warn(`${where}: the observation types or their scale factors are redefined`);
    this.layoutRevision = header.layoutRevision;
    header.checkTypeCounts();
    this.epoch.resize(header.mostTypes);
    decoder.layouts = Array.from({ length: 0x5b }, (_, code) => {
      const system = String.fromCharCode(code);
      const typeCount = code >= 0x41 ? header.typesOf(system).length : 0;
      const wanted = code >= 0x41 ? Int32Array.from(this.sink.wantedTypes(system, header)).sort() : undefined;
      return wanted && typeCount > 0 ? { typeCount, wanted } : undefined;
    });
  }

  private noteDamage(): void {
    if (!this.epoch.followsDamage) {
      this.warn(`Line ${this.lineNumber}: damaged record; data is left out until the next epoch that can be read`);
    }
    this.epoch.followsDamage = true;
  }

  private deliverEpoch(header: ObservationHeader): void {
    const { time } = this.epoch;
    if (time === this.previousTime) this.warn('Some epochs are repeated; the first record of each satellite is used');
    else this.idleLines = this.idleBytes = 0;
    if (time < this.previousTime) {
      this.countBreak();
      this.warn(`Line ${this.lineNumber}: time runs back to ${formatGps(gpsSeconds(time))}`);
    }
    if (this.previousTime === Number.NEGATIVE_INFINITY && header.statedStart) {
      const [year, month, day, hour, minute] = header.statedStart;
      if (Math.abs(gpsFromCalendar(year, month, day, hour, minute) - time) > START_TOLERANCE_S) {
        this.warn('TIME OF FIRST OBS disagrees with the data; the times of the epochs are used');
      }
    }
    this.previousTime = time;
    this.isHeld = false;
    this.sink.addEpoch(this.epoch, header);
    this.epoch.followsDamage = false;
  }
}

/** Files may be joined end to end, and the next header may describe other equipment or other types. */
function opensFile(bytes: Buffer, start: number, end: number): boolean {
  return /^(RINEX VERSION|CRINEX VERS)/.test(bytes.toString('latin1', start + 60, end));
}

/** From a RINEX or Hatanaka observation file to the dual-frequency series of one antenna at rest, in GPS time. */
import { InputError } from '../../base/errors.ts';
import { gpsMinusUtcS, gpsSeconds, utcWithSameReading } from '../../geodesy/time.ts';
import { mergeObservations, SeriesBuilder, secondOfTag } from '../../gnss/observation-series.ts';
import { SYSTEMS } from '../../model/constellations.ts';
import type { StationHeader, StationObservations } from '../../model/observations.ts';
import { countText, LIMITS, LimitError } from '../text/limits.ts';
import { type Epoch, EpochFlag, type RoutineRun } from './epoch.ts';
import type { ObservationHeader } from './observation-header.ts';
import { ObservationParser } from './observation-parser.ts';
import { RecordSelector } from './record-selector.ts';

export type ObservationFile = StationObservations & { readonly version: string; readonly warnings: string[] };

/** GPS time minus each continuous time system, to the second (RINEX 3.05, section 4.1). */
const GPS_MINUS_SYSTEM_S: Record<string, number> = { GPS: 0, GAL: 0, QZS: 0, IRN: 0, BDT: 14, BDS: 14, TAI: -19 };
/** Epochs closer than this come from a receiver logging faster than 1 Hz. */
const HIGH_RATE_STEP_S = 0.75;

function satelliteKey(epoch: Epoch, index: number): number {
  return (epoch.system[index] & 31) * 100 + epoch.number[index];
}

/** `bytes` are already decompressed. Throws `InputError` if they hold no epoch. */
export function readObservations(bytes: Uint8Array, fileName: string): ObservationFile {
  const reader = new ObservationReader(fileName);
  reader.push(bytes);
  return reader.finish();
}

/** `readObservations` for a stream: chunks may end anywhere, and are not kept. */
export class ObservationReader {
  private readonly fileName: string;
  private readonly parser: ObservationParser;
  private readonly selector = new RecordSelector();
  private readonly warnings = new Set<string>();
  /** A part ends where the header changes or time runs back. */
  private parts: StationObservations[] = [];
  private builder = new SeriesBuilder();
  private station: StationHeader | undefined;
  private motion: 'none' | 'moving' | 'settled' = 'none';
  private epochCount = 0;
  private previousTime = Number.NEGATIVE_INFINITY;
  private isPreviousSurplus = false;
  private tagCount = 0;
  /** By `satelliteKey`, the count of the last tag that listed the satellite. */
  private readonly lastTagOf = new Uint32Array(32 * 100);

  constructor(fileName: string) {
    this.fileName = fileName;
    this.parser = new ObservationParser(fileName, {
      wantedTypes: (letter, header) => {
        const system = SYSTEMS.find((candidate) => candidate === letter);
        return system ? this.selector.configure(system, header) : [];
      },
      addEpoch: (epoch, header) => this.addEpoch(epoch, header),
      addRoutineEpochs: (epoch, header, decode) => this.addRoutineEpochs(epoch, header, decode),
      addEvent: (flag) => {
        if (flag === EpochFlag.moving) this.motion = 'moving';
        if (flag === EpochFlag.newSite && this.motion === 'moving') this.motion = 'settled';
      },
    });
  }

  push(chunk: Uint8Array): void {
    this.parser.push(chunk);
  }

  finish(): ObservationFile {
    const file = this.parser.finish();
    this.station ??= file.header.station;
    this.closePart();
    // Of two epochs with the same tag, the one earlier in the file is used.
    const { header, series, warnings } = mergeObservations(this.parts.toReversed());
    warnings.push(...this.selector.warnings(series.epochs.length > 0));
    const allWarnings = [...file.warnings, ...this.warnings, ...warnings];
    return { header, series, version: file.header.version, warnings: allWarnings };
  }

  private addEpoch(epoch: Epoch, header: ObservationHeader): void {
    if (this.motion === 'moving') {
      this.warnings.add('Epochs at which the antenna moves are left out');
      return;
    }
    const time = this.toGpsTime(epoch.time, header.timeSystem);
    const stepS = time - this.previousTime;
    if (epoch.flag === EpochFlag.powerFailure || epoch.followsDamage) this.selector.loseEveryLock();
    if (stepS === 0) return this.addRepeatedEpoch(epoch, header);
    if (header.station !== this.station || this.motion === 'settled' || stepS < 0) this.openPart(header.station);

    const isSurplus = stepS > 0 && stepS < HIGH_RATE_STEP_S && secondOfTag(time) === secondOfTag(this.previousTime);
    this.previousTime = time;
    this.isPreviousSurplus = isSurplus;
    this.tagCount++;
    if (isSurplus) this.warnings.add('Data faster than 1 Hz is thinned to 1 Hz');
    else this.builder.addEpoch(time);
    if (!isSurplus) this.epochCount++;
    this.addRecords(epoch, header);
  }

  /** Some converters write an epoch for each message of a stream, and so one for each constellation. */
  private addRepeatedEpoch(epoch: Epoch, header: ObservationHeader): void {
    if (header.station !== this.station) return;
    this.addRecords(
      epoch.without((i) => this.lastTagOf[satelliteKey(epoch, i)] === this.tagCount),
      header,
    );
  }

  private addRoutineEpochs(
    epoch: Epoch,
    header: ObservationHeader,
    decode: (leastStepS: number) => RoutineRun,
  ): RoutineRun | undefined {
    if (this.motion !== 'none' || header.station !== this.station) return undefined;
    // A run keeps to one day, and leap seconds come between days.
    const offsetS = Math.round(this.toGpsTime(epoch.time, header.timeSystem) - epoch.time);
    const run = this.selector.selectRun(() => decode(HIGH_RATE_STEP_S), header, this.builder, offsetS);
    if (run.times.length === 0) return run;
    this.previousTime = epoch.time + offsetS;
    this.isPreviousSurplus = false;
    this.tagCount++;
    this.epochCount += run.times.length;
    this.noteRecords(epoch);
    return run;
  }

  private addRecords(epoch: Epoch, header: ObservationHeader): void {
    this.selector.select(epoch, header, this.isPreviousSurplus ? undefined : this.builder);
    this.noteRecords(epoch);
  }

  private noteRecords(epoch: Epoch): void {
    for (let i = 0; i < epoch.count; i++) this.lastTagOf[satelliteKey(epoch, i)] = this.tagCount;
    if (this.epochCount > LIMITS.epochs || this.selector.recordCount > LIMITS.records) {
      const excess = `holds more than ${countText(LIMITS.epochs)} epochs or ${countText(LIMITS.records)} satellite records`;
      throw new LimitError(this.fileName, excess);
    }
  }

  private openPart(station: StationHeader): void {
    this.closePart();
    if (this.station && (this.motion === 'settled' || station.markerName !== this.station.markerName)) {
      this.warnings.add('The file holds more than one site occupation; only the last is used');
      this.parts = [];
    }
    this.station = station;
    this.motion = 'none';
  }

  private closePart(): void {
    if (!this.station) return;
    this.parts.push({ header: this.station, series: this.builder.build() });
    this.builder = new SeriesBuilder();
  }

  private toGpsTime(tag: number, timeSystem: string): number {
    if (timeSystem === 'GLO' || timeSystem === 'UTC') return tag + gpsMinusUtcS(utcWithSameReading(gpsSeconds(tag)));
    const offsetS = GPS_MINUS_SYSTEM_S[timeSystem];
    if (offsetS === undefined) throw new InputError(this.fileName, `its time system, ${timeSystem}, is not known`);
    return tag + offsetS;
  }
}

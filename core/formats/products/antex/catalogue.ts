/** Antenna look-up over an index. An antenna is parsed when it is first asked for. */
import { InputError } from '../../../base/errors.ts';
import type { GpsSeconds } from '../../../geodesy/time.ts';
import type { AntennaCatalogue, AntennaModel } from '../../../model/products.ts';
import type { SatelliteId } from '../../../model/satellite.ts';
import { parseAntenna } from './antenna.ts';

/** What an antenna is found by. */
export interface AntennaKey {
  /** For a receiver, as `canonicalAntennaType` gives it. */
  readonly type: string;
  /** Of a receiver antenna that was calibrated by itself. Absent for a type mean. */
  readonly serial?: string;
  /** Absent for a receiver. */
  readonly satellite?: SatelliteId;
  /** `GpsSeconds`. Absent if unbounded. */
  readonly validFrom?: number;
  readonly validUntil?: number;
}

/** The IGS form: the model in 16 columns and the radome in 4, `NONE` if it is blank. */
export function canonicalAntennaType(antennaType: string): string {
  const name = antennaType.trim().toUpperCase();
  const withRadome = /^(\S.{15})(\S{4})$/.exec(name) ?? /^(\S.*\s)(\S{4})$/.exec(name);
  return withRadome ? withRadome[1].trim().padEnd(16) + withRadome[2] : `${name.padEnd(16)}NONE`;
}

/** A calibration may be named by this much of the serial number's end, which is all that SINEX has room for. */
const SHORT_SERIAL_LENGTH = 5;

function receiverName(antennaType: string, serial = ''): string {
  return `${canonicalAntennaType(antennaType)} ${serial.toUpperCase()}`;
}

export class IndexedCatalogue implements AntennaCatalogue {
  readonly keys: readonly AntennaKey[];
  /** The ANTEX text of the antenna at an index of `keys`. */
  readonly block: (index: number) => Uint8Array;
  private readonly fileName: string;
  private readonly receivers = new Map<string, number>();
  private readonly satellites = new Map<SatelliteId, number[]>();
  private readonly models = new Map<number, AntennaModel | InputError>();
  private readonly latest: ({ after: number; before: number; model: AntennaModel | undefined } | undefined)[] = [];

  constructor(keys: readonly AntennaKey[], block: (index: number) => Uint8Array, fileName: string) {
    this.keys = keys;
    this.block = block;
    this.fileName = fileName;
    keys.forEach(({ type, serial, satellite }, index) => {
      const name = receiverName(type, serial);
      if (satellite !== undefined) this.satellites.set(satellite, [...(this.satellites.get(satellite) ?? []), index]);
      else if (!this.receivers.has(name)) this.receivers.set(name, index);
    });
  }

  receiver(antennaType: string): AntennaModel | undefined {
    return this.soundModel(this.receivers.get(receiverName(antennaType)));
  }

  individual(antennaType: string, serial: string): AntennaModel | undefined {
    const indexOf = (name: string): number | undefined => this.receivers.get(receiverName(antennaType, name));
    return serial === '' ? undefined : this.soundModel(indexOf(serial) ?? indexOf(serial.slice(-SHORT_SERIAL_LENGTH)));
  }

  receiverFault(antennaType: string): string | undefined {
    const index = this.receivers.get(receiverName(antennaType));
    return index === undefined ? undefined : this.fault(index)?.message;
  }

  /** It is asked at every epoch, so an answer is kept for the times between the same two limits of validity. */
  satellite(satellite: SatelliteId, time: GpsSeconds): AntennaModel | undefined {
    const latest = this.latest[satellite];
    return latest && latest.after < time && time < latest.before ? latest.model : this.findSatellite(satellite, time);
  }

  /** Where spans overlap or touch, the one that starts later holds. */
  private findSatellite(satellite: SatelliteId, time: GpsSeconds): AntennaModel | undefined {
    const limits = [-Infinity, Infinity];
    let found: number | undefined;
    let foundFrom = -Infinity;
    for (const index of this.satellites.get(satellite) ?? []) {
      const { validFrom = -Infinity, validUntil = Infinity } = this.keys[index];
      limits.push(validFrom, validUntil);
      if (validFrom > time || validUntil < time || validFrom < foundFrom) continue;
      found = index;
      foundFrom = validFrom;
    }
    const after = Math.max(...limits.filter((limit) => limit <= time));
    const before = Math.min(...limits.filter((limit) => limit >= time));
    this.latest[satellite] = { after, before, model: this.soundModel(found) };
    return this.latest[satellite].model;
  }

  /** Throws `InputError` if the antenna is damaged. */
  model(index: number): AntennaModel {
    const model = this.parsed(index);
    if (model instanceof InputError) throw model;
    return model;
  }

  fault(index: number): InputError | undefined {
    const model = this.parsed(index);
    return model instanceof InputError ? model : undefined;
  }

  private soundModel(index: number | undefined): AntennaModel | undefined {
    return index === undefined || this.fault(index) ? undefined : this.model(index);
  }

  private parsed(index: number): AntennaModel | InputError {
    let model = this.models.get(index);
    try {
      model ??= parseAntenna(this.block(index), this.keys[index], this.fileName);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      model = error;
    }
    this.models.set(index, model);
    return model;
  }
}

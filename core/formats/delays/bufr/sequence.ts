/** Sequence 3 07 022, ground-based GNSS data, expanded: WMO-No. 306, volume I.2, BUFR tables B and D. */
import { POWERS_OF_TEN } from '../../../base/powers-of-ten.ts';
import type { GnssSystem } from '../../../model/constellations.ts';
import { SLANT_LIMIT } from '../../../model/delay-series.ts';

/** 3 07 022 in two octets. */
export const SEQUENCE_DESCRIPTOR = (3 << 14) | (7 << 8) | 22;
/** The sequence begins with the station name, 0 01 015. */
export const NAME_OCTETS = 20;

/** Stored integer = round(value × 10^scale) − reference. All bits set means missing. */
export interface Element {
  readonly descriptor: string;
  readonly scale: number;
  readonly reference: number;
  readonly bits: number;
}

export const ELEMENTS = {
  year: { descriptor: '004001', scale: 0, reference: 0, bits: 12 },
  month: { descriptor: '004002', scale: 0, reference: 0, bits: 4 },
  day: { descriptor: '004003', scale: 0, reference: 0, bits: 6 },
  hour: { descriptor: '004004', scale: 0, reference: 0, bits: 5 },
  minute: { descriptor: '004005', scale: 0, reference: 0, bits: 6 },
  latitudeDeg: { descriptor: '005001', scale: 5, reference: -9_000_000, bits: 25 },
  longitudeDeg: { descriptor: '006001', scale: 5, reference: -18_000_000, bits: 26 },
  heightM: { descriptor: '007001', scale: 0, reference: -400, bits: 15 },
  timeSignificance: { descriptor: '008021', scale: 0, reference: 0, bits: 5 },
  periodMinutes: { descriptor: '004025', scale: 0, reference: -2048, bits: 12 },
  pressurePa: { descriptor: '010004', scale: -1, reference: 0, bits: 14 },
  temperatureK: { descriptor: '012001', scale: 1, reference: 0, bits: 12 },
  relativeHumidityPercent: { descriptor: '013003', scale: 0, reference: 0, bits: 7 },
  qualityFlags: { descriptor: '033038', scale: 0, reference: 0, bits: 10 },
  satelliteCount: { descriptor: '008022', scale: 0, reference: 0, bits: 16 },
  satelliteSystem: { descriptor: '002020', scale: 0, reference: 0, bits: 9 },
  satelliteNumber: { descriptor: '001050', scale: 0, reference: 0, bits: 17 },
  azimuthDeg: { descriptor: '005021', scale: 2, reference: 0, bits: 16 },
  elevationDeg: { descriptor: '007021', scale: 2, reference: -9000, bits: 15 },
  pathDelayM: { descriptor: '015031', scale: 4, reference: 10_000, bits: 15 },
  pathDelayErrorM: { descriptor: '015032', scale: 4, reference: 0, bits: 10 },
  gradientDirection: { descriptor: '008060', scale: 0, reference: 0, bits: 4 },
  gradientM: { descriptor: '015033', scale: 5, reference: -10_000, bits: 15 },
  gradientErrorM: { descriptor: '015034', scale: 5, reference: 0, bits: 14 },
  wetDelayM: { descriptor: '015035', scale: 4, reference: 0, bits: 14 },
  /** With the sequence's operators 2 01 131 and 2 02 129 applied. */
  waterVapourKgPerM2: { descriptor: '013016', scale: 1, reference: 0, bits: 10 },
  logElectronsPerM2: { descriptor: '015011', scale: 3, reference: 14_000, bits: 13 },
} as const satisfies Record<string, Element>;

export type ElementName = keyof typeof ELEMENTS;

/** One value of a subset. `group` counts from 0: the zenith and then the slants, or north and then east. */
export interface Slot {
  readonly name: ElementName;
  readonly group: number;
}

function repeated(times: number, ...names: ElementName[]): Slot[] {
  return Array.from({ length: times }, (_, group) => names.map((name) => ({ name, group }))).flat();
}

/** Of the zenith, and then of each slant. */
export const PATH_ELEMENTS: readonly ElementName[] = [
  'satelliteSystem',
  'satelliteNumber',
  'azimuthDeg',
  'elevationDeg',
  'pathDelayM',
  'pathDelayErrorM',
];

/** The 174 numbers that follow the name. */
export const SLOTS: readonly Slot[] = [
  ...repeated(1, 'year', 'month', 'day', 'hour', 'minute', 'latitudeDeg', 'longitudeDeg', 'heightM'),
  ...repeated(1, 'timeSignificance', 'periodMinutes', 'pressurePa', 'temperatureK', 'relativeHumidityPercent'),
  ...repeated(1, 'qualityFlags', 'satelliteCount'),
  ...repeated(1 + SLANT_LIMIT, ...PATH_ELEMENTS),
  ...repeated(2, 'gradientDirection', 'gradientM', 'gradientErrorM'),
  ...repeated(1, 'wetDelayM', 'waterVapourKgPerM2', 'logElectronsPerM2'),
];

/** Code table 0 08 021. */
export const MONITORING_PERIOD = 23;
/** Code table 0 08 060: north–south, east–west. */
export const GRADIENT_DIRECTIONS = [5, 6] as const;
/** Code table 0 02 020, by RINEX letter. */
export const SYSTEM_CODES: Record<GnssSystem | (string & {}), number> = { G: 401, R: 402, E: 403, C: 404, J: 405 };

/** Flag table 0 33 038. */
export const QUALITY_BITS = {
  poor: 512,
  metApplied: 32,
  atmosphericLoading: 16,
  oceanLoading: 8,
  climateQuality: 4,
  nearRealTime: 2,
} as const;

/** Stands for a missing value among stored integers. */
export const MISSING = -1;

/** `MISSING` for an unknown value, and for one that the element cannot hold. */
export function storedInteger(value: number | undefined, { scale, reference, bits }: Element): number {
  if (value === undefined) return MISSING;
  const stored = Math.round(scale < 0 ? value / POWERS_OF_TEN[-scale] : value * POWERS_OF_TEN[scale]) - reference;
  return stored >= 0 && stored < (1 << bits) - 1 ? stored : MISSING;
}

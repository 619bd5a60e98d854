/** The signals of observation messages, under their RINEX 3 names. */
import { SPEED_OF_LIGHT_M_S } from '../../gnss/constants.ts';
import type { GpsSeconds } from '../../geodesy/time.ts';
import { allBandsOf, type GnssSystem, hasChannels } from '../../model/constellations.ts';
import type { SatelliteId } from '../../model/satellite.ts';

export const LIGHT_MILLISECOND_M = SPEED_OF_LIGHT_M_S / 1000;
/** Messages count GLONASS channels from this one. */
export const LOWEST_CHANNEL = -7;
export const HIGHEST_CHANNEL = 6;

/** Frequency channel by GLONASS slot number. */
export type GlonassChannels = Record<number, number>;

/** One signal of one satellite. A measurement that is missing is NaN. */
export interface SignalObservation {
  readonly satellite: SatelliteId;
  /** Band and attribute: `1C`. */
  readonly signal: string;
  readonly codeM: number;
  phaseCycles: number;
  readonly dopplerHz: number;
  readonly strengthDbHz: number;
  /** The receiver has held this phase for at least so long. */
  readonly lockMs: number;
  readonly mayBeHalfCycleOff: boolean;
  /** Whether lock may have been lost since the phase was last handed on. */
  hasLostLock: boolean;
}

export interface StreamEpoch {
  readonly time: GpsSeconds;
  readonly signals: readonly SignalObservation[];
}

interface MsmSystem {
  /** MSM n is message `typeBase + n`. */
  readonly typeBase: number;
  /** By signal ID, which counts from 1. */
  readonly signals: Readonly<Record<number, string | undefined>>;
}

// biome-ignore format: a table
/** RTCM 10403.3, tables 3.5-91 to 3.5-108, with the later IDs of BeiDou-3. */
export const MSM_SYSTEMS: Readonly<Record<GnssSystem, MsmSystem>> = {
  G: { typeBase: 1070, signals: { 2: '1C', 3: '1P', 4: '1W', 8: '2C', 9: '2P', 10: '2W', 15: '2S', 16: '2L', 17: '2X',
    22: '5I', 23: '5Q', 24: '5X', 30: '1S', 31: '1L', 32: '1X' } },
  R: { typeBase: 1080, signals: { 2: '1C', 3: '1P', 8: '2C', 9: '2P' } },
  E: { typeBase: 1090, signals: { 2: '1C', 3: '1A', 4: '1B', 5: '1X', 6: '1Z', 8: '6C', 9: '6A', 10: '6B', 11: '6X',
    12: '6Z', 14: '7I', 15: '7Q', 16: '7X', 18: '8I', 19: '8Q', 20: '8X', 22: '5I', 23: '5Q', 24: '5X' } },
  J: { typeBase: 1110, signals: { 2: '1C', 9: '6S', 10: '6L', 11: '6X', 15: '2S', 16: '2L', 17: '2X',
    22: '5I', 23: '5Q', 24: '5X', 30: '1S', 31: '1L', 32: '1X' } },
  C: { typeBase: 1120, signals: { 2: '2I', 3: '2Q', 4: '2X', 8: '6I', 9: '6Q', 10: '6X', 14: '7I', 15: '7Q', 16: '7X',
    22: '5D', 23: '5P', 24: '5X', 25: '7D', 30: '1D', 31: '1P', 32: '1X' } },
};

/** E6 or L6, and E5 as a whole: bands that are converted, and never solved with. */
const OTHER_BANDS_HZ: Readonly<Record<string, number>> = { 6: 1278.75e6, 8: 1191.795e6 };

/** NaN for a GLONASS satellite whose channel is not known. */
export function wavelengthM(system: GnssSystem, signal: string, channel: number | undefined): number {
  const band = allBandsOf(system).find(({ digit }) => digit === signal[0]);
  if (!band) return SPEED_OF_LIGHT_M_S / OTHER_BANDS_HZ[signal[0]];
  const offsetHz = hasChannels(system) ? (channel ?? Number.NaN) * band.channelStepHz : 0;
  return SPEED_OF_LIGHT_M_S / (band.frequencyHz + offsetHz);
}

/** Takes note of a channel as messages code it. Higher codes mean that it is not known. */
export function noteChannel(channels: GlonassChannels, slot: number, coded: number): void {
  if (slot > 0 && slot < 64 && coded + LOWEST_CHANNEL <= HIGHEST_CHANNEL) channels[slot] = coded + LOWEST_CHANNEL;
}

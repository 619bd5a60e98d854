/** How a station's sample fills a subset of sequence 3 07 022. */
import { MILLIS_PER_MINUTE } from '../../../geodesy/time.ts';
import { fourCharacterCode } from '../../text/ascii-text.ts';
import { CONSTELLATIONS } from '../../../model/constellations.ts';
import {
  type Delay,
  type DelaySeries,
  LOG_ELECTRONS_PER_TECU,
  positiveAngleDeg,
  type SeriesSample,
  type SlantDelay,
  slantsThatFit,
} from '../../../model/delay-series.ts';
import {
  ELEMENTS,
  type ElementName,
  GRADIENT_DIRECTIONS,
  MONITORING_PERIOD,
  NAME_OCTETS,
  QUALITY_BITS,
  SYSTEM_CODES,
} from './sequence.ts';

/** One station at one time. */
export interface Subset {
  /** `ZIMM-XGMT`, padded with spaces. */
  readonly name: string;
  readonly series: DelaySeries;
  readonly sample: SeriesSample;
  /** The nearest minute: the sequence has no seconds. */
  readonly date: Date;
  /** The zenith, then the slants. */
  readonly paths: readonly Partial<SlantDelay>[];
}

export function subsetsOf(series: DelaySeries): Subset[] {
  const name = `${fourCharacterCode(series.site.code)}-${fourCharacterCode(series.processing.solutionCode)}`;
  const padded = name.padEnd(NAME_OCTETS);
  return series.samples.map((sample) => ({
    name: padded,
    series,
    sample,
    date: new Date(Math.round(sample.time / MILLIS_PER_MINUTE) * MILLIS_PER_MINUTE),
    paths: [
      { azimuthDeg: 0, elevationDeg: 90, valueM: sample.ztd?.valueM, sigmaM: sample.ztd?.sigmaM },
      ...slantsThatFit(sample),
    ],
  }));
}

/** Each element's value in its own unit. Undefined or NaN if there is none. */
export const VALUE_OF: Readonly<Record<ElementName, (subset: Subset, group: number) => number | undefined>> = {
  year: ({ date }) => date.getUTCFullYear(),
  month: ({ date }) => date.getUTCMonth() + 1,
  day: ({ date }) => date.getUTCDate(),
  hour: ({ date }) => date.getUTCHours(),
  minute: ({ date }) => date.getUTCMinutes(),
  latitudeDeg: ({ series: { site } }) => (Math.abs(site.latitudeDeg) <= 90 ? site.latitudeDeg : undefined),
  longitudeDeg: ({ series }) => positiveAngleDeg(series.site.longitudeDeg + 180, ELEMENTS.longitudeDeg.scale) - 180,
  heightM: ({ series }) => series.site.heightAboveGeoidM,
  timeSignificance: () => MONITORING_PERIOD,
  periodMinutes: ({ series }) => series.processing.sampleIntervalMinutes,
  pressurePa: ({ sample }) => 100 * (sample.pressureHpa ?? Number.NaN),
  temperatureK: ({ sample }) => sample.temperatureK,
  relativeHumidityPercent: ({ sample }) => sample.relativeHumidityPercent,
  qualityFlags,
  satelliteCount: ({ sample }) => sample.satelliteCount,
  satelliteSystem: ({ paths }, group) => SYSTEM_CODES[paths.at(group)?.satellite?.charAt(0) ?? ''],
  satelliteNumber: ({ paths }, group) => Number(paths.at(group)?.satellite?.slice(1)) || undefined,
  azimuthDeg: ({ paths }, group) =>
    group < paths.length ? positiveAngleDeg(Number(paths[group].azimuthDeg), ELEMENTS.azimuthDeg.scale) : undefined,
  elevationDeg: ({ paths }, group) => paths.at(group)?.elevationDeg,
  pathDelayM: ({ paths }, group) => paths.at(group)?.valueM,
  pathDelayErrorM: ({ paths }, group) => paths.at(group)?.sigmaM,
  gradientDirection: (_, group) => GRADIENT_DIRECTIONS[group],
  gradientM: ({ sample }, group) => gradient(sample, group)?.valueM,
  gradientErrorM: ({ sample }, group) => gradient(sample, group)?.sigmaM,
  wetDelayM: ({ sample }) => sample.wetDelayM,
  waterVapourKgPerM2: ({ sample }) => sample.waterVapourKgPerM2,
  logElectronsPerM2: ({ sample }) => LOG_ELECTRONS_PER_TECU + Math.log10(sample.electronContentTecu ?? Number.NaN),
};

function gradient(sample: SeriesSample, group: number): Delay | undefined {
  return group === 0 ? sample.gradientNorth : sample.gradientEast;
}

/** Missing only if nothing is known of the processing and the sample is not poor. */
function qualityFlags({ series, sample }: Subset): number | undefined {
  const { flags } = series.processing;
  let value = sample.poor ? QUALITY_BITS.poor : 0;
  if (flags === undefined) return sample.poor ? value : undefined;
  if (sample.metObserved) value |= QUALITY_BITS.metApplied;
  if (flags.atmosphericLoading) value |= QUALITY_BITS.atmosphericLoading;
  if (flags.oceanLoading) value |= QUALITY_BITS.oceanLoading;
  if (flags.climateQuality) value |= QUALITY_BITS.climateQuality;
  if (flags.nearRealTime) value |= QUALITY_BITS.nearRealTime;
  for (const system of flags.systems) value |= CONSTELLATIONS[system].flagBit;
  return value;
}

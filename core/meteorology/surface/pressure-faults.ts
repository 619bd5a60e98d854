/** The faults of a barometer, and those that one report shows by itself. */
import { RADIANS_PER_DEGREE } from '../../geodesy/ellipsoid.ts';
import { MILLIS_PER_HOUR } from '../../geodesy/time.ts';
import type { WeatherSample } from '../../model/weather.ts';
import { STANDARD_HPA, seaLevelRangeHpa } from './physical-limits.ts';
import type { WeatherStation } from './weather-station.ts';

export interface PressureFault {
  readonly code: 'pressure-range' | 'pressure-sea-level' | 'pressure-offset' | 'pressure-jump' | 'pressure-stuck';
  /** Completes "the pressure of … at …". */
  readonly reason: string;
}

/** The deepest typhoon and the strongest Siberian high. */
const LOWEST_HPA = 870;
const HIGHEST_HPA = 1085;
const HIGHEST_IN_TROPICS_HPA = 1035;
/** A cyclone this deep moves, fills or deepens: no barometer under it stays nearly level for half a day. */
const DEEP_LOW = { belowHpa: 950, shortestHours: 12, reachHours: 24, leastHpaPerHour: 0.5, enoughHpa: 12 };
/** A high this strong is made of cold air. */
const STRONG_HIGH = { aboveHpa: 1060, warmestK: 283 };
/** Without a thermometer, the column may be as cold as over an ice sheet. */
const COLDEST_COLUMN_K = 220;

export const hpa = (value: number): string => `${value.toFixed(1)} hPa`;

export function seaLevelFault(station: WeatherStation, evidence: string): PressureFault {
  const height = `${Math.round(station.heightAboveSeaM)} m above the sea`;
  return {
    code: 'pressure-sea-level',
    reason: `looks like sea-level pressure given as station pressure: the barometer is ${height}, and ${evidence}`,
  };
}

/** Highs are stronger towards the poles, and a warm column raises the pressure on a mountain. */
function highestHpa({ place, heightAboveSeaM }: WeatherStation): number {
  const poleward = Math.min(1, Math.max(0, (Math.abs(place.latitudeRad) / RADIANS_PER_DEGREE - 20) / 25));
  return HIGHEST_IN_TROPICS_HPA + poleward * (HIGHEST_HPA - HIGHEST_IN_TROPICS_HPA) + 0.008 * Math.abs(heightAboveSeaM);
}

function hasSameAtSeaLevel({ pressureHpa, seaLevelPressureHpa }: WeatherSample): boolean {
  return (
    pressureHpa !== undefined && seaLevelPressureHpa !== undefined && Math.abs(pressureHpa - seaLevelPressureHpa) < 0.15
  );
}

export function faultOfReport(station: WeatherStation, index: number): PressureFault | undefined {
  const valueHpa = station.pressure.values[index];
  const usualHpa = station.usualPressureHpa;
  if (station.givesSeaLevel && hasSameAtSeaLevel(station.report(index)) && Math.abs(STANDARD_HPA - usualHpa) > 2)
    return seaLevelFault(station, 'it reports the same for both');

  const scaledHpa = (valueHpa * STANDARD_HPA) / usualHpa;
  if (scaledHpa >= LOWEST_HPA && scaledHpa <= highestHpa(station)) return undefined;
  const usual = `about ${Math.round(usualHpa)} hPa is usual`;
  if (valueHpa > usualHpa && Math.abs(valueHpa - STANDARD_HPA) < 50) return seaLevelFault(station, `${usual} there`);
  return {
    code: 'pressure-range',
    reason: `is beyond any weather ${Math.round(station.heightAboveSeaM)} m above the sea, where ${usual}`,
  };
}

/** Whether the station pressure fits the sea-level pressure of the same report. */
export function faultAgainstSeaLevel(station: WeatherStation, index: number): PressureFault | undefined {
  const impliedHpa = station.pressureFromSeaLevelHpa(station.report(index));
  if (impliedHpa === undefined) return undefined;
  const offsetHpa = station.pressure.values[index] - impliedHpa;
  if (Math.abs(offsetHpa) <= 3 + 0.006 * Math.abs(station.heightAboveSeaM)) return undefined;
  return {
    code: 'pressure-offset',
    reason: `is ${hpa(Math.abs(offsetHpa))} off what its own sea-level pressure implies; check it and the station's height`,
  };
}

/** How long the record around a report is, and how far the pressure moved in it. */
function movementAround({ pressure }: WeatherStation, index: number): { hours: number; rangeHpa: number } {
  const { timesMs, values } = pressure;
  let [lowestHpa, highestHpa, spanMs] = [values[index], values[index], 0];
  for (const step of [-1, 1]) {
    let reachedMs = 0;
    for (let i = index + step; i >= 0 && i < values.length; i += step) {
      const awayMs = Math.abs(timesMs[i] - timesMs[index]);
      if (awayMs > DEEP_LOW.reachHours * MILLIS_PER_HOUR) break;
      reachedMs = awayMs;
      lowestHpa = Math.min(lowestHpa, values[i]);
      highestHpa = Math.max(highestHpa, values[i]);
    }
    spanMs += reachedMs;
  }
  return { hours: spanMs / MILLIS_PER_HOUR, rangeHpa: highestHpa - lowestHpa };
}

/** A pressure that is on record, but not in such weather. Witnesses that confirm it count for more. */
export function faultAgainstWeather(station: WeatherStation, index: number): PressureFault | undefined {
  const temperatureK = station.temperature.at(station.report(index).time) ?? COLDEST_COLUMN_K;
  const { least, most } = seaLevelRangeHpa(station.pressure.values[index], temperatureK, station.heightAboveSeaM);
  const fault = (seaLevelHpa: number, evidence: string): PressureFault => ({
    code: 'pressure-range',
    reason: `means ${Math.round(seaLevelHpa)} hPa at sea level, ${evidence}; check the barometer and its height`,
  });
  if (least > STRONG_HIGH.aboveHpa && temperatureK > STRONG_HIGH.warmestK) {
    return fault(least, `which air as warm as ${Math.round(temperatureK)} K never reaches`);
  }
  if (most >= DEEP_LOW.belowHpa) return undefined;
  const { hours, rangeHpa } = movementAround(station, index);
  const moves = rangeHpa >= Math.min(DEEP_LOW.enoughHpa, DEEP_LOW.leastHpaPerHour * hours);
  if (moves || hours < DEEP_LOW.shortestHours) return undefined;
  return fault(most, `yet moved by only ${hpa(rangeHpa)} in ${Math.round(hours)} hours, as no such cyclone does`);
}

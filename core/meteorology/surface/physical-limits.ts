/** What the air can and cannot do. These limits judge a barometer that has no witness. */
import { standardAtmosphere } from '../standard-atmosphere.ts';
import { type AntennaWeather, VAPOUR_J_PER_KG_K, type WaterVapour } from '../water-vapour.ts';
import { saturationPressureHpa, stationPressureHpa } from './height-reduction.ts';

export const STANDARD_HPA = 1013.25;
/** Vapour thins out over about 2 km in ordinary air, and over 3 km in a column that is saturated throughout. */
const SATURATED_SCALE_HEIGHT_M = 3000;
/** How much warmer than the ground the air aloft may be. The gales of a deep low leave no strong inversion. */
const INVERSION = { strongestK: 25, fromHpa: 970, inDeepLowK: 10, deepLowHpa: 940 };
/** Over polar ground the inversion can be stronger still, but the air above it holds less than this. */
const ALWAYS_POSSIBLE_KG_PER_M2 = 12;

/**
 * The sea-level pressures that a station's pressure may stand for: under a standard column, and under one as warm as the
 * station. Either alone would take an ice sheet for a deep low, or a frosty valley for a record high.
 */
export function seaLevelRangeHpa(
  pressureHpa: number,
  temperatureK: number,
  heightAboveSeaM: number,
): { least: number; most: number } {
  const standardHpa = (pressureHpa * STANDARD_HPA) / standardAtmosphere(heightAboveSeaM).pressureHpa;
  const asWarmHpa = (pressureHpa * STANDARD_HPA) / stationPressureHpa(STANDARD_HPA, temperatureK, heightAboveSeaM);
  return { least: Math.min(standardHpa, asWarmHpa), most: Math.max(standardHpa, asWarmHpa) };
}

/** A saturated column under the strongest inversion. A barometer that reads low adds 0.35 kg/m² for each hPa. */
function mostVapourKgPerM2(pressureHpa: number, temperatureK: number, heightAboveSeaM: number): number {
  const { strongestK, fromHpa, inDeepLowK, deepLowHpa } = INVERSION;
  const seaLevelHpa = seaLevelRangeHpa(pressureHpa, temperatureK, heightAboveSeaM).most;
  const calmness = Math.min(1, Math.max(0, (seaLevelHpa - deepLowHpa) / (fromHpa - deepLowHpa)));
  const warmestK = temperatureK + inDeepLowK + calmness * (strongestK - inDeepLowK);
  const densityKgPerM3 = (100 * saturationPressureHpa(warmestK)) / (VAPOUR_J_PER_KG_K * warmestK);
  return Math.max(ALWAYS_POSSIBLE_KG_PER_M2, densityKgPerM3 * SATURATED_SCALE_HEIGHT_M);
}

/** Less vapour than none, or more than the air holds, by over three standard deviations. */
export function vapourFault(
  { wetDelay, waterVapour }: WaterVapour,
  { pressureHpa, temperatureK, temperatureSigmaK }: AntennaWeather,
  heightAboveSeaM: number,
): { code: 'negative-wet-delay' | 'excess-water-vapour'; result: string } | undefined {
  if (!(wetDelay.valueM >= -3 * wetDelay.sigmaM)) {
    return { code: 'negative-wet-delay', result: `a wet delay of ${(1000 * wetDelay.valueM).toFixed(0)} mm` };
  }
  const most = mostVapourKgPerM2(pressureHpa, temperatureK + 2 * temperatureSigmaK, heightAboveSeaM);
  if (waterVapour.valueKgPerM2 <= most + 3 * waterVapour.sigmaKgPerM2) return undefined;
  const limit = `air of ${Math.round(temperatureK)} K at that pressure holds at most ${most.toFixed(0)}`;
  return { code: 'excess-water-vapour', result: `${waterVapour.valueKgPerM2.toFixed(0)} kg/m², where ${limit}` };
}

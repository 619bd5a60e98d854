/** Moves surface weather up or down through a layer with the standard lapse rate. */

export const LAPSE_RATE_K_PER_M = 0.0065;
/** g / (R_d Γ) */
const POLYTROPIC_EXPONENT = 9.80665 / (287.05 * LAPSE_RATE_K_PER_M);
/** What 5 K of error in the layer's mean temperature does to a pressure. */
export const REDUCTION_SIGMA_HPA_PER_M = 0.002;

export interface Air {
  readonly pressureHpa: number;
  readonly temperatureK: number;
  readonly relativeHumidityPercent?: number | undefined;
}

/** Over water: the Magnus form with the constants of WMO-No. 8. */
export function saturationPressureHpa(temperatureK: number): number {
  const celsius = temperatureK - 273.15;
  return 6.112 * Math.exp((17.62 * celsius) / (243.12 + celsius));
}

/** Air of unknown humidity is taken as half saturated. */
export function virtualTemperatureK(air: Air): number {
  const vapourHpa = ((air.relativeHumidityPercent ?? 50) / 100) * saturationPressureHpa(air.temperatureK);
  return air.temperatureK / (1 - (0.378 * vapourHpa) / air.pressureHpa);
}

/** The hypsometric equation: the share of the pressure that is left so far above. */
export function pressureShareAbove(virtualK: number, riseM: number): number {
  return (1 - (LAPSE_RATE_K_PER_M * riseM) / virtualK) ** POLYTROPIC_EXPONENT;
}

export function pressureAboveHpa(air: Air, riseM: number): number {
  return air.pressureHpa * pressureShareAbove(virtualTemperatureK(air), riseM);
}

/** Undoes a reduction to sea level, which starts from the temperature at the station. */
export function stationPressureHpa(seaLevelHpa: number, stationTemperatureK: number, heightAboveSeaM: number): number {
  const temperatureK = stationTemperatureK + LAPSE_RATE_K_PER_M * heightAboveSeaM;
  return pressureAboveHpa({ pressureHpa: seaLevelHpa, temperatureK }, heightAboveSeaM);
}

/** The total delay along the line of sight to each satellite: the estimated troposphere plus the phase residual. */
import { RADIANS_PER_DEGREE } from '../geodesy/ellipsoid.ts';
import { utcToGps } from '../geodesy/time.ts';
import { satelliteName } from '../model/satellite.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import type { Slant } from '../model/solution.ts';
import type { DelayEstimate } from './station-estimates.ts';

/** Sample times are UTC and epochs GPS time, so they are the leap seconds apart. Any later, the satellites have moved. */
const LARGEST_OFFSET_S = 30;

/** `rows` are those of the delay's epoch, which is at `epochS`. In order of satellite name. */
export function slantsOf(
  { time, ztd, gradientNorth, gradientEast }: DelayEstimate,
  epochS: number,
  rows: readonly number[],
  { phases, site, noiseScale }: ReducedStation,
): Slant[] {
  if (Math.abs(utcToGps(time) - epochS) > LARGEST_OFFSET_S) return [];
  const zenithCorrectionM = ztd.valueM - site.apriori.hydrostaticM - site.apriori.wetM;
  const { state, aprioriDelayM, wetMapping, residualM, sigmaM, up } = phases;
  return rows
    .map((row) => {
      const azimuthRad = Math.atan2(phases.east[row], phases.north[row]);
      const [north, east] = [phases.northMapping[row], phases.eastMapping[row]];
      const gradientM = north * gradientNorth.valueM + east * gradientEast.valueM;
      return {
        satellite: satelliteName(state[row].satellite),
        valueM: aprioriDelayM[row] + wetMapping[row] * zenithCorrectionM + gradientM + residualM[row],
        sigmaM: Math.hypot(
          wetMapping[row] * ztd.sigmaM,
          north * gradientNorth.sigmaM,
          east * gradientEast.sigmaM,
          noiseScale * sigmaM[row],
        ),
        azimuthDeg: (azimuthRad / RADIANS_PER_DEGREE + 360) % 360,
        elevationDeg: Math.asin(Math.min(up[row], 1)) / RADIANS_PER_DEGREE,
      };
    })
    .sort((a, b) => (a.satellite < b.satellite ? -1 : 1));
}

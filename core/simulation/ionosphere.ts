/** A made-up ionosphere: a thin shell that is densest under the Sun, with one travelling disturbance. First order only. */
import { dot, norm, type Vector3 } from '../geodesy/vector.ts';
import type { SatelliteStates } from '../gnss/satellite-states.ts';
import { SPEED_OF_LIGHT_M_S } from '../gnss/constants.ts';

const SHELL_RADIUS_M = 6_771_000;
const NIGHT_TECU = 5;
const NOON_TECU = 35;
const DISTURBANCE = { amplitudeTecu: 0.2, wavelengthM: 250_000, periodS: 1500 };

/** The group delay of 1 TECU on a carrier, which is also its phase advance: IERS Conventions (2010), section 9.4. */
export function delayPerTecuM(wavelengthM: number): number {
  return 40.308e16 * (wavelengthM / SPEED_OF_LIGHT_M_S) ** 2;
}

/** Electrons along the ray that leaves a station in `direction`, in units of 10¹⁶ per m². */
export function slantContentTecu(stationM: Vector3, direction: Vector3, { time, sunM }: SatelliteStates): number {
  const alongM = dot(stationM, direction);
  const halfChordM = Math.sqrt(alongM * alongM + SHELL_RADIUS_M ** 2 - dot(stationM, stationM));
  const toShellM = halfChordM - alongM;
  const cosSunZenith = (dot(stationM, sunM) + toShellM * dot(direction, sunM)) / (SHELL_RADIUS_M * norm(sunM));
  const daylight = (1 + cosSunZenith) / 2;
  const northwardM = stationM[2] + toShellM * direction[2];
  const turns = northwardM / DISTURBANCE.wavelengthM + (time % DISTURBANCE.periodS) / DISTURBANCE.periodS;
  const verticalTecu =
    NIGHT_TECU +
    (NOON_TECU - NIGHT_TECU) * daylight * daylight +
    DISTURBANCE.amplitudeTecu * Math.sin(2 * Math.PI * turns);
  return (verticalTecu * SHELL_RADIUS_M) / halfChordM;
}

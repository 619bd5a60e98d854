/** What a user should know of a solution on real-time orbits and clocks. */
import { POINT_ANTENNA } from '../gnss/real-time-orbits.ts';
import type { SatelliteState } from '../gnss/satellite-states.ts';
import type { Notice } from '../model/solution.ts';

export function realTimeNotices(used: readonly SatelliteState[]): Notice[] {
  const notices: Notice[] = [];
  const assumed = used.find((state) => state.realTime?.isPointAssumed)?.realTime;
  if (assumed) {
    const message = `the orbits of ${assumed.agency} are taken as the antenna's; put _APC or _CoM in the name of its recordings`;
    notices.push({ code: 'assumed-orbit-point', message });
  }
  if (used.some((state) => state.pattern.model === POINT_ANTENNA)) {
    const message =
      'the ANTEX lacks satellites, so their phase variations and yaw laws are left out: delays may be biased';
    notices.push({ code: 'no-satellite-pattern', message });
  }
  return notices;
}

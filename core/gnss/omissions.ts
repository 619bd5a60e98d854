/** What a station observed and its solution cannot use, so that nothing is dropped without a word. */
import { CONSTELLATIONS, type GnssSystem, hasChannels, SYSTEMS } from '../model/constellations.ts';
import type { ObservationSeries } from '../model/observations.ts';
import { type SatelliteId, satelliteName, systemIndexOf, systemOf } from '../model/satellite.ts';
import type { Notice } from '../model/solution.ts';
import type { MissingState, SatelliteState, SatelliteStates } from './satellite-states.ts';
import type { TrackedSatellite } from './tracked-satellites.ts';

/** One wrong code is an outlier like any other. */
const LEAST_NAMED_EPOCHS = 2;

/** The satellites that a product never has, and which product that is. To PPP a rough clock is none. */
export function unusableSatellites(
  satellites: readonly TrackedSatellite[],
  skies: readonly SatelliteStates[],
  method: 'ppp' | 'dd',
): Map<SatelliteId, MissingState> {
  const lackOf = (sky: SatelliteStates, satellite: SatelliteId): MissingState | undefined => {
    const state = sky.lookUp(satellite);
    if (typeof state === 'string') return state;
    return method === 'ppp' && !state.clock.precise ? 'clock' : undefined;
  };
  const unusable = new Map<SatelliteId, MissingState>();
  const tables = [...new Set(skies.map(({ orbitTable }) => orbitTable))];
  for (const { satellite } of satellites) {
    if (!tables.some((table) => table?.satellites.has(satellite))) unusable.set(satellite, 'orbit');
    else if (skies.every((sky) => lackOf(sky, satellite))) unusable.set(satellite, lackOf(skies[0], satellite)!);
  }
  return unusable;
}

/** Names a constellation if most of its codes are wrong, and otherwise the satellites. */
export function wrongCodeNotices(states: readonly SatelliteState[], isSound: Uint8Array): Notice[] {
  if (!isSound.includes(0)) return [];
  const wrongCounts = new Map<SatelliteId, number>();
  const wrongLessSound = new Int32Array(SYSTEMS.length);
  states.forEach(({ satellite }, range) => {
    if (isSound[range] === 0) wrongCounts.set(satellite, (wrongCounts.get(satellite) ?? 0) + 1);
    wrongLessSound[systemIndexOf(satellite)] += isSound[range] === 0 ? 1 : -1;
  });
  const systems = SYSTEMS.filter((_, i) => wrongLessSound[i] > 0);
  const satellites = [...wrongCounts]
    .filter(([satellite, count]) => count >= LEAST_NAMED_EPOCHS && !systems.includes(systemOf(satellite)))
    .map(([satellite]) => satelliteName(satellite))
    .sort();
  const notice = (code: string, name: string): Notice => ({
    code,
    message: `${name} is left out wherever its code is far from the range that the orbits and clocks give`,
  });
  return [
    ...systems.map((system) => notice('bad-constellation', CONSTELLATIONS[system].name)),
    ...satellites.map((name) => notice('bad-code', name)),
  ];
}

/** For the constellations with records of which not one satellite has known carriers. */
export function unknownChannelNotices(
  observed: ObservationSeries['satellite'],
  satellites: readonly TrackedSatellite[],
  wanted: readonly GnssSystem[],
): Notice[] {
  const isObserved = (system: GnssSystem): boolean => holdsSystem(observed, SYSTEMS.indexOf(system));
  return wanted
    .filter((system) => hasChannels(system) && !satellites.some(({ satellite }) => systemOf(satellite) === system))
    .filter(isObserved)
    .map((system) => ({
      code: 'bad-constellation',
      message: `${CONSTELLATIONS[system].name} is left out: neither the header nor its code and phase give its frequency channels`,
    }));
}

function holdsSystem(satellites: ObservationSeries['satellite'], systemIndex: number): boolean {
  for (let i = 0; i < satellites.length; i++) if (systemIndexOf(satellites[i]) === systemIndex) return true;
  return false;
}

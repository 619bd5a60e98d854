/** Which arcs of a station can be differenced to integers. */
import type { Arc } from '../gnss/arcs.ts';
import { hasChannels } from '../model/constellations.ts';
import { systemOf } from '../model/satellite.ts';

/**
 * Arcs with the same key share their wavelengths and a receiver's biases, which differ between BeiDou-2 and -3.
 * Undefined for a satellite with a channel of its own, or whose phase drifts.
 */
export function signalGroupOf({ satellite, carriers, phases, first }: Arc): string | undefined {
  const system = systemOf(satellite);
  if (hasChannels(system) || phases.drifts[first] === 1) return undefined;
  return `${system} ${carriers.pair} ${phases.state[first].pattern.model.type.startsWith('BEIDOU-2')}`;
}

/** The stations of a network that have moved, or whose known height is in doubt. */
import type { ReducedStation } from '../../gnss/reduced-station.ts';
import type { SolveRequest } from '../../model/solution.ts';
import { heightOffset, heightSigmas } from '../known-coordinates.ts';
import { type Placement, revisedPlacement } from '../placement.ts';
import { BELIEVED_SHARE } from './faults.ts';
import type { NetworkAdjustment } from './network-adjustment.ts';

/**
 * While there are faults, only their culprits are looked at, and only for a move that would explain them. One station's
 * error shows in the others too, so moves come before doubts, and only the clearest are believed at once.
 */
export function revisedPlacements(
  { adjustment, estimates, faults }: NetworkAdjustment,
  request: SolveRequest,
): Map<ReducedStation, Placement> {
  const culprits = new Set(faults.map(({ culprit }) => culprit));
  const found = estimates.flatMap((each) => {
    const { station } = each.parameters;
    if (culprits.size > 0 && !culprits.has(station)) return [];
    // With the network's clocks and orbits out of its misfits, a station can be tested alone, at the cost of PPP.
    const correctionsM = adjustment.model.satellites.rangeCorrectionsM(station.phases, adjustment.values);
    const placement = revisedPlacement(each, request, correctionsM);
    if (!placement) return [];
    return [{ station, placement, sigmas: placement.move?.significance ?? heightSigmas(heightOffset(each)) }];
  });
  const moves = found.filter(({ placement }) => placement.move);
  const candidates = moves.length > 0 || culprits.size > 0 ? moves : found;
  const least = BELIEVED_SHARE * Math.max(...candidates.map(({ sigmas }) => sigmas));
  return new Map(
    candidates.filter(({ sigmas }) => sigmas >= least).map(({ station, placement }) => [station, placement]),
  );
}

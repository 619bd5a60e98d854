/** What a solution shows of its station's position: whether to solve it again in another way, and what to report. */
import { formatGps, type GpsSeconds } from '../geodesy/time.ts';
import { subtract } from '../geodesy/vector.ts';
import type { Notice, SolveRequest } from '../model/solution.ts';
import { findMove } from './antenna-move.ts';
import {
  contradictionNotice,
  heightOffset,
  heightSigmas,
  isInDoubt,
  localOffsetText,
  testKnownCoordinates,
  WRONG_HEIGHT_SIGMAS,
} from './known-coordinates.ts';
import type { StationEstimates } from './station-estimates.ts';
import { FREE_SIGMA_M, type PlacedStation } from './station-parameters.ts';

const CERTAIN_MOVE_SIGMAS = 4;

export type Placement = Pick<PlacedStation, 'move' | 'isReleased'>;

/** Undefined if the solution can stand. */
export function revisedPlacement(
  estimates: StationEstimates,
  request: SolveRequest,
  correctionsM?: Float64Array,
): Placement | undefined {
  const { station, prior } = estimates.parameters;
  const move = station.move ? undefined : findMove(station, prior, request, correctionsM);
  if (move) return { move };
  return prior.sigmaM < FREE_SIGMA_M && isInDoubt(heightOffset(estimates)) ? { isReleased: true } : undefined;
}

/** If so, the solution's marker is where the antenna went. */
export function hasMoved({ warnings }: { readonly warnings: readonly Notice[] }): boolean {
  return warnings.some(({ code }) => code === 'antenna-moved');
}

export interface PositionFindings {
  /** They make a sample poor whose nearest observed epoch this is. */
  readonly flagsAt: (epoch: number) => Notice[];
  readonly warnings: readonly Notice[];
}

/** `isContradicted` tells that the method has flagged the known coordinates already. */
export function positionFindings(
  estimates: StationEstimates,
  epochTimes: readonly GpsSeconds[],
  isContradicted: boolean,
): PositionFindings {
  const { known, move } = estimates.parameters.station;
  const ofKnown = known && !isContradicted ? knownHeightFindings(estimates) : { flags: [], warnings: [] };
  if (!move) return { flagsAt: () => ofKnown.flags, warnings: ofKnown.warnings };

  const isCertain = move.significance >= CERTAIN_MOVE_SIGMAS;
  const offset = localOffsetText(
    estimates.parameters.station,
    subtract(estimates.markerM, estimates.beforeMove!.markerM),
  );
  const notice = {
    code: isCertain ? 'antenna-moved' : 'two-positions',
    message:
      `the antenna ${isCertain ? 'moved' : 'may have moved'} ${offset} between ${formatGps(epochTimes[move.lastBefore])} and ` +
      `${formatGps(epochTimes[move.firstAfter])} GPS time, and no header says so; it is solved as two positions`,
  };
  // Known coordinates stay contradicted from here on, as they will be in the windows that begin after the move.
  const isPoor = (epoch: number): boolean =>
    isCertain && epoch > move.lastBefore && (known !== undefined || epoch < move.firstAfter);
  return {
    flagsAt: (epoch) => (isPoor(epoch) ? [...ofKnown.flags, notice] : ofKnown.flags),
    warnings: [...ofKnown.warnings, notice],
  };
}

function knownHeightFindings(estimates: StationEstimates): { flags: Notice[]; warnings: Notice[] } {
  const { station } = estimates.parameters;
  const offset = heightOffset(estimates);
  if (heightSigmas(offset) >= WRONG_HEIGHT_SIGMAS) {
    const notice = contradictionNotice(station, testKnownCoordinates(estimates).offsetM);
    return { flags: [notice], warnings: [notice] };
  }
  const message = `its given coordinates are not held, as the observations put it ${Math.round(1000 * offset.valueM)} mm up from them`;
  return { flags: [], warnings: station.isReleased ? [{ code: 'height-in-doubt', message }] : [] };
}

/** The stations that a batch's clusters are planned from, and which of them a cluster is solved with. */
import { compareText } from '../../core/base/text-order.ts';
import { type Cluster, type PlannedStation, stationsToSolve } from '../../core/processing/clusters/plan.ts';
import { distance, type Vector3 } from '../../core/geodesy/vector.ts';
import type { BatchState } from '../storage/batch-state.ts';
import { placeOf, type StationProgress } from '../storage/station-progress.ts';
import { StationRows } from '../storage/station-rows.ts';

/** If no station says where it is. Any point will do: the solution finds positions for itself. */
const ANYWHERE_M: Vector3 = [6_378_137, 0, 0];
/** Some receivers write their latest fix into each header, and each such file would have the whole network planned anew. */
const WANDERING_M = 100;

/** Where a station is planned while others are awaited, and what that was decided from. */
interface Seat extends Pick<StationProgress, 'place' | 'registeredM'> {
  readonly id: string;
  readonly isPresent: boolean;
  readonly planned: PlannedStation | undefined;
}

interface Roll {
  /** Of the expected and the present, in order of id. */
  readonly seats: readonly Seat[];
  readonly unexpected: ReadonlySet<string>;
  /** Whether all the expected have all their observations in. */
  readonly isComplete: boolean;
}

/** In the order of `expected`. Few of them change from one visit to the next. */
const seatsByPlaces = new WeakMap<BatchState['expectedPlacesM'], Seat[]>();

function seatOf(id: string, progress: StationProgress | undefined, expectedM: Vector3 | undefined): Seat {
  const placeM = progress ? placeOf(progress) : expectedM;
  const markerM = placeM && expectedM && distance(placeM, expectedM) < WANDERING_M ? expectedM : placeM;
  const planned = markerM && { id, markerM };
  return { id, isPresent: progress !== undefined, place: progress?.place, registeredM: progress?.registeredM, planned };
}

function fits(seat: Seat | undefined, id: string, progress: StationProgress | undefined): boolean {
  if (seat?.id !== id || seat.isPresent !== (progress !== undefined)) return false;
  return seat.place === progress?.place && seat.registeredM === progress?.registeredM;
}

function rollCall({ expected, stations, expectedPlacesM }: BatchState): Roll {
  const seats = seatsByPlaces.get(expectedPlacesM) ?? [];
  seatsByPlaces.set(expectedPlacesM, seats);
  let [presentCount, isComplete] = [0, true];
  expected.forEach((id, row) => {
    const progress: StationProgress | undefined = stations[id];
    if (!fits(seats[row], id, progress)) seats[row] = seatOf(id, progress, expectedPlacesM[id]);
    if (progress) presentCount++;
    if (!progress?.complete) isComplete = false;
  });
  seats.length = expected.length;
  const { ids } = StationRows.of(stations);
  if (presentCount === ids.length) return { seats, unexpected: new Set(), isComplete };
  const unexpected = new Set(ids);
  for (const id of expected) unexpected.delete(id);
  const others = [...unexpected].map((id) => seatOf(id, stations[id], expectedPlacesM[id]));
  return { seats: seats.concat(others).sort((a, b) => compareText(a.id, b.id)), unexpected, isComplete };
}

/**
 * Until the cut-off it includes the stations still expected, so that clusters can go as they fill. In the end it holds
 * only those with observations: what was expected depends on the order of arrival, and the products must not.
 * Once `hasEnough` for an early release, clusters no longer wait, but the absent keep their places in the plan: a
 * latecomer then has only its own clusters solved again.
 */
export class Roster {
  readonly stations: readonly PlannedStation[];
  /** Whether a station is expected that may belong to any cluster, or there is no telling who is to come. */
  readonly isUnknown: boolean;
  /** Whether the plan or the stations to solve may change at the cut-off. */
  readonly isProvisional: boolean;
  readonly #state: BatchState;
  readonly #isAwaited: (id: string) => boolean;

  constructor(state: BatchState, pastCutOff: boolean, hasEnough: boolean) {
    const { stations } = state;
    const roll = rollCall(state);
    const isWaiting = !pastCutOff && !roll.isComplete;
    const seats = isWaiting
      ? roll.seats.filter(({ isPresent, planned }) => isPresent || !hasEnough || planned)
      : roll.seats.filter(({ isPresent }) => isPresent).map(({ id }) => seatOf(id, stations[id], undefined));
    const standInM = seats.find(({ planned }) => planned)?.planned?.markerM ?? ANYWHERE_M;
    this.stations = seats.map(({ id, planned }) => planned ?? { id, markerM: standInM });
    this.isUnknown =
      !pastCutOff && (state.expected.length === 0 || seats.some(({ isPresent, planned }) => !isPresent && !planned));
    this.#state = state;
    this.isProvisional = hasEnough && isWaiting;
    this.#isAwaited = (id) => isWaiting && !hasEnough && !stations[id]?.complete && !roll.unexpected.has(id);
  }

  awaits({ members, anchors }: Cluster): boolean {
    return members.some(this.#isAwaited) || anchors.some(this.#isAwaited);
  }

  /** An anchor whose observations stop short of the batch's end is used as far as it goes, and a spare joins it. */
  toSolve(cluster: Cluster): string[] {
    const { stations } = this.#state;
    const present = stationsToSolve(cluster, (id) => id in stations);
    return [...new Set([...present, ...stationsToSolve(cluster, (id) => stations[id]?.complete ?? false)])];
  }
}

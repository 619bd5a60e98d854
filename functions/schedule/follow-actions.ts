/**
 * Brings a batch into line with the operators' record. Every visit to a batch does so, which is why a command has only
 * to wake the batches that it touches, and why it does no harm to wake one twice.
 */
import { MILLIS_PER_DAY } from '../../core/geodesy/time.ts';
import { type Batch, periodOf, windowOf } from '../names/batch.ts';
import type { KnownMarkers } from '../readers/known-markers.ts';
import { overriddenFields } from '../readers/registered-header.ts';
import type { Services } from '../runtime/services.ts';
import { amendmentsOf, inForce, repeatsOf } from '../storage/action-scope.ts';
import type { BatchState } from '../storage/batch-state.ts';
import type { StationProgress } from '../storage/station-progress.ts';
import { StationRows } from '../storage/station-rows.ts';
import { digestOf } from '../storage/digest.ts';
import { type Action, readActions } from '../storage/operator-actions.ts';
import { BUCKETS } from '../topology/topology.ts';
import { setAside } from './exclusions.ts';
import { isSettled, noStationJobRuns } from './progress.ts';

/** Within this time of a batch's opening, none of its results has expired. */
const RESULTS_LAST_MS = (Math.min(...BUCKETS.state.expiry.map(({ days }) => days)) - 1) * MILLIS_PER_DAY;

/** Call it after the state is read: the record is then never older than that which the state last followed. */
export async function followActions(
  state: BatchState,
  batch: Batch,
  markers: KnownMarkers,
  now: number,
  services: Services,
): Promise<void> {
  const actions = await readActions(services);
  if (actions.length === 0) return;
  const window = windowOf(batch, services.configuration.windowHours);
  for (const station of StationRows.of(state.stations).ids) {
    const progress = state.stations[station];
    const amendments = amendmentsOf(actions, station, window);
    // Undoing counts too: a job may have followed an action that was undone before the batch heard of it.
    const changeCount = amendments.length + amendments.filter(({ undone }) => undone).length;
    if (changeCount === (progress.amendmentCount ?? 0)) continue;
    progress.amendmentCount = changeCount;
    outdate(progress);
    const isPlaced = overriddenFields(inForce(amendmentsOf(amendments, station, periodOf(batch)))).includes('position');
    progress.registeredM = isPlaced ? (await markers.registered(station)).positionM : undefined;
  }
  setAside(state, batch, actions, now);
  followRepeats(state, repeatsOf(actions, periodOf(batch)), now);
}

function outdate(progress: StationProgress): void {
  progress.generation = progress.requested + 1;
  progress.changeCount++;
}

/** Undoing the latest repeat brings back the results from before it, if they still fit the observations. */
function followRepeats(state: BatchState, actions: readonly Action[], now: number): void {
  const [repeats, followed] = [actions.map(({ id }) => id), state.repeats ?? []];
  if (String(repeats) === String(followed)) return;
  const { beforeRepeat, stations, clusters, route } = state;
  const inputsWith = (ids: readonly number[]): string =>
    digestOf([
      ids,
      Object.keys(stations)
        .sort()
        .map((id) => [id, stations[id].versions, stations[id].amendmentCount ?? 0]),
    ]);
  state.repeats = repeats;
  state.beforeRepeat = undefined;
  if (beforeRepeat?.inputs === inputsWith(repeats) && now - state.openedAt < RESULTS_LAST_MS)
    return restore(state, beforeRepeat, now);
  const isAtRest = noStationJobRuns(state) && Object.values(clusters).every(isSettled);
  if (repeats.length > followed.length && isAtRest && state.releasedAt !== undefined)
    state.beforeRepeat = structuredClone({ inputs: inputsWith(followed), stations, clusters, route });
  for (const progress of Object.values(stations)) outdate(progress);
}

/** The old results get new generations, so that jobs still under way cannot replace them. */
function restore(state: BatchState, before: NonNullable<BatchState['beforeRepeat']>, now: number): void {
  for (const [station, old] of Object.entries(before.stations)) {
    const present = state.stations[station];
    const generation = present.requested + 1;
    const restored =
      old.result && isSettled(old)
        ? { ...old, generation, requested: generation, result: { ...old.result, generation } }
        : { ...present, changeCount: old.changeCount, source: old.source };
    StationRows.of(state.stations).put(station, restored);
  }
  state.clusters = {};
  for (const [id, old] of Object.entries(before.clusters)) {
    const generation = ++state.clusterJobCount;
    state.clusters[id] = { ...old, generation, result: old.result && { ...old.result, generation } };
  }
  state.route = before.route;
  state.changedAt ??= now;
}

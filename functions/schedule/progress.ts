/** Folds news into a batch's state. Hearing the same news twice, or in another order, leads to the same results. */
import { EPOCH_INTERVAL_S } from '../../core/model/estimator-settings.ts';
import type { Vector3 } from '../../core/geodesy/vector.ts';
import { type Batch, periodOf } from '../names/batch.ts';
import type { ClusterSolved, Observed, Place, Solved } from '../messages/queues.ts';
import type { BatchState, ClusterProgress } from '../storage/batch-state.ts';
import type { StationProgress } from '../storage/station-progress.ts';
import { StationRows } from '../storage/station-rows.ts';

export type ObservedHour = Observed['hours'][number];

export function openBatch(batch: Batch, expected: ReadonlyMap<string, Vector3 | undefined>, now: number): BatchState {
  const expectedPlacesM = Object.fromEntries([...expected].flatMap(([id, placeM]) => (placeM ? [[id, placeM]] : [])));
  return {
    format: 1,
    batch: batch.id,
    openedAt: now,
    expected: [...expected.keys()].sort(),
    expectedPlacesM,
    stations: {},
    clusters: {},
    clusterJobCount: 0,
    outboxCount: 0,
    outbox: [],
  };
}

/** Whether the epochs fall in the batch's own period, and not just earlier in its window. */
export function fallsIn(batch: Batch, { firstEpoch, lastEpoch }: ObservedHour): boolean {
  const { start, end } = periodOf(batch);
  return firstEpoch < end && lastEpoch >= start;
}

/**
 * A station joins a batch with its first observations in the batch's period. Until then, news of earlier hours can be
 * ignored, because the first job will read them anyway.
 */
export function noteObservations(
  state: BatchState,
  batch: Batch,
  { station, hours, place }: Pick<Observed, 'station' | 'place'> & { readonly hours: readonly ObservedHour[] },
  now: number,
): void {
  const inPeriod = hours.filter((hour) => fallsIn(batch, hour));
  const isNewcomer = !state.stations[station];
  if (isNewcomer && inPeriod.length > 0)
    StationRows.of(state.stations).put(station, {
      versions: {},
      complete: false,
      arrivedAt: now,
      changeCount: 0,
      source: 'alone',
      generation: 0,
      requested: 0,
    });
  const progress: StationProgress | undefined = state.stations[station];
  if (!progress) return;
  const lastSolvedEpoch = periodOf(batch).end - EPOCH_INTERVAL_S;
  if (!progress.complete && inPeriod.some(({ lastEpoch }) => lastEpoch >= lastSolvedEpoch)) {
    progress.complete = true;
    progress.arrivedAt = now;
  }
  if (place && inPeriod.length > 0 && supersedes(place, progress.place)) progress.place = place;
  for (const { hour, version, isKnown } of hours) {
    if (isKnown && !isNewcomer) continue;
    if (version <= (progress.versions[hour] ?? 0)) continue;
    // Stations may share the object.
    progress.versions = { ...progress.versions, [hour]: version };
    progress.generation = progress.requested + 1;
    progress.changeCount++;
    state.observedAt ??= now;
  }
}

function supersedes(place: Place, held: Place | undefined): boolean {
  if (!held) return true;
  if (place.uploadedAt !== held.uploadedAt) return place.uploadedAt > held.uploadedAt;
  return String(place.markerM) > String(held.markerM);
}

export function noteClusterResult(state: BatchState, solved: ClusterSolved, now: number): void {
  const progress: ClusterProgress | undefined = state.clusters[solved.cluster];
  if (!progress || solved.generation <= (progress.result?.generation ?? 0)) return;
  if (solved.resultKey !== progress.result?.key) state.changedAt ??= now;
  const { generation, status, resultKey: key, productSet, clocksKey, standIns } = solved;
  progress.result = { generation, status, key, productSet, clocksKey, standIns };
}

export function noteResult(state: BatchState, solved: Solved, now: number): void {
  const progress: StationProgress | undefined = state.stations[solved.station];
  if (!progress || solved.generation <= (progress.result?.generation ?? 0)) return;
  if (solved.resultKey !== progress.result?.key) state.changedAt ??= now;
  const { generation, status, resultKey: key, productSet } = solved;
  progress.result = { generation, status, key, productSet };
}

export function progressOfStations({ stations }: BatchState): readonly StationProgress[] {
  return StationRows.of(stations).progress;
}

/** Jobs that lacked a product are run again when the batch's set of products is another. */
export function noteProducts(state: BatchState, productSet: string): void {
  for (const progress of progressOfStations(state)) {
    if (awaitsProduct(progress) && progress.result?.productSet !== productSet) progress.generation++;
  }
  for (const progress of Object.values(state.clusters)) {
    if (awaitsProduct(progress) && progress.result?.productSet !== productSet) progress.inputs = undefined;
  }
}

export function isSettled(progress: StationProgress | ClusterProgress | undefined): boolean {
  return progress !== undefined && progress.result?.generation === progress.generation;
}

export function noStationJobRuns(state: BatchState): boolean {
  return progressOfStations(state).every(({ requested, result }) => requested === (result?.generation ?? 0));
}

/** Whether enough of the expected stations have all their observations in, and count, for the batch to go out early. */
export function reachesShare(
  { expected, stations }: BatchState,
  share: number,
  counts: (station: string) => boolean = () => true,
): boolean {
  if (share >= 1 || expected.length === 0) return false;
  return expected.filter((station) => stations[station]?.complete && counts(station)).length / expected.length >= share;
}

export function awaitsAnyProduct(state: BatchState): boolean {
  return progressOfStations(state).some(awaitsProduct) || Object.values(state.clusters).some(awaitsProduct);
}

export function awaitsProduct(progress: StationProgress | ClusterProgress): boolean {
  return isSettled(progress) && progress.result?.status === 'missing-product';
}

/** Whom a batch expects: the listed stations, and those with observations in the hours before it, whenever these come. */
import { MILLIS_PER_MINUTE, SECONDS_PER_HOUR } from '../../core/geodesy/time.ts';
import type { Vector3 } from '../../core/geodesy/vector.ts';
import { type Batch, batchStartingAt, periodOf } from '../names/batch.ts';
import { stationId } from '../names/station-id.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Services } from '../runtime/services.ts';
import type { Configuration } from '../settings/configuration.ts';
import { type BatchState, batchStateSchema } from '../storage/batch-state.ts';
import { placeOf } from '../storage/station-progress.ts';
import { batchStateKey } from '../storage/keys.ts';
import { readRecord } from '../storage/records.ts';
import { readmit } from './exclusions.ts';
import type { ObservedHour } from './progress.ts';

/** With their places, as far as the batches just before know them by now. */
export async function expectedStations(batch: Batch, services: Services): Promise<Map<string, Vector3 | undefined>> {
  const { stations, recentHours } = services.configuration;
  const earlier = Array.from({ length: (recentHours * 60) / batch.minutes }, (_, back) =>
    batchStartingAt(batch.start - (back + 1) * batch.minutes * MILLIS_PER_MINUTE, batch.minutes),
  );
  const states = await mapConcurrently(earlier, ({ id }) =>
    readRecord(services.bucket('state'), batchStateKey(id), batchStateSchema),
  );
  const expected = new Map<string, Vector3 | undefined>();
  for (const state of states.reverse()) {
    if (!state) continue;
    readmit(state);
    for (const [id, progress] of Object.entries(state.stations)) expected.set(id, placeOf(progress));
  }
  for (const station of stations) {
    const id = stationId(station);
    if (station.expected) expected.set(id, expected.get(id) ?? station.markerM);
    else expected.delete(id);
  }
  return expected;
}

/** Whether observations of this hour make the batch expect their station. */
export function makesExpected(
  batch: Batch,
  station: string,
  { firstEpoch, lastEpoch }: ObservedHour,
  { stations, recentHours }: Configuration,
): boolean {
  const { start } = periodOf(batch);
  const isRecent = recentHours > 0 && firstEpoch < start && lastEpoch >= start - recentHours * SECONDS_PER_HOUR;
  return isRecent && !unexpectedOf(stations).has(station);
}

const unexpected = new WeakMap<Configuration['stations'], ReadonlySet<string>>();

/** Made once for a configuration, since every message asks. */
function unexpectedOf(listed: Configuration['stations']): ReadonlySet<string> {
  const ids = unexpected.get(listed) ?? new Set(listed.filter(({ expected }) => !expected).map(stationId));
  unexpected.set(listed, ids);
  return ids;
}

/** A batch that has gone out is aggregated again for a newcomer that it lacks, so that its absences name it. */
export function noteExpected(state: BatchState, stations: ReadonlyMap<string, Vector3 | undefined>, now: number): void {
  if (stations.size === 0) return;
  const known = new Set(state.expected);
  const newcomers = [...stations].filter(([station]) => !known.has(station));
  if (newcomers.length === 0) return;
  const placesM = { ...state.expectedPlacesM };
  for (const [station, placeM] of newcomers) {
    state.expected.push(station);
    if (placeM) placesM[station] = placeM;
    if (!(station in state.stations)) state.changedAt ??= now;
  }
  state.expected.sort();
  state.expectedPlacesM = placesM;
}

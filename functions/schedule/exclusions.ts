/**
 * An excluded station is kept apart from a batch's other stations, so that nothing waits for it, plans with it or
 * delivers it. It is put back only while news is folded in, so that it is up to date if the exclusion is undone.
 */
import { type Batch, periodOf } from '../names/batch.ts';
import { exclusionOf, inForce } from '../storage/action-scope.ts';
import type { BatchState } from '../storage/batch-state.ts';
import { digestOf } from '../storage/digest.ts';
import type { Action } from '../storage/operator-actions.ts';
import { StationRows } from '../storage/station-rows.ts';

/** `excluded` stays as it is, for `setAside` to compare with. */
export function readmit(state: BatchState): void {
  if (!state.excluded) return;
  for (const [station, { isExpected, progress }] of Object.entries(state.excluded)) {
    if (isExpected) state.expected.push(station);
    if (progress) StationRows.of(state.stations).put(station, progress);
  }
  state.expected.sort();
}

export function setAside(state: BatchState, batch: Batch, actions: readonly Action[], now: number): void {
  const reasonsBefore = reasonsOf(state);
  const excluded: NonNullable<BatchState['excluded']> = {};
  const named = inForce(actions).flatMap(({ order }) => (order.kind === 'exclude-station' ? order.station : []));
  for (const station of new Set(named)) {
    const reason = exclusionOf(actions, station, periodOf(batch));
    const isExpected = state.expected.includes(station);
    if (reason === undefined || !(isExpected || station in state.stations)) continue;
    excluded[station] = { reason, isExpected, progress: state.stations[station] };
    state.expected = state.expected.filter((other) => other !== station);
    StationRows.of(state.stations).remove(station);
  }
  state.excluded = Object.keys(excluded).length > 0 ? excluded : undefined;
  if (reasonsOf(state) !== reasonsBefore) state.changedAt ??= now;
}

function reasonsOf({ excluded = {} }: BatchState): string {
  return digestOf(Object.entries(excluded).map(([station, { reason }]) => [station, reason]));
}

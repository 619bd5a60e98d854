/**
 * Applies all the messages of an invocation to each batch that they concern in one conditional write, so that the cost
 * of tracking a batch follows the number of invocations and not the number of stations.
 */
import { compareText } from '../../core/base/text-order.ts';
import { MILLIS_PER_MINUTE } from '../../core/geodesy/time.ts';
import type { Vector3 } from '../../core/geodesy/vector.ts';
import { type Batch, batchesReachedBy, parseBatchId, windowOf } from '../names/batch.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { Configuration } from '../settings/configuration.ts';
import type { Place, ScheduleMessage } from '../messages/queues.ts';
import type { Services } from '../runtime/services.ts';
import { KnownMarkers } from '../readers/known-markers.ts';
import type { ProductCache } from '../readers/product-cache.ts';
import type { BatchRecord } from '../storage/batch-record.ts';
import { type BatchState, batchStateSchema } from '../storage/batch-state.ts';
import { digestOf } from '../storage/digest.ts';
import { batchStateKey } from '../storage/keys.ts';
import { ProductIndex } from '../storage/product-index.ts';
import { RecordMemory, type UpdateOptions, updateRecord } from '../storage/records.ts';
import { batchesRestingOn } from '../names/weather-times.ts';
import { plan } from './plan.ts';
import {
  fallsIn,
  noteObservations,
  noteClusterResult,
  noteResult,
  type ObservedHour,
  openBatch,
  progressOfStations,
} from './progress.ts';
import type { RecentRecords } from './recent-records.ts';
import { type ProductSources, updateRoute } from './route.ts';
import { readmit } from './exclusions.ts';
import { expectedStations, makesExpected, noteExpected } from './expected.ts';
import { followActions } from './follow-actions.ts';

/** An outbox entry as old as this has lost its sender, and whoever next visits the batch sends it. */
const ABANDONED_AFTER_MS = MILLIS_PER_MINUTE;

/** A message, as far as it concerns one batch. */
interface News {
  readonly batch: string;
  readonly message: ScheduleMessage;
  readonly digest: string;
  /** Of an `observed` message: the hours in this batch's window. */
  readonly hours: readonly ObservedHour[];
  /** Of an `observed` message: whether it makes this batch expect the station. */
  readonly isRecent?: boolean;
}

/** Gives the error for each message that must come again. A batch that fails takes only its own messages with it. */
export async function schedule(
  messages: readonly ScheduleMessage[],
  { cache, records }: { readonly cache: ProductCache; readonly records: RecentRecords },
  services: Services,
): Promise<Map<ScheduleMessage, unknown>> {
  const news = messages.flatMap((message) => newsOf(message, services.configuration, services.now()));
  const byBatch = [...Map.groupBy(news, ({ batch }) => batch)].sort(([a], [b]) => compareText(a, b));
  const sources = { cache, index: new ProductIndex(services.bucket('products')), markers: new KnownMarkers(services) };
  const failures = new Map<ScheduleMessage, unknown>();
  await mapConcurrently(byBatch, ([batch, ofBatch]) =>
    records
      .using(batch, (record) => advanceBatch(parseBatchId(batch), record, ofBatch, sources, services))
      .catch((error: unknown) => {
        for (const { message } of ofBatch) failures.set(message, error);
      }),
  );
  return failures;
}

function newsOf(message: ScheduleMessage, configuration: Configuration, now: number): News[] {
  const { batchMinutes, windowHours, recentHours } = configuration;
  const digest = digestOf(message);
  if (message.kind === 'weather') {
    // A batch that is still to begin has not gone out, and will read the weather when it does.
    const begun = batchesRestingOn(message, batchMinutes).filter(({ start }) => start <= now);
    return begun.map(({ id }) => ({ batch: id, message, digest, hours: [] }));
  }
  if (message.kind !== 'observed') return [{ batch: message.batch, message, digest, hours: [] }];
  const reachHours = Math.max(windowHours, recentHours + batchMinutes / 60);
  const reached = message.hours.flatMap((hour) =>
    batchesReachedBy(hour.firstEpoch, hour.lastEpoch, batchMinutes, reachHours).map((batch) => ({ batch, hour })),
  );
  return [...Map.groupBy(reached, ({ batch }) => batch.id)].map(([id, group]) => ({
    batch: id,
    message,
    digest,
    hours: group.flatMap(({ batch, hour }) => (hour.lastEpoch >= windowOf(batch, windowHours).start ? hour : [])),
    isRecent: group.some(({ batch, hour }) => makesExpected(batch, message.station, hour, configuration)),
  }));
}

async function advanceBatch(
  batch: Batch,
  record: BatchRecord,
  news: readonly News[],
  sources: ProductSources & { readonly markers: KnownMarkers },
  services: Services,
): Promise<void> {
  const { configuration } = services;
  // A wake-up counts as on time even if this machine's clock is a little behind that of SQS.
  const now = Math.max(services.now(), ...news.map(({ message }) => (message.kind === 'wake' ? message.at : 0)));
  const key = batchStateKey(batch.id);
  const storage: UpdateOptions<BatchState> = {
    memory: new RecordMemory(),
    decode: (bytes) => record.decode(key, bytes),
    encode: (state) => record.encode(state),
  };
  const stored = await updateRecord(
    services.bucket('state'),
    key,
    batchStateSchema,
    async (current) => {
      if (!current && !news.some(({ hours }) => hours.some((hour) => fallsIn(batch, hour)))) return undefined;
      const state = current ?? openBatch(batch, await expectedStations(batch, services), now);
      readmit(state);
      // Another invocation may have been writing the earlier batches while this one was opened, and found none to tell.
      const expected = state.needsRecount
        ? await expectedStations(batch, services)
        : new Map<string, Vector3 | undefined>();
      state.needsRecount = current ? undefined : true;
      for (const { message, hours, isRecent } of news) {
        if (message.kind === 'observed') {
          const place = message.place ?? (await knownPlace(message.station, sources.markers));
          noteObservations(state, batch, { station: message.station, hours, place }, now);
          if (isRecent && !expected.has(message.station)) expected.set(message.station, place?.markerM);
        }
        if (message.kind === 'cluster-solved') noteClusterResult(state, message, now);
        if (message.kind === 'solved') noteResult(state, message, now);
        if (message.kind === 'weather') state.changedAt ??= now;
      }
      noteExpected(state, expected, now);
      await followActions(state, batch, sources.markers, now, services);
      await updateRoute(state, batch, sources, services);
      const envelopes = plan(state, configuration, now);
      if (envelopes.length > 0)
        state.outbox.push({ id: ++state.outboxCount, cause: news[0].digest, createdAt: now, envelopes });
      return state;
    },
    storage,
  );
  if (stored) await emptyOutbox(stored, new Set(news.map(({ digest }) => digest)), now, storage, services);
}

/** For a file whose header has no position. Any header that has one outranks it. */
async function knownPlace(station: string, markers: KnownMarkers): Promise<Place | undefined> {
  const markerM = await markers.markerM(station);
  return markerM && { markerM, uploadedAt: 0 };
}

async function emptyOutbox(
  state: BatchState,
  causes: ReadonlySet<string>,
  now: number,
  storage: UpdateOptions<BatchState>,
  services: Services,
): Promise<void> {
  const ours = state.outbox.filter(
    ({ cause, createdAt }) => causes.has(cause) || now - createdAt >= ABANDONED_AFTER_MS,
  );
  if (ours.length === 0) return;
  const envelopes = ours.flatMap((entry) => entry.envelopes);
  await services.queues.send(envelopes);
  await updateRecord(
    services.bucket('state'),
    batchStateKey(state.batch),
    batchStateSchema,
    (current) => {
      return current && { ...current, outbox: current.outbox.filter(({ id }) => !ours.some((sent) => sent.id === id)) };
    },
    storage,
  );
  services.log.info('batch advanced', {
    batch: state.batch,
    method: state.route?.method,
    stations: progressOfStations(state).length,
    expected: state.expected.length,
    jobs: envelopes.filter(({ queue }) => queue === 'solve' || queue === 'network').length,
    released: envelopes.some(({ queue }) => queue === 'aggregate'),
  });
}

/** Makes a batch's next edition from the last one, the results that have changed since, and the weather. */
import { compareText } from '../../core/base/text-order.ts';
import { REFERENCE_CLUSTER_ID } from '../../core/processing/clusters/plan.ts';
import { type Batch, parseBatchId } from '../names/batch.ts';
import { mapConcurrently } from '../runtime/concurrency.ts';
import type { AggregateJob } from '../messages/queues.ts';
import type { Services } from '../runtime/services.ts';
import { tellPage } from '../runtime/tell-page.ts';
import { readReports, type WeatherReports } from '../readers/weather-reports.ts';
import type { ProductCache } from '../readers/product-cache.ts';
import { type BatchState, batchStateSchema } from '../storage/batch-state.ts';
import type { StationProgress } from '../storage/station-progress.ts';
import { type Edition, type EditionEntry, editionSchema, encodeEdition } from '../storage/edition.ts';
import { batchStateKey, editionKey } from '../storage/keys.ts';
import { digestOfList } from '../storage/lined-json.ts';
import { quickParse } from '../storage/quick-parse.ts';
import { readRecord, RecordMemory, updateRecord } from '../storage/records.ts';
import { readResults } from '../storage/result.ts';
import { clusterEntries } from './cluster-results.ts';
import { comparisonJobs, renewFigures } from './figures.ts';
import { hasOutdatedHeights, type HeightVerdicts, renewHeights, staleHeights } from './heights.ts';
import { publish } from '../publishing/publication.ts';
import { withExclusions } from '../storage/action-scope.ts';

export async function aggregate(job: AggregateJob, cache: ProductCache, services: Services): Promise<void> {
  const batch = parseBatchId(job.batch);
  if (job.kind === 'compare') return renewFigures(batch, services);
  if (job.kind === 'reweigh' && !(await needsReweighing(batch, services))) return;
  const memory = new RecordMemory<Edition>();
  let evidence: HeightVerdicts['evidence'] | undefined;
  // All is read after the edition that is to be replaced, so the new edition is never made from older results or weather.
  const edition = await updateRecord(
    services.bucket('archive'),
    editionKey(batch.id),
    editionSchema,
    async (previous) => {
      const state = await readRecord(services.bucket('state'), batchStateKey(batch.id), batchStateSchema);
      if (!state) return undefined;
      // Before the results: decoding the weather has the heap collected often, which is cheap while it is small.
      const reports = await readReports(batch, services);
      const results = await currentResults(previous?.entries ?? [], state, services);
      const verdicts = await staleHeights(batch, results, services);
      evidence = verdicts.evidence;
      return nextEdition(previous, { state, results, reports, stale: verdicts.notices }, cache, services);
    },
    { memory, encode: encodeEdition },
  );
  if (!edition) return;
  await announce(edition, services);
  await tellPage({ kind: 'edition', batch: batch.id }, services);
  await renewFigures(batch, services, memory);
  const reweighed = job.kind === 'aggregate' ? await renewHeights(batch, services, memory) : [];
  // Evidence that was stored while this edition was being made may not have found it.
  if (await hasOutdatedHeights(batch, edition, services, evidence)) reweighed.push(batch);
  await services.queues.send([
    ...(await comparisonJobs(batch, services)),
    ...reweighed.map(({ id }) => ({ queue: 'aggregate', message: { kind: 'reweigh', batch: id } }) as const),
  ]);
}

/** Always, once the batch has had a verdict: an earlier attempt may have died between the edition and its delivery. */
async function needsReweighing(batch: Batch, services: Services): Promise<boolean> {
  const edition = await readRecord(services.bucket('archive'), editionKey(batch.id), editionSchema);
  if (!edition) return false;
  return edition.staleHeights !== undefined || hasOutdatedHeights(batch, edition, services);
}

async function announce(edition: Edition, services: Services): Promise<void> {
  const { batch, revision, solutions, absences, rejections } = edition;
  if (revision !== null) {
    await services.queues.send(
      services.configuration.destinations.map(({ name }) => ({
        queue: 'deliver',
        message: { kind: 'deliver', batch, destination: name },
      })),
    );
  }
  const published = solutions.length;
  const absent = Object.fromEntries(
    [...Map.groupBy(absences, ({ code }) => code)].map(([code, all]) => [code, all.length]),
  );
  services.log[published > 0 ? 'info' : 'warn']('batch aggregated', { batch, revision, published, absent });
  if (rejections.length > 0) services.log.warn('pressure rejected', { batch, rejections });
}

interface Ingredients {
  readonly state: BatchState;
  readonly results: EditionEntry[];
  readonly reports: WeatherReports;
  readonly stale: HeightVerdicts['notices'];
}

async function nextEdition(
  previous: Edition | undefined,
  { state, results, reports, stale }: Ingredients,
  cache: ProductCache,
  services: Services,
): Promise<Edition> {
  const { configuration } = services;
  const batch = parseBatchId(state.batch);
  const roll = { ...state, expected: [...state.expected, ...Object.keys(state.excluded ?? {})] };
  const publication = await publish(batch, results, { configuration, cache, services, reports }, roll, stale);
  const { solutions } = publication;
  for (const entry of publication.entries) {
    const arrivedAt = state.stations[entry.result.station]?.arrivedAt;
    if (arrivedAt !== undefined) entry.latencyS = Math.round((arrivedAt - batch.end) / 1000);
  }
  const content = {
    ...publication,
    absences: withExclusions(publication.absences, (station) => state.excluded?.[station]?.reason),
    ...((previous?.staleHeights || Object.keys(stale).length > 0) && { staleHeights: stale }),
    // As they will be read back, so that a number that is not finite fails here and is never stored.
    solutions: quickParse(editionSchema.shape.solutions, solutions),
    clocksKey: state.clusters[REFERENCE_CLUSTER_ID]?.result?.clocksKey,
    settings: { weather: configuration.weather, quality: configuration.quality },
  };
  const digest = digestOfList(content.solutions);
  if (previous?.digest === digest) return { ...previous, ...content };
  const lastRevision = previous?.revision ?? null;
  return {
    format: 1,
    batch: batch.id,
    revision: lastRevision === null && solutions.length === 0 ? null : (lastRevision ?? -1) + 1,
    digest,
    processedAt: services.now(),
    windowHours: configuration.windowHours,
    withdrawn: solutions.length === 0 ? (previous?.solutions ?? []) : [],
    ...content,
  };
}

async function currentResults(
  known: readonly EditionEntry[],
  state: BatchState,
  services: Services,
): Promise<EditionEntry[]> {
  const entries = new Map(known.map((entry) => [entry.result.station, entry]));
  const changed = Object.entries(state.stations).flatMap(([station, { source, result }]) =>
    source === 'alone' && result && result.key !== entries.get(station)?.resultKey ? [result.key] : [],
  );
  await mapConcurrently([...new Set(changed)], async (resultKey) => {
    const results = await readResults(services.bucket('state'), resultKey);
    if (!results) services.log.error('a result expired before it was aggregated', { batch: state.batch, resultKey });
    for (const result of results ?? []) {
      // Its other stations may have been solved again since.
      const progress: StationProgress | undefined = state.stations[result.station];
      if (progress?.source === 'alone' && progress.result?.key === resultKey)
        entries.set(result.station, { resultKey, result });
    }
  });
  for (const entry of await clusterEntries(state, services)) entries.set(entry.result.station, entry);
  for (const station of Object.keys(state.excluded ?? {})) entries.delete(station);
  return [...entries.values()].sort((a, b) => compareText(a.result.station, b.result.station));
}

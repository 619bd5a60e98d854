/** The steps of `large-network`, one a process: `node large-network-steps.ts FOLDER STEP [WORD…]`. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { MILLIS_PER_DAY, MILLIS_PER_HOUR, utcMillis } from '../core/geodesy/time.ts';
import { EARLIER_DAYS, stationFigures } from '../core/processing/quality/figures.ts';
import { EVIDENCE_HOURS, heightEvidenceOf } from '../core/processing/quality/stale-height.ts';
import { aggregate } from '../functions/aggregate/aggregate.ts';
import { heightsKey } from '../functions/aggregate/heights.ts';
import { deliver } from '../functions/deliver/deliver.ts';
import { type Batch, batchStartingAt } from '../functions/names/batch.ts';
import { ProductCache } from '../functions/readers/product-cache.ts';
import type { Services } from '../functions/runtime/services.ts';
import { MODEL_TABLE_KEY } from '../functions/site/operator-tables.ts';
import { publishBatch } from '../functions/site/publish-batch.ts';
import { BatchRecord } from '../functions/storage/batch-record.ts';
import { type BatchState, batchStateSchema } from '../functions/storage/batch-state.ts';
import { editionSchema, encodeEdition } from '../functions/storage/edition.ts';
import { zipped } from '../functions/storage/gzip.ts';
import { batchStateKey, editionKey, figuresKey } from '../functions/storage/keys.ts';
import { readRecord } from '../functions/storage/records.ts';
import { readResults } from '../functions/storage/result.ts';
import { StationRows } from '../functions/storage/station-rows.ts';
import { cpuSeconds } from './europe/meter.ts';
import { inMemory } from './in-memory.ts';
import { scheduleBatch } from './scheduled-batch.ts';
import { checkFields, modelTable } from './site.ts';

export interface Usage {
  readonly totalS: number;
  readonly longestS: number;
  readonly peakGb: number;
  readonly invocations: number;
  /** The editions that `schedule` asked for. */
  readonly releases?: number;
}

const BATCH = batchStartingAt(Date.UTC(2024, 5, 1, 11), 60);
const before = (ms: number): Batch => batchStartingAt(BATCH.start - ms, BATCH.minutes);
const [folder, step, ...words] = process.argv.slice(2);

/** Each function gets a file with only what it reads, so that the others' objects take no part in its memory. */
function save(name: string, objects: Map<string, Uint8Array>, prefix = ''): void {
  writeFileSync(join(folder, name), serialize(new Map([...objects].filter(([key]) => key.startsWith(prefix)))));
}

function load(name: string): { objects: Map<string, Uint8Array>; services: Services } {
  const objects: Map<string, Uint8Array> = deserialize(readFileSync(join(folder, name)));
  return { objects, services: inMemory(objects, BATCH.end, { viewer: { enabled: true } }) };
}

async function stateOf(services: Services): Promise<BatchState> {
  const state = await readRecord(services.bucket('state'), batchStateKey(BATCH.id), batchStateSchema);
  if (!state) throw new Error('the batch has no record');
  return state;
}

function report(timesS: readonly number[], releases?: number): void {
  const totalS = timesS.reduce((sum, one) => sum + one);
  const peakGb = (process.resourceUsage().maxRSS * 1024) / 1e9;
  const usage: Usage = { totalS, longestS: Math.max(...timesS), peakGb, invocations: timesS.length, releases };
  console.log(JSON.stringify(usage));
}

async function timed(work: () => Promise<void>): Promise<void> {
  const startS = cpuSeconds();
  await work();
  report([cpuSeconds() - startS]);
}

async function timedEdition(services: Services): Promise<void> {
  await timed(() => aggregate({ kind: 'aggregate', batch: BATCH.id }, new ProductCache(), services));
}

const STEPS: Record<string, () => Promise<void>> = {
  async prepare() {
    const { storeSolvedBatch } = await import('./aggregate-store.ts');
    const objects = new Map<string, Uint8Array>();
    await storeSolvedBatch(Number(words[0]), BATCH, inMemory(objects, BATCH.end));
    save('solved', objects);
  },

  /** What `aggregate` finds in a stack that has run for a week: the figures and heights of earlier batches. */
  async history() {
    const { objects, services } = load('solved');
    const state = await stateOf(services);
    const [figures, heights]: Record<string, unknown>[] = [{}, {}];
    for (const { result } of Object.values(state.stations)) {
      for (const { station, outcome } of (result && (await readResults(services.bucket('state'), result.key))) ?? []) {
        if (outcome.status !== 'solved') continue;
        figures[station] = stationFigures(outcome.solution, { earlierDays: [] });
        heights[station] = heightEvidenceOf(outcome.solution);
      }
    }
    const edition = { format: 1, batch: BATCH.id, revision: 0, processedAt: 0, absences: [], rejections: [] };
    const figuresBytes = zipped(Buffer.from(JSON.stringify({ ...edition, stations: figures })));
    const heightsBytes = zipped(Buffer.from(JSON.stringify({ format: 1, stations: heights })));
    const archive = services.bucket('archive');
    await archive.put(figuresKey(before(MILLIS_PER_HOUR).id), figuresBytes);
    for (let day = 1; day <= EARLIER_DAYS; day++)
      await archive.put(figuresKey(before(day * MILLIS_PER_DAY).id), figuresBytes);
    for (let hour = 1; hour <= EVIDENCE_HOURS; hour++)
      await archive.put(heightsKey(before(hour * MILLIS_PER_HOUR)), heightsBytes);
    await services.bucket('state').put(batchStateKey(BATCH.id), new BatchRecord().encode(state));
    save('schedule', objects, 'state/batches/');
    save('aggregate', objects);
  },

  async schedule() {
    const [method, spreadS, missingShare] = words;
    const arrivals = { spreadS: Number(spreadS), missingShare: Number(missingShare) };
    const known = await stateOf(load('schedule').services);
    const { timesS, releases } = await scheduleBatch(BATCH, known, method === 'dd' ? 'dd' : 'own-clocks', arrivals);
    report(timesS, releases);
  },

  async aggregate() {
    const { objects, services } = load('aggregate');
    await timedEdition(services);
    save('deliver', objects, 'archive/editions/');
    save('revise', objects, 'archive/');
  },

  /** A station is excluded, so the edition is read and made again. */
  async revise() {
    const { services } = load('revise');
    const state = await stateOf(load('schedule').services);
    const [[station, progress]] = Object.entries(state.stations);
    StationRows.of(state.stations).remove(station);
    state.excluded = { [station]: { reason: 'benchmark', isExpected: true, progress } };
    await services.bucket('state').put(batchStateKey(BATCH.id), new BatchRecord().encode(state));
    await timedEdition(services);
    const revised = editionSchema.pick({ revision: true });
    if ((await readRecord(services.bucket('archive'), editionKey(BATCH.id), revised))?.revision !== 1)
      throw new Error('the edition was not revised');
  },

  async deliver() {
    const { objects, services } = load('deliver');
    const destination = services.configuration.destinations[0].name;
    await timed(() => deliver({ kind: 'deliver', batch: BATCH.id, destination }, services));
    if (![...objects.keys()].some((key) => key.startsWith('downstream/'))) throw new Error('nothing was delivered');
  },

  /** The page also reads a model, and the edition of an hour before, for which the same values serve. */
  async 'prepare-site'() {
    const { objects, services } = load('deliver');
    const edition = await readRecord(services.bucket('archive'), editionKey(BATCH.id), editionSchema);
    if (!edition) throw new Error('the batch has no edition');
    const { id } = before(MILLIS_PER_HOUR);
    const solutions = edition.solutions.map((solution) => ({
      ...solution,
      samples: solution.samples.map((sample) => ({ ...sample, time: utcMillis(sample.time - MILLIS_PER_HOUR) })),
    }));
    await services.bucket('archive').put(editionKey(id), encodeEdition({ ...edition, batch: id, solutions }));
    await services.bucket('products').put(MODEL_TABLE_KEY, modelTable());
    save('site', objects);
  },

  async site() {
    const { services } = load('site');
    await timed(() => publishBatch(BATCH, new ProductCache(), services));
    await checkFields(services);
  },
};

await STEPS[step]();

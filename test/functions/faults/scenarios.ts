/** A tiny network for each method, and what must come out the same however it is scheduled. */
import { expect, onTestFinished } from 'vitest';
import { type Emulator, startEmulator } from '../../../cli/local/emulator.ts';
import { parseBatchId } from '../../../functions/names/batch.ts';
import { configurationSchema } from '../../../functions/settings/configuration.ts';
import type { Services } from '../../../functions/runtime/services.ts';
import { batchStateSchema } from '../../../functions/storage/batch-state.ts';
import { editionSchema } from '../../../functions/storage/edition.ts';
import { batchFiguresSchema } from '../../../functions/storage/figures.ts';
import { batchStateKey, EDITION_PREFIX, figuresKey, receiptKey } from '../../../functions/storage/keys.ts';
import { receiptSchema } from '../../../functions/storage/receipt.ts';
import { readRecord } from '../../../functions/storage/records.ts';
import { HOUR, met, PREDICTED_PRODUCTS, PRODUCTS, rinex, START, weatherStation } from '../network.ts';
import { disordered, playOn } from './play.ts';

export const METHODS = ['ppp', 'dd', 'own-clocks'] as const;
type Method = (typeof METHODS)[number];

/** Station, first hour, last hour. Some overlap, one stops short of its batch's end, and one misses a batch. */
const PIECES = {
  ppp: [
    [0, 0, 1],
    [0, 1, 1.5],
    [0, 1.25, 2],
    [1, 0, 1],
  ],
  network: [
    [0, 1, 1.5],
    [0, 1.25, 2],
    [1, 1, 2],
    [2, 1, 2],
    [3, 1, 1.75],
  ],
};
const STATIONS_BY_BATCH = { ppp: [2, 1], network: [4] };
/** Files that are made later than this after their batch's end say that they are post-processed. */
const NEAR_REAL_TIME_MS = 3 * HOUR;

export function scenario(method: Method, triageUploads = false) {
  const kind = method === 'ppp' ? 'ppp' : 'network';
  const { reports, table } = weatherStation(1, '06260');
  return {
    startTime: START + 2 * HOUR,
    counts: STATIONS_BY_BATCH[kind],
    products: method === 'ppp' ? PRODUCTS : PREDICTED_PRODUCTS,
    configuration: configurationSchema.parse({
      triageUploads,
      sharedResults: method === 'ppp',
      withoutPreciseClocks: method === 'ppp' ? 'dd' : method,
      clusters: { size: 2, anchors: 1, spares: method === 'dd' ? 1 : 0, referenceSize: 3 },
      estimator: { systems: ['G'] },
      windowHours: method === 'ppp' ? 2 : 1,
      destinations: [{ name: 'downstream', formats: ['cost716', 'bufr'] }],
    }),
    files: [
      { key: 'beta/corrupt.rnx', bytes: Buffer.from('not an observation file\n') },
      ...PIECES[kind].map(([n, from, to]) => ({ key: `alpha/${n}-${from}-${to}.rnx`, bytes: rinex(n, from, to) })),
      { key: 'alpha/sensor.rnx', bytes: met(0) },
      { key: 'beta/reports.csv', bytes: reports },
      { key: 'beta/table.csv', bytes: table },
    ],
  };
}
type Scenario = ReturnType<typeof scenario>;

/** BUFR's update number is octet 9 of section 1. COST-716 gives a time of processing after that of the first sample. */
function withoutTimeAndRevision(key: string, bytes: Uint8Array) {
  if (key.startsWith('bufr/')) return Buffer.from(bytes.with(16, 0)).toString('hex');
  return Buffer.from(bytes)
    .toString()
    .replace(/^(\d\d-\w{3}-\d{4} [\d:]{8} +)\d\d-\w{3}-\d{4} [\d:]{8}/gm, '$1');
}

async function outcomeOf(services: Services, { files }: Scenario) {
  const [archive, downstream] = [services.bucket('archive'), services.bucket('downstream')];
  const batches = [];
  const revisions = [];
  const isLate = [];
  for (const { key } of (await archive.list(EDITION_PREFIX)).objects) {
    const { batch, solutions, revision, processedAt } = (await readRecord(archive, key, editionSchema))!;
    const { stations } = (await readRecord(archive, figuresKey(batch), batchFiguresSchema))!;
    const { outbox } = (await readRecord(services.bucket('state'), batchStateKey(batch), batchStateSchema))!;
    const figures = Object.values(stations).map((ofStation) => ({ ...ofStation, latencyS: undefined }));
    batches.push({ batch, solutions, figures, outbox });
    revisions.push(revision);
    isLate.push(processedAt - parseBatchId(batch).end > NEAR_REAL_TIME_MS);
  }
  const delivered: Record<string, string> = {};
  const updateNumbers = [];
  for (const { key } of (await downstream.list('')).objects) {
    const { bytes } = (await downstream.get(key))!;
    delivered[key] = withoutTimeAndRevision(key, bytes);
    if (key.startsWith('bufr/')) updateNumbers.push(bytes[16]);
  }
  const receipts = [];
  for (const { key } of files) {
    receipts.push((await readRecord(services.bucket('receipts'), receiptKey(key), receiptSchema))?.status);
  }
  return { batches, isLate, delivered, receipts, deliveredIsLatest: String(updateNumbers) === String(revisions) };
}

/** Without a seed nothing fails, and the files come together and in order. */
function play(emulator: Emulator, given: Scenario, seed?: string, written?: Iterable<string>) {
  return playOn(emulator, { ...given, seed, written }, async ({ schedule, user, random }) => {
    const files = seed === undefined ? given.files : disordered(given.files, random);
    // Products come first: a batch keeps the method and the products that it was first solved with.
    await schedule.run(
      given.products.map((file) => () => user.bucket('products').put(`incoming/${file.path}`, file.bytes)),
    );
    await schedule.run(files.map((file) => () => user.bucket('uploads').put(file.key, file.bytes)));
    return outcomeOf(user, given);
  });
}

/** Compares each schedule with the clean run, and gives all that happened in them. */
export async function expectSameProducts(method: Method, seeds: readonly number[], triageUploads = false) {
  const emulator = await startEmulator([], 1);
  onTestFinished(() => emulator.close());
  const given = scenario(method, triageUploads);
  const { outcome: clean, written } = await play(emulator, given);
  expect(clean).toMatchObject({
    deadLetters: [],
    receipts: given.files.map(({ key }) => (key.includes('corrupt') ? 'rejected' : 'accepted')),
    batches: given.counts.map((length) => ({ solutions: { length }, figures: { length }, outbox: [] })),
    deliveredIsLatest: true,
  });
  expect(Object.keys(clean.delivered)).toHaveLength(2 * given.counts.length);
  const solutions = clean.batches.flatMap((batch) => batch.solutions);
  expect(solutions.map((solution) => solution.method)).toContain(method);
  const sources = solutions.map(({ samples }) => samples[0].vapour?.source.kind);
  expect(sources).toEqual(expect.arrayContaining(['sensor', 'station']));

  const events: string[] = [];
  let late: typeof clean | undefined;
  for (const seed of seeds) {
    const played = await play(emulator, given, `${method} ${seed}`, written);
    const { isLate } = played.outcome;
    if (isLate.includes(true)) late ??= (await play(emulator, { ...given, startTime: START + 6 * HOUR })).outcome;
    // Each format's files are in the order of the batches.
    const delivered = Object.fromEntries(
      Object.keys(clean.delivered).map((key, at) => [key, (isLate[at % isLate.length] ? late! : clean).delivered[key]]),
    );
    expect(played.outcome, `schedule ${seed} of ${method}`).toEqual({ ...clean, isLate, delivered });
    events.push(...played.events);
  }
  return events;
}

/** Aggregates and encodes a batch of 3,000 stations, each with a weather sensor, in a fresh process and without S3. */
import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { aggregate } from '../functions/aggregate/aggregate.ts';
import { batchStartingAt } from '../functions/names/batch.ts';
import { deliver } from '../functions/deliver/deliver.ts';
import { ProductCache } from '../functions/readers/product-cache.ts';
import { editionSchema } from '../functions/storage/edition.ts';
import { editionKey } from '../functions/storage/keys.ts';
import { readRecord } from '../functions/storage/records.ts';
import { cpuSeconds } from './europe/meter.ts';
import { type Figure, printFigures } from './figure.ts';
import { againstFirstRelease, firstReleaseFigures } from './first-release.ts';
import { prepareAndRun } from './fresh-process.ts';
import { inMemory } from './in-memory.ts';

const STATIONS = 3000;
/** A machine's speed changes within seconds, so the median share of several counts. */
const ROUNDS = 3;
const BATCH = batchStartingAt(Date.UTC(2024, 5, 1, 11), 60);

async function prepare(path: string): Promise<void> {
  const { storeSolvedBatch } = await import('./aggregate-store.ts');
  const objects = new Map<string, Uint8Array>();
  await storeSolvedBatch(STATIONS, BATCH, inMemory(objects, BATCH.end));
  writeFileSync(path, serialize(objects));
}

async function run(path: string): Promise<void> {
  const objects: Map<string, Uint8Array> = deserialize(readFileSync(path));
  const services = inMemory(objects, BATCH.end);
  const startS = cpuSeconds();
  await aggregate({ kind: 'aggregate', batch: BATCH.id }, new ProductCache(), services);
  for (const { name } of services.configuration.destinations) {
    await deliver({ kind: 'deliver', batch: BATCH.id, destination: name }, services);
  }
  const used = [cpuSeconds() - startS, (process.resourceUsage().maxRSS * 1024) / 1e9];

  const edition = await readRecord(services.bucket('archive'), editionKey(BATCH.id), editionSchema);
  const withVapour = edition?.solutions.filter(({ samples }) => samples.every(({ vapour }) => vapour)).length;
  if (withVapour !== STATIONS) throw new Error(`${withVapour} of ${STATIONS} stations have water vapour`);
  if (![...objects.keys()].some((key) => key.startsWith('downstream/'))) throw new Error('nothing was delivered');
  console.log(JSON.stringify(used));
}

export async function measure(): Promise<Figure[]> {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const [cpuS, peakGb] = prepareAndRun(import.meta.filename);
    return { cpuS, peakGb, releaseS: firstReleaseFigures('aggregate')[0].value };
  });
  const { cpuS, peakGb, releaseS } = rounds.sort((a, b) => a.cpuS / a.releaseS - b.cpuS / b.releaseS)[ROUNDS >> 1];
  const what = 'Aggregating and encoding 3,000 stations';
  return [
    againstFirstRelease(
      { measure: `${what}, processor time`, value: cpuS, unit: 's', mustReach: 3, aimFor: 2, better: 'lower' },
      { measured: releaseS, reference: 5.7 },
    ),
    { measure: `${what}, peak memory`, value: peakGb, unit: 'GB', mustReach: 1, aimFor: 1, better: 'lower' },
  ];
}

if (import.meta.main) {
  const [step, path] = process.argv.slice(2);
  if (step === 'prepare') await prepare(path);
  else if (step === 'run') await run(path);
  else printFigures(await measure());
}

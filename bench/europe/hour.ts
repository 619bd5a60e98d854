/** Pushes one simulated hour through the local pipeline, and measures each function's share. */
import { cpus } from 'node:os';
import { gzipSync } from 'node:zlib';
import { MILLIS_PER_HOUR } from '../../core/geodesy/time.ts';
import { poll } from '../../cli/local/event-source.ts';
import { HANDLERS } from '../../cli/local/handlers.ts';
import { withPermissions } from '../../cli/local/permissions.ts';
import { LocalPipeline } from '../../cli/local/pipeline.ts';
import { writeObservations } from '../../core/formats/observations/observation-writer.ts';
import { productFiles, stationFile } from '../../core/simulation/files.ts';
import { scoreSolutions } from '../../core/simulation/score.ts';
import { type Simulation, simulate } from '../../core/simulation/simulation.ts';
import { type Batch, batchStartingAt } from '../../functions/names/batch.ts';
import { configurationSchema } from '../../functions/settings/configuration.ts';
import type { Log } from '../../functions/runtime/services.ts';
import { codeClaimKey } from '../../functions/storage/admission.ts';
import { editionSchema } from '../../functions/storage/edition.ts';
import { batchStateKey, editionKey } from '../../functions/storage/keys.ts';
import { readRecord, writeRecord } from '../../functions/storage/records.ts';
import { FUNCTIONS } from '../../functions/topology/topology.ts';
import { archiveEarlierHours, archiveWeather, idOf, PROVIDERS, providerOf, stateWithAll } from './history.ts';
import { THRIFTY } from './lambda-model.ts';
import type { Measurement, Route } from './measurement.ts';
import { Meter } from './meter.ts';

const ON_THE_PATH = ['triage', 'ingest', 'schedule', 'network', 'solve', 'aggregate', 'deliver'] as const;
const LARGEST_RMS_MM = 5;

export interface HourOptions {
  readonly stations: number;
  readonly route: Route;
  readonly intervalS?: 30 | 300;
  readonly onProgress?: (step: string) => void;
}

export const FAILING_LOG: Log = {
  info(): void {},
  warn(): void {},
  error(message, fields): void {
    throw new Error(`the pipeline logged an error: ${message}`, { cause: fields });
  },
};

export async function measureHour({ stations, route, intervalS, onProgress }: HourOptions): Promise<Measurement> {
  const configuration = configurationSchema.parse({
    withoutPreciseClocks: route,
    providers: PROVIDERS,
    ...THRIFTY,
  });
  const simulation = simulate({ stations, hours: configuration.windowHours, intervalS, predicted: true });
  const batch = batchStartingAt(simulation.settings.start + (configuration.windowHours - 1) * MILLIS_PER_HOUR, 60);
  const pipeline = await LocalPipeline.start({ configuration, log: FAILING_LOG, startTime: batch.end });
  try {
    const meter = new Meter();
    await prepare(pipeline, simulation, batch);
    const uploadBytes = await upload(pipeline, simulation, meter);
    onProgress?.('uploaded');
    await drain(pipeline, meter, onProgress);
    return {
      format: 1,
      hardware: `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`,
      route,
      stations,
      ztdRmsMm: await verifiedRmsMm(pipeline, simulation, batch, route),
      storedBytes: meter.storedBytes,
      uploadBytes,
      passes: meter.passes,
    };
  } finally {
    await pipeline.close();
  }
}

async function prepare(pipeline: LocalPipeline, simulation: Simulation, batch: Batch): Promise<void> {
  const products = pipeline.bucket('products');
  for (const { path, bytes } of productFiles(simulation)) await products.put(`incoming/${path}`, bytes);
  for (const [provider, stations] of Map.groupBy(simulation.stations, (_, index) => providerOf(index))) {
    await products.put(`stations/${provider}.csv`, stationFile({ ...simulation, stations }).bytes);
  }
  await pipeline.drain();
  await archiveWeather(simulation, batch, pipeline.bucket('archive'));
  const before = batchStartingAt(batch.start - MILLIS_PER_HOUR, 60);
  await writeRecord(pipeline.bucket('state'), batchStateKey(before.id), stateWithAll(simulation, before));
}

/** Gives the mean size. */
async function upload(pipeline: LocalPipeline, simulation: Simulation, meter: Meter): Promise<number> {
  let totalBytes = 0;
  const archive = pipeline.bucket('archive');
  for (const [index, { code }] of simulation.stations.entries()) {
    await writeRecord(archive, codeClaimKey(code), { format: 1, station: idOf(simulation, index) });
    const bytes = gzipSync(writeObservations(await archiveEarlierHours(simulation, index, archive)), { level: 1 });
    const key = `${providerOf(index)}/${code}.rnx.gz`;
    meter.noteObject('uploads', key, bytes.length);
    await pipeline.bucket('uploads').put(key, bytes);
    totalBytes += bytes.length;
  }
  return totalBytes / simulation.stations.length;
}

/** The clock stands still, so the batch can only go out by being complete. */
async function drain(pipeline: LocalPipeline, meter: Meter, onProgress: HourOptions['onProgress']): Promise<void> {
  const { sqs, queues } = pipeline.emulator;
  const steps = ON_THE_PATH.map((name) => {
    const handler = HANDLERS[name](meter.watch(withPermissions(name, pipeline.services)));
    const step = (): Promise<number> =>
      poll(sqs, queues[name], FUNCTIONS[name].batchSize, (event) =>
        meter.invoke(name, event.Records.length, () => handler(event)),
      );
    return { name, step };
  });
  for (let busy = true; busy; ) {
    busy = false;
    for (const { name, step } of steps) {
      if ((await step()) === 0) continue;
      while ((await step()) > 0);
      onProgress?.(name);
      busy = true;
    }
  }
}

/** A run that lost stations or accuracy has no figures. */
async function verifiedRmsMm(
  pipeline: LocalPipeline,
  simulation: Simulation,
  batch: Batch,
  route: Route,
): Promise<number> {
  const solutions =
    (await readRecord(pipeline.bucket('archive'), editionKey(batch.id), editionSchema))?.solutions ?? [];
  if (solutions.length !== simulation.stations.length)
    throw new Error(`${solutions.length} of ${simulation.stations.length} stations were published`);
  const { referenceSize } = pipeline.services.configuration.clusters;
  if (solutions.filter(({ method }) => method !== route).length > referenceSize)
    throw new Error(`the batch fell back from ${route}`);
  if ((await pipeline.list('downstream')).length === 0) throw new Error('nothing was delivered');
  const rmsMm = 1000 * scoreSolutions(simulation, solutions).rmsM;
  if (!(rmsMm < LARGEST_RMS_MM)) throw new Error(`the ZTD is ${rmsMm} mm RMS from the truth`);
  return rmsMm;
}

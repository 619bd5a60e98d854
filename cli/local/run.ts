/**
 * `gnssmet process`. All files are in the archive before the first job is planned, so each batch goes out once. A job
 * reads only its own window, so what comes after a batch's end has no bearing on it.
 */
import { join, resolve } from 'node:path';
import type { FinishedSolution } from '../../core/processing/delivery/finished-solution.ts';
import { GnssmetError } from '../../core/base/errors.ts';
import { readStationTable } from '../../core/formats/stations/station-table.ts';
import { type Configuration, configurationSchema } from '../../functions/settings/configuration.ts';
import { folderHeadingWarnings } from '../../functions/settings/gts-headings.ts';
import { stationName } from '../../functions/names/station-id.ts';
import type { ReceiptContent } from '../../functions/storage/receipt.ts';
import { listFiles, readInputFile, requireFile } from '../input/input-files.ts';
import { loadConfiguration } from '../options/configuration-file.ts';
import type { SharedOptions } from '../options/options.ts';
import { createOutputFolder } from '../output/output-folder.ts';
import { Progress } from '../terminal/progress.ts';
import { PROVENANCE_FILE } from '../output/provenance.ts';
import { RunLog } from '../solve/run-log.ts';
import { RunSummary } from '../summary/summary.ts';
import { listedStations } from '../../core/model/solution.ts';
import { counted } from '../terminal/terminal-text.ts';
import {
  copyClocks,
  copyDownstream,
  copyFigures,
  copyPage,
  readEditions,
  reportAbsences,
  reportWeather,
} from './downstream.ts';
import { sortInputs } from './input-roles.ts';
import { LocalPipeline } from './pipeline.ts';
import { ReplayLog } from './replay-log.ts';
import { asOneProvider, daysFolder, uploadFiles, uploadStationTable } from './uploads.ts';

export interface ProcessOptions extends SharedOptions {
  /** Files or folders. */
  readonly observations: readonly string[];
  readonly progress?: Progress;
  /** Called with each solution that was delivered, batch by batch. */
  readonly onSolution?: (solution: FinishedSolution) => void;
}

interface StationTable {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly codes: ReadonlySet<string>;
}

export async function runProcess(options: ProcessOptions): Promise<RunSummary> {
  const log = new RunLog(options.progress ?? new Progress(), new RunSummary());
  const configuration = forReplay(await loadConfiguration(options.config), options);
  for (const warning of folderHeadingWarnings(configuration, options.formats)) log.warn('shared-heading', warning);
  const table = options.stations === undefined ? undefined : await readTable(options.stations);
  const given = {
    observations: await inputFiles(options.observations, options),
    products: await inputFiles(options.products, options),
    weather: await inputFiles(options.met ?? [], options),
  };
  const inputs = await sortInputs(given, log);
  await createOutputFolder(options.out);

  const replayLog = new ReplayLog(log.progress);
  const pipeline = await LocalPipeline.start({ configuration, log: replayLog });
  try {
    const uploaded = await uploadFiles(pipeline, 'observations', inputs.observations, log);
    const observed = uploaded.filter(({ kind }) => kind === 'observations');
    const codes = new Set(observed.flatMap(({ station }) => (station ? stationName(station).code : [])));
    if (codes.size === 0) throw new GnssmetError(`no usable observations in ${options.observations.join(', ')}`);
    const products = await uploadFiles(pipeline, 'products', inputs.products, log);
    await uploadFiles(pipeline, 'weather', inputs.weather, log, daysFolder(observed));
    if (table) {
      await uploadStationTable(pipeline, table.bytes);
      const unlisted = new Set([...codes].filter((code) => !table.codes.has(code)));
      if (unlisted.size > 0)
        log.warn('unlisted-station', `${table.path} has no coordinates for ${listedStations(unlisted)}`);
    }

    await pipeline.run();

    for (const { queue, body } of await pipeline.deadLetters()) {
      log.fail(`internal error in ${queue}: ${String(replayLog.lastErrorOf(body))}`);
    }
    const editions = await readEditions(pipeline, (solution) => {
      log.summary.addSolution(solution);
      options.onSolution?.(solution);
    });
    const [clockFailure] = replayLog.clockFailures.values();
    if (clockFailure !== undefined) {
      const batches = counted(replayLog.clockFailures.size, 'batch', 'batches');
      log.warn('no-own-clocks', `Clusters took the place of own clocks in ${batches}; first: ${clockFailure}`);
    }
    reportAbsences(editions, log);
    reportWeather(editions, log);
    if (editions.absences.some(({ code }) => code === 'missing-product')) noteCoverage(products, log);
    await copyDownstream(pipeline, options.out, editions, configuration, log);
    await copyFigures(pipeline, options.out, log);
    await copyClocks(pipeline, options.out, editions, log);
    if (configuration.viewer.enabled) await copyPage(pipeline, options.out, log);
    return log.summary;
  } finally {
    log.progress.finish();
    await pipeline.close();
  }
}

/** Everything goes to the one downstream bucket, and no product is still to come. */
function forReplay(configuration: Configuration, { method, formats }: SharedOptions): Configuration {
  return {
    ...configuration,
    method: method === 'auto' ? configuration.method : method,
    stations: asOneProvider(configuration.stations),
    destinations: configurationSchema.parse({ destinations: [{ name: 'downstream', formats }] }).destinations,
    productWaitHours: 0,
    providers: [],
    unknownStations: 'enrol',
  };
}

async function inputFiles(paths: readonly string[], { stations, config, out }: SharedOptions): Promise<string[]> {
  const own = new Set([stations, config, join(out, PROVENANCE_FILE)].flatMap((path) => (path ? resolve(path) : [])));
  return (await listFiles(paths)).filter((path) => !own.has(resolve(path)));
}

/** Read here as well as by the pipeline, because a faulty table should stop the run before it starts. */
async function readTable(path: string): Promise<StationTable> {
  await requireFile(path);
  const bytes = await readInputFile(path);
  return { path, bytes, codes: new Set(readStationTable(bytes, path).map(({ code }) => code)) };
}

function noteCoverage(products: readonly ReceiptContent[], log: RunLog): void {
  const dated = products.filter(({ kind }) => kind === 'sp3' || kind === 'clock');
  for (const [kind, files] of Map.groupBy(dated, (file) => file.kind)) {
    const times = files.flatMap(({ span }) => span?.split(' to ') ?? []).sort();
    log.progress.note(`The ${kind === 'sp3' ? 'SP3' : 'clock'} files given run from ${times[0]} to ${times.at(-1)}`);
  }
}

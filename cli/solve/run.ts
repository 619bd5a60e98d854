/** `gnssmet solve`: index the files, solve period by period, and write each period as soon as it is done. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { encodePeriod } from '../../core/processing/span/period-files.ts';
import { DEFAULT_FORMATS } from '../../core/processing/delivery/batch-paths.ts';
import { GnssmetError } from '../../core/base/errors.ts';
import { MeanCoordinates } from '../../core/processing/span/mean-coordinates.ts';
import { extentWithin } from '../../core/processing/span/span-plan.ts';
import { readStationTable, writeCoordinates } from '../../core/formats/stations/station-table.ts';
import { formatGpsSpan, type GpsSpan, type UtcMillis, utcMillis } from '../../core/geodesy/time.ts';
import { FIGURES_FILE, writeFigures } from '../../core/processing/quality/figures-table.ts';
import { listFiles, readInputFile, requireFile } from '../input/input-files.ts';
import { solveSettingsSchema } from '../../core/processing/delivery/settings.ts';
import { PARSED_ONCE } from '../options/options.ts';
import { createOutputFolder, holdsAll, writeDeliveries, writeOutputFile } from '../output/output-folder.ts';
import { Progress } from '../terminal/progress.ts';
import { PROVENANCE_FILE, processingTimes, recordProvenance } from '../output/provenance.ts';
import { RunSummary } from '../summary/summary.ts';
import { listedStations } from '../../core/model/solution.ts';
import { counted } from '../terminal/terminal-text.ts';
import { CLOCK_FOLDER, encodeClockFile } from './clock-file.ts';
import { FigureHistory } from '../../core/processing/files/figure-history.ts';
import { decodedObservations } from '../../core/processing/files/observation-index.ts';
import { threadCountFor } from './pool-size.ts';
import { RunLog } from './run-log.ts';
import { indexFiles } from '../../core/processing/files/file-index.ts';
import { type FinishedPeriod, type PeriodsRequest, solvePeriods } from '../../core/processing/files/solve-periods.ts';
import { DISK } from './disk.ts';
import type { BatchFile } from '../../core/processing/delivery/batch-files.ts';
import { folderHeadingWarnings } from '../../functions/settings/gts-headings.ts';
import { JOINED_FOLDER } from '../options/join-options.ts';
import { checkedOptions, type SolveOptions } from './solve-options.ts';
import { SolvedPeriods } from './solved-periods.ts';

const COORDINATES_FILE = 'coordinates.csv';
const RUN_FILES = [COORDINATES_FILE, FIGURES_FILE, PROVENANCE_FILE];

const FETCH_ADVICE = 'Give --fetch to download what is missing.';

export async function runSolve(
  paths: readonly string[],
  asked: SolveOptions,
  progress = new Progress(),
): Promise<RunSummary> {
  const options = checkedOptions(asked);
  const log = new RunLog(progress, new RunSummary());
  // Most of a configuration is the pipeline's, so its schemas are loaded only for a file or for the mirrors.
  const configuration =
    options.config !== undefined || options.fetch
      ? await (await import('../options/configuration-file.ts')).loadConfiguration(options.config)
      : undefined;
  const configured = configuration ?? solveSettingsSchema.parse({}, PARSED_ONCE);
  for (const warning of folderHeadingWarnings(configured, options.formats)) log.warn('shared-heading', warning);
  const settings = { ...configured, method: options.method === 'auto' ? configured.method : options.method };
  const ownFiles = [options.stations, options.config, ...RUN_FILES.map((name) => join(options.out, name))];
  const excluded = new Set(ownFiles.flatMap((path) => (path === undefined ? [] : resolve(path))));
  const inputFiles = async (given: readonly string[]): Promise<string[]> =>
    (await listFiles(given)).filter((path) => !excluded.has(resolve(path)));
  const given = {
    observations: await inputFiles(paths),
    products: await inputFiles(options.products ?? []),
    met: await inputFiles(options.met ?? []),
  };
  const stations = options.stations === undefined ? undefined : await readStations(options.stations);
  await createOutputFolder(options.out);

  const memory = SolvedPeriods.open(options.out, given.observations, !options.again);
  const moreProducts = async (observed: readonly GpsSpan[]): Promise<string[]> => {
    if (!options.fetch || !configuration) return [];
    const { defaultCache, fetchProducts } = await import('./fetched-products.ts');
    const mirrors = [...(options.mirror ?? configuration.fetch.mirrors)];
    return fetchProducts(observed, options.cache ?? defaultCache(), { ...configuration.fetch, mirrors }, log);
  };
  const hints = { date: options.date };
  const files = decodedObservations(DISK, undefined, hints);
  const threadCount = options.threads ?? threadCountFor(given.observations);
  const pool = threadCount > 1 ? new (await import('./pool.ts')).SolvePool(threadCount, files, log, hints) : undefined;
  try {
    const index = await indexFiles({ ...given, moreProducts }, DISK, log, files, pool);
    if (!index) throw new GnssmetError(`no usable observations in ${paths.join(', ')}`);
    const productAdvice = options.fetch ? undefined : FETCH_ADVICE;
    await solveAndWrite({ ...index, settings, stations, pool, memory, productAdvice }, options, log);
    return log.summary;
  } finally {
    await pool?.close();
    progress.finish();
  }
}

async function readStations(name: string): Promise<PeriodsRequest['stations']> {
  await requireFile(name);
  return { name, records: readStationTable(await readInputFile(name), name) };
}

async function solveAndWrite(
  inputs: PeriodsRequest & { memory: SolvedPeriods },
  options: SolveOptions,
  log: RunLog,
): Promise<void> {
  const { settings, memory } = inputs;
  const { out, formats = DEFAULT_FORMATS } = options;
  const figures = new FigureHistory();
  const coordinates = new MeanCoordinates();
  let [batchCount, replacedCount, clockFileCount] = [0, 0, 0];
  const earlierTimes = await processingTimes(out);
  let hasWritten = false;
  for await (const period of solvePeriods(inputs, log)) {
    const processedAt = utcMillis(Date.now());
    const encode = (timeMs: number): BatchFile[] =>
      [...encodePeriod(period, { revision: 0, processedAt: utcMillis(timeMs), formats }, settings)].flat();
    // The estimates may stand while the weather, the producer or the formats have changed.
    const earlierTime = memory.wasRecalled(period.delivered) ? earlierTimes.get(windowText(period)) : undefined;
    const asBefore = earlierTime ? encode(earlierTime) : undefined;
    const isWritten = asBefore !== undefined && (await holdsAll(out, asBefore));
    const files = isWritten ? asBefore : encode(processedAt);
    if (files.length === 0) continue;
    if (!isWritten) replacedCount += await writeDeliveries(out, files);
    hasWritten ||= !isWritten;
    const clockFile = encodeClockFile(period, settings.producer.solutionCode);
    if (clockFile) {
      await writeOutputFile(out, clockFile);
      clockFileCount++;
      log.summary.addMethodNote('own clocks were estimated; their reference stations are delivered as dd');
    }
    if (!isWritten)
      await recordProvenance(out, { ...describeResult(period, inputs, processedAt), clocks: clockFile?.path }, files);
    batchCount += files.length / formats.length;
    for (const rejection of period.rejections) log.summary.addRejection(rejection);
    for (const solution of period.solutions) {
      for (const notice of figures.add(solution).notices) log.summary.addWarning(notice, solution.code);
      log.summary.addSolution(solution);
      coordinates.add(solution);
    }
  }
  if (batchCount === 0) return;

  await writeOutputFile(out, { path: COORDINATES_FILE, bytes: writeCoordinates(coordinates.solutions) });
  await writeOutputFile(out, { path: FIGURES_FILE, bytes: writeFigures(figures.figures) });
  const located = new Set(coordinates.solutions.map(({ code }) => code));
  const unlocated = new Set([...log.summary.stations].filter((code) => !located.has(code)));
  if (unlocated.size > 0) {
    log.warn('no-coordinates', `${COORDINATES_FILE} leaves out ${listedStations(unlocated)}: no sample is good`);
  }
  if (replacedCount > 0) log.progress.note(`Replaced ${counted(replacedCount, 'batch', 'batches')} of an earlier run`);
  if (memory.recalledCount > 0) {
    log.summary.addMethodNote(`${counted(memory.recalledCount, 'day')} kept from an earlier run; --again solves all`);
  }
  for (const format of formats) log.summary.addOutput(join(out, format), batchCount);
  if (clockFileCount > 0) log.summary.addOutput(join(out, CLOCK_FOLDER), clockFileCount);
  for (const name of RUN_FILES) log.summary.addOutput(join(out, name));
  if (options.join) await joinBatches(options, log);
  else if (hasWritten && existsSync(join(out, JOINED_FOLDER))) {
    log.warn('stale-joined', `${join(out, JOINED_FOLDER)} is of an earlier run; give --join to renew it`);
  }
}

async function joinBatches(options: SolveOptions, { progress, summary }: RunLog): Promise<void> {
  const { writeJoinedFiles } = await import('../output/joined-files.ts');
  const { paths, failures } = await writeJoinedFiles(options.out, 'ztd', options, progress);
  if (failures > 0)
    summary.addFailure(`${counted(failures, 'batch file')} of ${options.out} could not be joined whole`);
  if (options.per === 'day') summary.addOutput(join(options.out, JOINED_FOLDER), paths.length);
  else for (const path of paths) summary.addOutput(path);
}

function windowText({ window }: Pick<FinishedPeriod, 'window'>): string {
  return `${formatGpsSpan(window)} GPS`;
}

function describeResult(
  { window, solutions, method, products }: FinishedPeriod,
  inputs: PeriodsRequest,
  processedAt: UtcMillis,
): object {
  const solved = new Set(solutions.map(({ code }) => code));
  const { estimator, clusters, producer, batchMinutes, profiles, lastMinuteSample, weather, quality, gts } =
    inputs.settings;
  const settings = { method, batchMinutes, estimator, producer, profiles, lastMinuteSample, weather, quality, gts };
  return {
    command: 'solve',
    processedAt: new Date(processedAt).toISOString(),
    window: windowText({ window }),
    settings: method === 'ppp' ? settings : { ...settings, clusters },
    products: products.map(({ kind, name, sha256 }) => ({ kind, name, sha256 })),
    weather: inputs.weather.files,
    observations: inputs.observations
      .filter(({ code, spans }) => solved.has(code) && extentWithin(spans, window))
      .map(({ code, name }) => ({ station: code, name })),
  };
}

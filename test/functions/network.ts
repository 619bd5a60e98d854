/** A small simulated network, and a local pipeline to push it through. */
import { onTestFinished } from 'vitest';
import { LocalPipeline, type LocalPipelineOptions } from '../../cli/local/pipeline.ts';
import { writeObservations } from '../../core/formats/observations/observation-writer.ts';
import { RADIANS_PER_DEGREE, toGeodetic } from '../../core/geodesy/ellipsoid.ts';
import { geoidHeightM } from '../../core/geodesy/geoid.ts';
import { gpsSeconds } from '../../core/geodesy/time.ts';
import { sliceSeries } from '../../core/gnss/observation-series.ts';
import type { StationHeader, StationObservations } from '../../core/model/observations.ts';
import { productFiles, weatherFile } from '../../core/simulation/files.ts';
import { simulate } from '../../core/simulation/simulation.ts';
import { batchStartingAt } from '../../functions/names/batch.ts';
import { type ConfigurationInput, configurationSchema } from '../../functions/settings/configuration.ts';
import type { LogFields } from '../../functions/runtime/services.ts';
import { editionSchema } from '../../functions/storage/edition.ts';
import { batchFiguresSchema } from '../../functions/storage/figures.ts';
import { editionKey, figuresKey, receiptKey } from '../../functions/storage/keys.ts';
import { receiptSchema } from '../../functions/storage/receipt.ts';
import { readRecord } from '../../functions/storage/records.ts';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
const SETTINGS = { stations: 8, hours: 3, intervalS: 300 } as const;
export const simulation = simulate(SETTINGS);
export const START = simulation.settings.start;
export const FIRST_END = START + HOUR;
export const CODES = simulation.stations.map(({ code }) => code);
export const PRODUCTS = productFiles(simulation);
export const PREDICTED_PRODUCTS = productFiles(simulate({ ...SETTINGS, predicted: true }));
/** Splits even these few stations. */
export const SMALL_CLUSTERS = { size: 3, anchors: 2, spares: 2, referenceSize: 4 };
const observations: StationObservations[] = [];

/** A station's RINEX file from one hour after the start up to another. */
export function rinex(station: number, fromHour: number, toHour: number, changes: Partial<StationHeader> = {}) {
  const { header, series } = (observations[station] ??= simulation.observe(simulation.stations[station]));
  const [start, end] = [fromHour, toHour].map((hour) => gpsSeconds(simulation.span.start + hour * 3600));
  return Buffer.from(
    writeObservations({ header: { ...header, ...changes }, series: sliceSeries(series, { start, end }) }),
  );
}

/** A station's RINEX met file, with its pressures raised by an error. */
export function met(station: number, errorHpa = 0) {
  const text = Buffer.from(weatherFile(simulation, simulation.stations[station]).bytes).toString();
  const raised = (_: string, epoch: string, hpa: string) => epoch + (Number(hpa) + errorHpa).toFixed(1).padStart(7);
  return Buffer.from(text.replace(/^( \d{4}(?: \d\d){5})(.{7})/gm, raised));
}

/** Hourly reports of a weather station about 10 km north of a GNSS station, and the table that places it. */
export function weatherStation(station: number, id: string) {
  const site = simulation.stations[station];
  const { latitudeRad, longitudeRad, heightM } = toGeodetic(site.markerM);
  const elevationM = heightM - geoidHeightM(toGeodetic(site.markerM));
  const reports = [0, 1, 2, 3].map((hour) => {
    const { pressureHpa } = simulation.truth(site, gpsSeconds(simulation.span.start + hour * 3600));
    return `${id},${new Date(START + hour * HOUR).toISOString()},${pressureHpa.toFixed(1)},12.5`;
  });
  const row = [id, latitudeRad / RADIANS_PER_DEGREE + 0.09, longitudeRad / RADIANS_PER_DEGREE, elevationM];
  return {
    reports: Buffer.from(['id,time,pressure_hpa,temperature_c', ...reports, ''].join('\n')),
    table: Buffer.from(`id,latitude,longitude,elevation\n${row.join()}\n`),
  };
}

export function listed(...stations: number[]) {
  return stations.map((station) => ({ provider: 'alpha', code: CODES[station] }));
}

interface Options extends Partial<Pick<LocalPipelineOptions, 'startTime' | 'seed' | 'intercept'>> {
  readonly products?: typeof PRODUCTS;
}

/** By default the clock reads the end of the simulation, so earlier batches are past their deadline. */
export async function startNetwork(input: ConfigurationInput = {}, { products = PRODUCTS, ...options }: Options = {}) {
  const configuration = configurationSchema.parse(input);
  const errors: LogFields[] = [];
  const log = {
    info() {},
    warn() {},
    error: (message: string, fields: LogFields) => errors.push({ message, ...fields }),
  };
  const pipeline = await LocalPipeline.start({ configuration, log, startTime: START + 3 * HOUR, ...options });
  onTestFinished(() => pipeline.close());

  async function putProducts(files: typeof PRODUCTS) {
    for (const { path, bytes } of files) await pipeline.bucket('products').put(`incoming/${path}`, bytes);
  }
  await putProducts(products);
  while ((await pipeline.step('intake')) > 0);

  function edition(hour: number) {
    const { id } = batchStartingAt(START + hour * HOUR, configuration.batchMinutes);
    return readRecord(pipeline.bucket('archive'), editionKey(id), editionSchema);
  }
  function figures(hour: number) {
    const { id } = batchStartingAt(START + hour * HOUR, configuration.batchMinutes);
    return readRecord(pipeline.bucket('archive'), figuresKey(id), batchFiguresSchema);
  }
  async function solutions(hour: number) {
    return (await edition(hour))?.solutions ?? [];
  }
  /** Every delivered file, by its key. */
  async function downstream() {
    const files: Record<string, Buffer> = {};
    for (const key of await pipeline.list('downstream')) {
      files[key] = Buffer.from((await pipeline.bucket('downstream').get(key))!.bytes);
    }
    return files;
  }
  return {
    pipeline,
    errors,
    putProducts,
    edition,
    figures,
    solutions,
    downstream,
    upload: (key: string, bytes: Uint8Array) => pipeline.bucket('uploads').put(key, bytes),
    receipt: (key: string) => readRecord(pipeline.bucket('receipts'), receiptKey(key), receiptSchema),
    published: async (hour: number) => (await solutions(hour)).map(({ code }) => code).sort(),
    /** Of each BUFR file, in time order: octet 9 of section 1, which follows the 8 octets of section 0. */
    updateNumbers: async () =>
      Object.entries(await downstream()).flatMap(([key, bytes]) => (key.startsWith('bufr/') ? [bytes[16]] : [])),
  };
}

/** At the end of the first hour, with small clusters and a window of that hour alone. */
export function startAfterFirstHour(input: ConfigurationInput, options: Options) {
  return startNetwork({ clusters: SMALL_CLUSTERS, windowHours: 1, ...input }, { startTime: FIRST_END, ...options });
}

export function codes(...stations: number[]) {
  return stations.map((station) => CODES[station]).sort();
}

/** The files that deliver one batch. */
import type { EstimatorSettings } from '../../model/estimator-settings.ts';
import { gtsFile } from '../../formats/delays/bufr/gts-envelope.ts';
import { writeBufrMessages, writeBulletinMessages } from '../../formats/delays/bufr/writer.ts';
import { cost716Bytes } from '../../formats/delays/cost716/writer.ts';
import { writeDelayCsv } from '../../formats/delays/delay-csv.ts';
import type { DelaySeries } from '../../model/delay-series.ts';
import { type SinexTroDetails, writeSinexTro } from '../../formats/delays/sinex-tro/writer.ts';
import { MILLIS_PER_MINUTE, type UtcMillis } from '../../geodesy/time.ts';
import { batchPaths, DEFAULT_FORMATS, DELIVERY_FORMATS, type DeliveryFormat } from './batch-paths.ts';
import type { FinishedSample, FinishedSolution } from './finished-solution.ts';
import type { Producer } from './identity.ts';
import { type ProductSettings, type Profile, producerOf, STANDARD_PROFILE } from './settings.ts';
import { type Circumstances, toDelaySeries } from './solution-series.ts';

export interface Batch extends Circumstances {
  readonly start: UtcMillis;
  /** 0 for the first delivery. */
  readonly revision: number;
  /** In any order. Samples outside the batch are left out. */
  readonly solutions: readonly FinishedSolution[];
}

export interface BatchOptions {
  readonly profile?: Profile;
  readonly formats?: readonly DeliveryFormat[];
  /** The configuration that the solutions were made with. */
  readonly settings?: Pick<ProductSettings, 'gts'> & { readonly estimator: EstimatorSettings };
}

export interface BatchFile {
  readonly format: DeliveryFormat;
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** One profile's file in each format, ordered by station and then time. None if the batch has no sample. */
export function encodeBatch(batch: Batch, producer: Producer, options: BatchOptions = {}): BatchFile[] {
  const { profile = STANDARD_PROFILE, formats = DEFAULT_FORMATS, settings } = options;
  const end = batch.start + batch.minutes * MILLIS_PER_MINUTE;
  const named = producerOf(profile, producer);
  const solutions = batch.solutions
    .map((solution) => ({
      ...solution,
      samples: samplesOf(solution, profile, settings?.estimator).filter(
        ({ time }) => time >= batch.start && time < end,
      ),
    }))
    .filter(({ samples }) => samples.length > 0)
    .sort((a, b) => Number(a.code > b.code) - Number(a.code < b.code) || a.samples[0].time - b.samples[0].time);
  const series = solutions.map((solution) => toDelaySeries(solution, batch, named));
  if (series.length === 0) return [];

  const forEgvap = producer.gradients ? series : series.map(withoutGradients);
  const text = (content: string): Uint8Array => new TextEncoder().encode(content);
  const writers: Record<DeliveryFormat, () => Uint8Array> = {
    cost716: () => cost716Bytes(forEgvap),
    bufr: () => bufrFile(forEgvap, producer, batch.revision, settings?.gts),
    'sinex-tro': () => text(writeSinexTro(series, sinexDetails(solutions, settings?.estimator))),
    csv: () => text(writeDelayCsv(series)),
  };
  const paths = batchPaths(batch.start, batch.minutes, named);
  return DELIVERY_FORMATS.filter((format) => formats.includes(format)).map((format) => ({
    format,
    path: paths[format],
    bytes: writers[format](),
  }));
}

/** None if the station was solved before the profile was configured: no other smoothness goes out under its code. */
export function samplesOf(
  solution: FinishedSolution,
  { ztdStepSigmaMm }: Profile,
  estimator: EstimatorSettings | undefined,
): readonly FinishedSample[] {
  if (ztdStepSigmaMm === undefined) return solution.samples;
  const variant = solution.variants?.find((each) => each.ztdStepSigmaMm === ztdStepSigmaMm);
  return variant?.samples ?? (ztdStepSigmaMm === estimator?.ztdStepSigmaMm ? solution.samples : []);
}

/** A station that lacked its grid fell back on another mapping function, and then each is named. */
function sinexDetails(
  solutions: readonly FinishedSolution[],
  estimator: EstimatorSettings | undefined,
): SinexTroDetails {
  const mappings = new Set(solutions.map(({ applied }) => applied.mapping.toUpperCase()));
  return {
    mappingFunction: [...mappings].sort().join('/'),
    gradientMappingFunction: 'CHEN_HERRING',
    elevationCutoffDeg: estimator?.elevationMaskDeg,
  };
}

function withoutGradients(series: DelaySeries): DelaySeries {
  const samples = series.samples.map((sample) => ({ ...sample, gradientNorth: undefined, gradientEast: undefined }));
  return { ...series, samples };
}

function bufrFile(
  series: readonly DelaySeries[],
  { centre, subCentre }: Producer,
  revision: number,
  gts: ProductSettings['gts'],
): Uint8Array {
  const origin = { centre, subCentre, updateNumber: revision };
  if (gts) return gtsFile(writeBulletinMessages(series, origin), { ...gts, revision });
  return Buffer.concat(writeBufrMessages(series, origin));
}

/** One entry point for every kind of product file. */
import { createHash } from 'node:crypto';
import { InputError } from '../../base/errors.ts';
import { EPOCH_INTERVAL_S } from '../../model/estimator-settings.ts';
import { type GpsSpan, gpsSeconds, gpsWithSameReading, utcMillis } from '../../geodesy/time.ts';
import type { CodeBias, Products } from '../../model/products.ts';
import { readAntex } from './antex/reader.ts';
import { textBuffer } from '../text/ascii-fields.ts';
import { type BiasReading, readBiasSinex } from './biases/bias-sinex.ts';
import { readDcb } from './biases/dcb.ts';
import { readBlq } from './blq.ts';
import { readClockRinex } from './clock-rinex/reader.ts';
import { spanOfBroadcast } from './broadcast-span.ts';
import { readCorrections } from './corrections.ts';
import { readNavigation } from './navigation.ts';
import { readErp } from './erp.ts';
import { readGpt3Grid } from './gpt3-grid.ts';
import { readOceanTides } from './ocean-tides.ts';
import { type ProductFile, type ProductKind } from '../../model/product-reading.ts';
import { DamageLog } from '../text/damage-log.ts';
import { spanOfEpochs } from '../text/epoch-fields.ts';
import { FILE_KIND_NAMES, isProductKind, recognise } from '../text/recognise.ts';
import { readOrbex } from './orbex.ts';
import { readSp3 } from './sp3/reader.ts';
import { readOrography, readVmf3Grid } from './vmf3.ts';

export { describeProduct } from './product-description.ts';
export type { ProductFile };

type Contents = Omit<ProductFile, 'kind' | 'name' | 'sha256'>;

/** A grid takes part in the interpolation from the epoch before it to the one after. */
const VMF3_INTERVAL_S = 6 * 3600;

function spanOfBiases(biases: readonly CodeBias[]): GpsSpan | undefined {
  let [start, end] = [Infinity, -Infinity];
  for (const { validity } of biases) {
    if (!validity) return undefined;
    [start, end] = [Math.min(start, validity.start), Math.max(end, validity.end)];
  }
  return { start: gpsSeconds(start), end: gpsSeconds(end) };
}

/** The whole days that two modified Julian dates fall in, and those between. */
function spanOfDays(firstMjd: number, lastMjd: number): GpsSpan {
  const [start, end] = [Math.floor(firstMjd), Math.floor(lastMjd) + 1].map((mjd) =>
    gpsWithSameReading(utcMillis(Date.UTC(1858, 10, 17 + mjd))),
  );
  return { start, end };
}

const READERS: Record<ProductKind, (bytes: Uint8Array, fileName: string, used?: GpsSpan) => Contents> = {
  sp3(bytes, fileName) {
    const { content, ...state } = readSp3(bytes, fileName);
    return { ...state, span: spanOfEpochs(content.epochs), products: { orbits: [content] } };
  },
  clock(bytes, fileName) {
    const { content, ...state } = readClockRinex(bytes, fileName, { intervalS: EPOCH_INTERVAL_S });
    return { ...state, span: spanOfEpochs(content.epochs), products: { clocks: [content] } };
  },
  navigation(bytes, fileName) {
    const { content, ...state } = readNavigation(bytes, fileName);
    return { ...state, span: spanOfBroadcast(content), products: { broadcast: [content] } };
  },
  corrections(bytes, fileName) {
    const { content, ...state } = readCorrections(bytes, fileName);
    return { ...state, span: spanOfBroadcast(content), products: { broadcast: [content] } };
  },
  orbex(bytes, fileName) {
    const { content, ...state } = readOrbex(bytes, fileName, EPOCH_INTERVAL_S);
    return { ...state, span: spanOfEpochs(content.epochs), products: { attitudes: [content] } };
  },
  antex(bytes, fileName, used) {
    const { content, ...state } = readAntex(bytes, fileName, used);
    return { ...state, products: { antennas: [content] } };
  },
  blq(bytes, fileName) {
    const { content, ...state } = readBlq(bytes, fileName);
    return { ...state, products: { oceanLoading: content } };
  },
  tides(bytes, fileName) {
    const { content, ...state } = readOceanTides(bytes, fileName);
    return { ...state, products: { oceanTides: content } };
  },
  erp(bytes, fileName) {
    const { content, ...state } = readErp(bytes, fileName);
    const span = spanOfDays(content[0].mjd, content[content.length - 1].mjd);
    return { ...state, span, products: { polePositions: content } };
  },
  bias(bytes, fileName) {
    const isSinex = textBuffer(bytes).toString('latin1', 0, 5) === '%=BIA';
    const { content, phaseBiases, ...state }: BiasReading = (isSinex ? readBiasSinex : readDcb)(bytes, fileName);
    return {
      ...state,
      span: spanOfBiases(content),
      products: { codeBiases: content, ...(phaseBiases && { phaseBiases }) },
    };
  },
  gpt3: (bytes, fileName) => ({ complete: true, warnings: [], products: { gpt3: readGpt3Grid(bytes, fileName) } }),
  vmf3(bytes, fileName) {
    const log = new DamageLog(fileName);
    const grid = readVmf3Grid(bytes, fileName, log);
    const epoch = gpsWithSameReading(grid.time);
    const span = { start: gpsSeconds(epoch - VMF3_INTERVAL_S), end: gpsSeconds(epoch + VMF3_INTERVAL_S) };
    return { complete: true, warnings: log.warnings, span, products: { vmf3: [grid] } };
  },
  orography(bytes, fileName) {
    const log = new DamageLog(fileName);
    const orography = [readOrography(bytes, fileName, log)];
    return { complete: true, warnings: log.warnings, products: { orography } };
  },
};

/**
 * Takes decompressed bytes, and keeps a view of them. Clocks are kept only at the epochs that are solved. Damage
 * outside the time that is `used` may go without a warning.
 */
export function readProductFile(
  bytes: Uint8Array,
  fileName: string,
  used?: GpsSpan,
): ProductFile & { readonly kind: ProductKind } {
  const kind = recognise(bytes);
  if (!isProductKind(kind)) {
    const found = kind
      ? `it is ${FILE_KIND_NAMES[kind]}`
      : bytes.length === 0
        ? 'it is empty'
        : 'its format is unknown';
    throw new InputError(
      fileName,
      `${found}; expected SP3, clock RINEX, ORBEX, ANTEX, BLQ, FES2004 harmonics, ERP, code biases, or a GPT3 or VMF3 grid`,
    );
  }
  let sha256: string | undefined;
  return {
    kind,
    name: fileName,
    get sha256(): string {
      sha256 ??= createHash('sha256').update(bytes).digest('hex');
      return sha256;
    },
    ...READERS[kind](bytes, fileName, used),
  };
}

/**
 * Orbits and clocks come out in order of their first epoch and pole positions in order of date, one for each date.
 * Otherwise the files' order is kept. Of several GPT3 grids the finest is taken. VMF3 grids come out in order of time,
 * one for each epoch: the finest of those whose orography is there, and of equals the last.
 */
export function combineProducts(files: readonly ProductFile[]): Products {
  const parts = files.map((file) => file.products);
  const byFirstEpoch = (a: { epochs: Float64Array }, b: { epochs: Float64Array }): number => a.epochs[0] - b.epochs[0];
  const poles = new Map(parts.flatMap((part) => part.polePositions ?? []).map((pole) => [pole.mjd, pole]));
  const orography = new Map(parts.flatMap((part) => part.orography ?? []).map((heights) => [heights.stepDeg, heights]));
  const worstFirst = parts
    .flatMap((part) => part.vmf3 ?? [])
    .sort((a, b) => Number(orography.has(a.stepDeg)) - Number(orography.has(b.stepDeg)) || b.stepDeg - a.stepDeg);
  return {
    orbits: parts.flatMap((part) => part.orbits ?? []).sort(byFirstEpoch),
    clocks: parts.flatMap((part) => part.clocks ?? []).sort(byFirstEpoch),
    attitudes: parts.flatMap((part) => part.attitudes ?? []).sort(byFirstEpoch),
    antennas: parts.flatMap((part) => part.antennas ?? []),
    oceanLoading: parts.flatMap((part) => part.oceanLoading ?? []),
    oceanTides: parts.find((part) => part.oceanTides)?.oceanTides,
    polePositions: [...poles.values()].sort((a, b) => a.mjd - b.mjd),
    codeBiases: parts.flatMap((part) => part.codeBiases ?? []),
    gpt3: parts.flatMap((part) => part.gpt3 ?? []).sort((a, b) => a.stepDeg - b.stepDeg)[0],
    vmf3: [...new Map(worstFirst.map((grid) => [grid.time, grid])).values()].sort((a, b) => a.time - b.time),
    nwp: parts.flatMap((part) => part.nwp ?? []),
    orography: [...orography.values()].sort((a, b) => a.stepDeg - b.stepDeg),
  };
}

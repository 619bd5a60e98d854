/** Radar composites in the OPERA Data Information Model for HDF5 (ODIM_H5), versions 2.0 to 2.4. */
import { Dataset, type File, Group } from 'h5wasm';
import { InputError } from '../../base/errors.ts';
import { MILLIS_PER_MINUTE } from '../../geodesy/time.ts';
import type { ImageFile, Pixels, RadarQuantity } from '../../model/imagery.ts';
import { loadHdf5, withHdf5File } from '../profiles/netcdf-levels/hdf5.ts';
import { timeIn } from './image-time.ts';
import { levelledPixels } from './levels.ts';
import { type OdimAttributes, odimPlacing } from './odim-placing.ts';
import { requireImageSize } from './placing.ts';

/** In order of preference. TH is reflectivity with its clutter left in. */
const QUANTITIES: readonly (readonly [code: string, quantity: RadarQuantity, unit: string])[] = [
  ['RATE', 'rain-rate', 'mm/h'],
  ['DBZH', 'reflectivity', 'dBZ'],
  ['ACRR', 'accumulation', 'mm'],
  ['TH', 'reflectivity', 'dBZ'],
];
const DAMAGED = 'it is HDF5 that is damaged, cut short or compressed by other means than deflate';

interface Layer {
  readonly path: string;
  readonly shape: readonly number[];
  readonly what: OdimAttributes;
}

interface Header {
  readonly what: OdimAttributes;
  readonly where: OdimAttributes;
  readonly layers: readonly Layer[];
}

function attributesAt(file: File, path: string): OdimAttributes {
  const group = file.get(path);
  if (!(group instanceof Group)) return {};
  return Object.fromEntries(
    Object.entries(group.attrs).map(([name, { value }]) => {
      // Some writers store each attribute as an array of one.
      const first: unknown = typeof value === 'object' && value !== null ? Object.values(value)[0] : value;
      return [name, typeof first === 'string' ? first.trim() : Number(first)];
    }),
  );
}

function numbered(group: unknown, stem: string): string[] {
  const names = group instanceof Group ? group.keys().filter((name) => new RegExp(`^${stem}\\d+$`).test(name)) : [];
  return names.sort((a, b) => a.length - b.length || Number(a > b) - Number(a < b));
}

/** A layer's own attributes come before those of its dataset. */
function headerOf(file: File): Header | undefined {
  if (!file.keys().includes('what')) return undefined;
  const layers = numbered(file, 'dataset').flatMap((dataset) =>
    numbered(file.get(dataset), 'data').flatMap((data) => {
      const path = `${dataset}/${data}/data`;
      const stored = file.get(path);
      const what = { ...attributesAt(file, `${dataset}/what`), ...attributesAt(file, `${dataset}/${data}/what`) };
      return stored instanceof Dataset ? [{ path, shape: stored.shape ?? [], what }] : [];
    }),
  );
  return { what: attributesAt(file, 'what'), where: attributesAt(file, 'where'), layers };
}

function timeOf(what: OdimAttributes, prefix: '' | 'start' | 'end'): number | undefined {
  return timeIn(`${what[`${prefix}date`]}T${what[`${prefix}time`]}`);
}

function pixelsOf(stored: ArrayLike<number | bigint>, { what }: Layer, quantity: RadarQuantity): Pixels {
  const [gain, offset] = [Number(what.gain ?? 1), Number(what.offset ?? 0)];
  // The marks are doubles even where the data are not.
  const [nodata, undetect] = [what.nodata, what.undetect].map((mark) => Math.fround(Number(mark)));
  return levelledPixels(quantity, stored.length, (index) => {
    const raw = Number(stored[index]);
    if (Math.fround(raw) === nodata) return Number.NaN;
    return Math.fround(raw) === undetect ? -Infinity : offset + gain * raw;
  });
}

/** Undefined for HDF5 of another kind. */
export async function readOdim(bytes: Uint8Array, fileName: string): Promise<ImageFile | undefined> {
  await loadHdf5();
  const header = withHdf5File(bytes, fileName, headerOf, DAMAGED);
  if (!header) return undefined;
  const fail = (reason: string): never => {
    throw new InputError(fileName, reason);
  };
  const { what, where, layers } = header;
  if (what.object !== 'COMP' && what.object !== 'IMAGE') {
    fail(`it is the ODIM object ${JSON.stringify(what.object)}; expected a composite (COMP) or an image (IMAGE)`);
  }
  const found = [...new Set(layers.map((one) => one.what.quantity))];
  const [code, quantity, unit] =
    QUANTITIES.find(([one]) => found.includes(one)) ??
    fail(`it has the quantities ${JSON.stringify(found)}; expected ${QUANTITIES.map(([one]) => one).join(', ')}`);
  const [layer, ...others] = layers.filter((one) => one.what.quantity === code);
  const [rows, columns] = layer.shape;
  if (layer.shape.length !== 2 || columns !== where.xsize || rows !== where.ysize) {
    fail(
      `its data have the shape ${layer.shape.join(' × ')}, but ysize and xsize are ${where.ysize} and ${where.xsize}`,
    );
  }
  requireImageSize(columns, rows, fileName);
  const { gain = 1, offset = 0, nodata, undetect } = layer.what;
  if (!Number(gain) || !Number.isFinite(Number(offset))) fail(`its gain and offset are ${gain} and ${offset}`);

  const { placing, warnings } = await odimPlacing(where, fileName);
  if (others.length > 0) warnings.push(`it has ${others.length + 1} layers of ${code}, and the first is shown`);
  if (nodata === undefined) warnings.push('it has no nodata value, so places beyond the radars may look dry or wet');
  else if (nodata === undetect) warnings.push('nodata and undetect are the same, so dry places show as without data');

  const nominal = timeOf(what, '') ?? fail(`its date and time, ${what.date} ${what.time}, are not YYYYMMDD HHMMSS`);
  const [start, end] = quantity === 'accumulation' ? [timeOf(layer.what, 'start'), timeOf(layer.what, 'end')] : [];
  const period = start && end && end > start && { time: end, accumulationMinutes: (end - start) / MILLIS_PER_MINUTE };
  const decoded = (file: File): Pixels =>
    pixelsOf((file.get(layer.path) as Dataset).value as ArrayLike<number>, layer, quantity);
  const pixels = async (): Promise<Pixels> => withHdf5File(bytes, fileName, decoded, DAMAGED);
  return {
    kind: 'radar',
    format: 'ODIM HDF5',
    images: [{ kind: 'radar', quantity, unit, time: nominal, ...period, placing, pixels }],
    warnings,
  };
}

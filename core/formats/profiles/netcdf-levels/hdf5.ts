/** The variables of a NetCDF-4 file, through NIST's WebAssembly build of HDF5. It sees only a file system in memory. */
import { Dataset, File, ready } from 'h5wasm';
import { InputError } from '../../../base/errors.ts';
import type { StoredVariable } from './variable.ts';

const PATH = '/input.nc';
/** Values are unpacked in blocks along the first dimension, as a compressed chunk spans many times. */
const BLOCK_VALUES = 16e6;
const MOST_VALUES = 200e6;
const ATTRIBUTES = [
  'units',
  'standard_name',
  'long_name',
  'calendar',
  'scale_factor',
  'add_offset',
  '_FillValue',
  'missing_value',
  '_Unsigned',
];
/** HDF5's classes of integers and floats. */
const NUMERIC_CLASSES = [0, 1];
const DAMAGED = 'it is NetCDF-4 that is damaged, cut short or compressed by other means than deflate';

let hdf5: Awaited<typeof ready>;

export async function loadHdf5(): Promise<void> {
  hdf5 = await ready;
  hdf5.activate_throwing_error_handler();
}

/** After `loadHdf5`. The file is open only while it is read, so that nothing has to be closed later. */
export function withHdf5File<T>(bytes: Uint8Array, fileName: string, use: (file: File) => T, damaged = DAMAGED): T {
  let file: File | undefined;
  const stream = hdf5.FS.open(PATH, 'w');
  hdf5.FS.write(stream, bytes, 0, bytes.length, 0, true);
  hdf5.FS.close(stream);
  try {
    file = new File(PATH, 'r');
    return use(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(fileName, damaged);
  } finally {
    file?.close();
    hdf5.FS.unlink(PATH);
  }
}

function attributesOf(dataset: Dataset): Map<string, string | number> {
  const { attrs } = dataset;
  return new Map(
    ATTRIBUTES.filter((name) => name in attrs).map((name) => {
      const { value } = attrs[name];
      const first: unknown = typeof value === 'object' && value !== null ? Object.values(value)[0] : value;
      return [name, typeof first === 'string' ? first : Number(first)];
    }),
  );
}

function blockReader(
  bytes: Uint8Array,
  fileName: string,
  name: string,
  shape: readonly number[],
): (index: number) => number {
  const perRow = shape.slice(1).reduce((count, size) => count * size, 1);
  const rows = Math.max(1, Math.floor(BLOCK_VALUES / perRow));
  let start = 0;
  let block: ArrayLike<number | bigint> = [];
  return (index) => {
    if (index < start || index >= start + block.length) {
      if (perRow > MOST_VALUES)
        throw new InputError(fileName, 'its grid is too large; cut out the region of the stations');
      const row = rows * Math.floor(index / (rows * perRow));
      block = withHdf5File(bytes, fileName, (file) => {
        const dataset = file.get(name) as Dataset;
        return shape.length === 0
          ? [Number(dataset.value)]
          : (dataset.slice([[row, Math.min(shape[0], row + rows)]]) as ArrayLike<number | bigint>);
      });
      start = row * perRow;
    }
    return Number(block[index - start]);
  };
}

export async function netcdf4Variables(bytes: Uint8Array, fileName: string): Promise<StoredVariable[]> {
  await loadHdf5();
  return withHdf5File(bytes, fileName, (file) =>
    file.keys().flatMap((name) => {
      const dataset = file.get(name);
      if (!(dataset instanceof Dataset) || !NUMERIC_CLASSES.includes(dataset.metadata.type)) return [];
      const scaleName = dataset.get_scale_name();
      // A dimension without coordinates is stored as an empty variable.
      if (scaleName?.startsWith('This is a netCDF dimension but not')) return [];
      const shape = dataset.shape ?? [];
      const hasScales = 'DIMENSION_LIST' in dataset.attrs;
      const dimensions = shape.map(
        (_, i) => (hasScales ? dataset.get_attached_scales(i)[0]?.replace(/^\//, '') : undefined) ?? name,
      );
      return {
        name,
        dimensions,
        shape,
        attributes: attributesOf(dataset),
        storedBytes: dataset.metadata.size,
        storedAt: blockReader(bytes, fileName, name, shape),
      };
    }),
  );
}

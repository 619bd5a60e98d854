/** Many numbers in a JSON record, exactly: each distinct one once, and for each row which it is. NaN is a missing value. */
import * as z from 'zod';
import type { CodedColumn } from '../../core/meteorology/surface/sample-table.ts';

/** Base64, little-endian. Values take 64 bits. Codes take the fewest of 8, 16 and 32 that tell the values apart. */
export const numberColumnSchema = z.object({ values: z.string(), codes: z.string() });
export type NumberColumn = z.infer<typeof numberColumnSchema>;

function codeArrayFor(valueCount: number): Uint8ArrayConstructor | Uint16ArrayConstructor | Uint32ArrayConstructor {
  if (valueCount <= 2 ** 8) return Uint8Array;
  return valueCount <= 2 ** 16 ? Uint16Array : Uint32Array;
}

/** A column that has one value throughout needs no codes. */
export function packColumn<Row>(rows: readonly Row[], valueOf: (row: Row) => number | undefined): NumberColumn {
  const known = new Map<number, number>();
  const codes = new Uint32Array(rows.length);
  let last: number | undefined;
  for (let row = 0; row < rows.length; row++) {
    const given = valueOf(rows[row]);
    // Most rows repeat the one before, and looking up a double is slow.
    if (row > 0 && given === last) {
      codes[row] = codes[row - 1];
      continue;
    }
    last = given;
    const value = given ?? Number.NaN;
    const code = known.get(value);
    codes[row] = code ?? known.size;
    if (code === undefined) known.set(value, known.size);
  }
  return columnOf(Float64Array.from(known.keys()), codes);
}

/** For values that seldom come twice, such as coordinates: none is looked up, and only the missing share a code. */
export function packVariedColumn<Row>(rows: readonly Row[], valueOf: (row: Row) => number | undefined): NumberColumn {
  const values = new Float64Array(1 + rows.length).fill(Number.NaN);
  const codes = new Uint32Array(rows.length);
  let count = 1;
  for (let row = 0; row < rows.length; row++) {
    const value = valueOf(rows[row]);
    if (value === undefined) continue;
    codes[row] = count;
    values[count++] = value;
  }
  return columnOf(values.slice(0, count), codes);
}

function columnOf(values: Float64Array, codes: Uint32Array): NumberColumn {
  return {
    values: Buffer.from(values.buffer).toString('base64'),
    codes: values.length > 1 ? Buffer.from(new (codeArrayFor(values.length))(codes).buffer).toString('base64') : '',
  };
}

/** In a buffer of its own, which is aligned. */
function bytesOf(base64: string): ArrayBuffer {
  const bytes = Buffer.alloc(Buffer.byteLength(base64, 'base64'));
  if (bytes.write(base64, 'base64') !== bytes.length) throw new RangeError('a column is not base64');
  return bytes.buffer;
}

function firstBeyond(codes: CodedColumn['codes'], limit: number): number {
  const count = codes.length;
  let row = 0;
  while (row < count && codes[row] < limit) row++;
  return row;
}

/** A `RangeError` unless it has a value for each of `rowCount` rows, and no more. */
export function openColumn(column: NumberColumn, rowCount: number): CodedColumn {
  const values = new Float64Array(bytesOf(column.values));
  const codes =
    values.length === 1 ? new Uint8Array(rowCount) : new (codeArrayFor(values.length))(bytesOf(column.codes));
  if (codes.length !== rowCount) throw new RangeError(`a column has ${codes.length} rows instead of ${rowCount}`);
  if (values.includes(Infinity) || values.includes(-Infinity)) throw new RangeError('a column has an infinite value');
  const row = values.length === 1 ? rowCount : firstBeyond(codes, values.length);
  if (row < rowCount) throw new RangeError(`row ${row} of a column has no value`);
  return { values, codes };
}

export function optionalAt({ values, codes }: CodedColumn, row: number): number | undefined {
  const value = values[codes[row]];
  return Number.isNaN(value) ? undefined : value;
}

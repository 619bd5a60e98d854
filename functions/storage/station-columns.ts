/** A batch's stations as they are stored. They are many, so they are columns. */
import * as z from 'zod';
import { isSameVector, type Vector3 } from '../../core/geodesy/vector.ts';
import { solveStatusSchema } from '../messages/queues.ts';
import { stationIdSchema } from '../names/station-id.ts';
import {
  numberColumnSchema as column,
  type NumberColumn,
  openColumn,
  packColumn,
  packVariedColumn,
} from './number-column.ts';
import { type StationProgress, stationProgressSchema } from './station-progress.ts';
import type { ProgressById } from './station-rows.ts';

export interface Stations {
  expected: string[];
  stations: ProgressById;
  /** Replaced and never altered, so that a change shows at a glance. */
  expectedPlacesM: Readonly<Record<string, Vector3>>;
}

/** Each distinct text once, and for each row which it is. */
interface RepeatedTexts<Text extends string> {
  texts: Text[];
  indices: NumberColumn;
}

function repeatedTexts<Text extends string>(text: z.ZodType<Text>): z.ZodType<RepeatedTexts<Text>> {
  return z.object({ texts: z.array(text), indices: column });
}

const positionColumns = z.tuple([column, column, column]);
type PositionColumns = z.infer<typeof positionColumns>;

/** A row for each of `ids`. One without a `source` is of a station that has no observations yet. */
export const stationColumnsSchema = z.object({
  ids: z.array(stationIdSchema),
  /** The expected stations come first. */
  expectedCount: z.int().nonnegative(),
  /** 1 where the expected place is the station's `place`, which spares storing it twice. */
  isWhereExpected: column,
  expectedPlaceM: positionColumns,
  progress: z.object({
    /** By hour. */
    versions: z.record(z.string(), column),
    complete: column,
    arrivedAt: column,
    changeCount: column,
    amendmentCount: column,
    place: z.object({ markerM: positionColumns, uploadedAt: column }),
    registeredM: positionColumns,
    source: repeatedTexts(stationProgressSchema.shape.source),
    clocksKey: repeatedTexts(z.string()),
    generation: column,
    requested: column,
    result: z.object({
      generation: column,
      status: repeatedTexts(solveStatusSchema),
      key: repeatedTexts(z.string()),
      productSet: repeatedTexts(z.string()),
    }),
  } satisfies Record<keyof StationProgress, z.ZodType>),
});
export type StationColumns = z.infer<typeof stationColumnsSchema>;

function packRepeatedTexts<Row, Text extends string>(
  rows: Row[],
  textOf: (row: Row) => Text | undefined,
): RepeatedTexts<Text> {
  const known = new Map<Text, number>();
  const indices = packColumn(rows, (row) => {
    const text = textOf(row);
    return text === undefined ? undefined : (known.get(text) ?? known.set(text, known.size).size - 1);
  });
  return { texts: [...known.keys()], indices };
}

function packPositions(positionsM: readonly (Vector3 | undefined)[]): PositionColumns {
  const along = (axis: number): NumberColumn => packVariedColumn(positionsM, (positionM) => positionM?.[axis]);
  return [along(0), along(1), along(2)];
}

/** Those that are not expected. Mostly there are none, which counting shows. `values` are those of the expected. */
function othersOf(byId: Record<string, unknown>, expected: readonly string[], values: readonly unknown[]): string[] {
  const ids = Object.keys(byId);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    // An id that came twice would hide another from the count.
    if (row > 0 && expected[row - 1] >= expected[row]) count = Number.NaN;
    if (values[row] !== undefined) count++;
  }
  if (count === ids.length) return [];
  const known = new Set(expected);
  return ids.filter((id) => !known.has(id));
}

export function packStations({ expected, stations, expectedPlacesM }: Stations): StationColumns {
  const rows = expected.map((id): StationProgress | undefined => stations[id]);
  const expectedM = expected.map((id): Vector3 | undefined => expectedPlacesM[id]);
  const others = new Set([...othersOf(stations, expected, rows), ...othersOf(expectedPlacesM, expected, expectedM)]);
  for (const id of others) {
    rows.push(stations[id]);
    expectedM.push(expectedPlacesM[id]);
  }
  const ids = expected.concat([...others]);
  const placesM = rows.map((row) => row?.place?.markerM);
  const isWhereExpected = placesM.map((placeM, row) => isSameVector(placeM, expectedM[row]));
  const hours = new Set<string>();
  let last: StationProgress['versions'] | undefined;
  for (const row of rows) {
    if (!row || row.versions === last) continue;
    last = row.versions;
    for (const hour in last) hours.add(hour);
  }
  const versionsOf = (hour: number): NumberColumn => packColumn(rows, (row) => row?.versions[hour]);
  return {
    ids,
    expectedCount: expected.length,
    isWhereExpected: packColumn(isWhereExpected, Number),
    expectedPlaceM: packPositions(expectedM.map((placeM, row) => (isWhereExpected[row] ? undefined : placeM))),
    progress: {
      versions: Object.fromEntries([...hours].map((hour) => [hour, versionsOf(Number(hour))])),
      complete: packColumn(rows, (row) => (row?.complete ? 1 : 0)),
      arrivedAt: packColumn(rows, (row) => row?.arrivedAt),
      changeCount: packColumn(rows, (row) => row?.changeCount),
      amendmentCount: packColumn(rows, (row) => row?.amendmentCount),
      place: { markerM: packPositions(placesM), uploadedAt: packVariedColumn(rows, (row) => row?.place?.uploadedAt) },
      registeredM: packPositions(rows.map((row) => row?.registeredM)),
      source: packRepeatedTexts(rows, (row) => row?.source),
      clocksKey: packRepeatedTexts(rows, (row) => row?.clocksKey),
      generation: packColumn(rows, (row) => row?.generation),
      requested: packColumn(rows, (row) => row?.requested),
      result: {
        generation: packColumn(rows, (row) => row?.result?.generation),
        status: packRepeatedTexts(rows, (row) => row?.result?.status),
        key: packRepeatedTexts(rows, (row) => row?.result?.key),
        productSet: packRepeatedTexts(rows, (row) => row?.result?.productSet),
      },
    },
  };
}

type Reader<Value> = (row: number) => Value | undefined;

function numberReader(packed: NumberColumn, rowCount: number): Reader<number> {
  const { values, codes } = openColumn(packed, rowCount);
  return (row) => (Number.isNaN(values[codes[row]]) ? undefined : values[codes[row]]);
}

function textReader<Text extends string>({ texts, indices }: RepeatedTexts<Text>, rowCount: number): Reader<Text> {
  const { values, codes } = openColumn(indices, rowCount);
  const byCode = Array.from(values, (index) => (Number.isNaN(index) ? undefined : required(texts[index])));
  return (row) => byCode[codes[row]];
}

function positionReader(columns: PositionColumns, rowCount: number): Reader<Vector3> {
  const [x, y, z] = columns.map((packed) => numberReader(packed, rowCount));
  return (row) => {
    const xM = x(row);
    return xM === undefined ? undefined : [xM, required(y(row)), required(z(row))];
  };
}

function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new RangeError("a station's row is incomplete");
  return value;
}

function progressReader(columns: StationColumns['progress'], rowCount: number): Reader<StationProgress> {
  const numbers = (packed: NumberColumn): Reader<number> => numberReader(packed, rowCount);
  const { place, result } = columns;
  const hours = Object.entries(columns.versions).map(([hour, of]) => ({ hour: Number(hour), version: numbers(of) }));
  const [complete, arrivedAt, uploadedAt] = [columns.complete, columns.arrivedAt, place.uploadedAt].map(numbers);
  const [changeCount, amendmentCount] = [columns.changeCount, columns.amendmentCount].map(numbers);
  const [generation, requested, answered] = [columns.generation, columns.requested, result.generation].map(numbers);
  const [markerM, registeredM] = [place.markerM, columns.registeredM].map((of) => positionReader(of, rowCount));
  const [clocksKey, key, productSet] = [columns.clocksKey, result.key, result.productSet].map((of) =>
    textReader(of, rowCount),
  );
  const [sourceAt, statusAt] = [textReader(columns.source, rowCount), textReader(result.status, rowCount)];
  // An object with such keys is slow to make, and most stations have the same versions as the one before.
  let last: { readonly row: number; readonly versions: StationProgress['versions'] } | undefined;
  const versionsAt = (row: number): StationProgress['versions'] => {
    const before = last;
    if (before && hours.every(({ version }) => version(row) === version(before.row))) return before.versions;
    const versions: Record<string, number> = {};
    for (const { hour, version } of hours) if (version(row) !== undefined) versions[hour] = required(version(row));
    last = { row, versions };
    return versions;
  };
  return (row) => {
    const source = sourceAt(row);
    if (!source) return undefined;
    const placeM = markerM(row);
    const status = statusAt(row);
    return {
      versions: versionsAt(row),
      complete: complete(row) === 1,
      arrivedAt: arrivedAt(row),
      changeCount: required(changeCount(row)),
      amendmentCount: amendmentCount(row),
      place: placeM && { markerM: placeM, uploadedAt: required(uploadedAt(row)) },
      registeredM: registeredM(row),
      source,
      clocksKey: clocksKey(row),
      generation: required(generation(row)),
      requested: required(requested(row)),
      result: status && {
        generation: required(answered(row)),
        status,
        key: required(key(row)),
        productSet: required(productSet(row)),
      },
    };
  };
}

/** A `RangeError` if the columns do not fit together. */
export function openStations(columns: StationColumns): Stations {
  const { ids, expectedCount } = columns;
  if (expectedCount > ids.length) throw new RangeError(`${expectedCount} of ${ids.length} stations are expected`);
  const progressAt = progressReader(columns.progress, ids.length);
  const isWhereExpected = numberReader(columns.isWhereExpected, ids.length);
  const expectedAt = positionReader(columns.expectedPlaceM, ids.length);
  const stations: Record<string, StationProgress> = {};
  const expectedPlacesM: Record<string, Vector3> = {};
  ids.forEach((id, row) => {
    const progress = progressAt(row);
    if (progress) stations[id] = progress;
    const placeM = isWhereExpected(row) ? required(progress?.place).markerM : expectedAt(row);
    if (placeM) expectedPlacesM[id] = placeM;
  });
  return { expected: ids.slice(0, expectedCount), stations, expectedPlacesM };
}

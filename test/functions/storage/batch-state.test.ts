import { isDeepStrictEqual } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { Random } from '../../../core/simulation/random.ts';
import { batchStartingAt, periodOf } from '../../../functions/names/batch.ts';
import { noteObservations, openBatch } from '../../../functions/schedule/progress.ts';
import { BatchRecord } from '../../../functions/storage/batch-record.ts';
import { type BatchState, batchStateSchema } from '../../../functions/storage/batch-state.ts';
import { decodeRecord, StoredFormatError } from '../../../functions/storage/records.ts';
import { stationProgressSchema } from '../../../functions/storage/station-progress.ts';
import { StationRows } from '../../../functions/storage/station-rows.ts';

const BATCH = batchStartingAt(Date.UTC(2024, 5, 1, 6), 60);
const KEY = 'batch.json.gz';
const opened = (bytes: Uint8Array) => decodeRecord(batchStateSchema, KEY, bytes);
const jsonOf = (bytes: Uint8Array) => JSON.parse(gunzipSync(bytes).toString());

function randomState(seed: number, count: number): BatchState {
  const random = new Random(seed, 'state');
  const whole = (most: number) => Math.floor(random.between(0, most));
  const maybe = <Value>(value: Value) => (random.next() < 0.6 ? value : undefined);
  const position = () => [random.normal(4e6), random.normal(4e6), whole(2)] as const;
  const state = openBatch(BATCH, new Map(), BATCH.end);
  for (let index = 0; index < count; index++) {
    const [id, markerM] = [`alpha/${9000 - index}`, position()];
    if (maybe(true)) state.expected.unshift(id);
    if (maybe(true)) state.expectedPlacesM[id] = maybe(markerM) ?? position();
    if (!maybe(true)) continue;
    state.stations[id] = {
      versions: Object.fromEntries([0, 1, 2].flatMap((hour) => maybe([[1_401_256_800 + 3600 * hour, whole(4)]]) ?? [])),
      complete: maybe(true) ?? false,
      arrivedAt: maybe(BATCH.end + whole(1e6)),
      changeCount: whole(3),
      amendmentCount: maybe(whole(2)),
      place: maybe({ markerM, uploadedAt: whole(2) * BATCH.end }),
      registeredM: maybe(position()),
      source: (['alone', 'reference', 'clusters'] as const)[whole(3)],
      clocksKey: maybe(`clocks/${whole(2)}`),
      generation: whole(4),
      requested: whole(4),
      result: maybe({
        generation: whole(4),
        status: maybe('solved' as const) ?? 'failed',
        key: `é${whole(500)}`,
        productSet: '',
      }),
    };
  }
  state.releasedAt = BATCH.end + 1;
  state.needsRecount = true;
  return state;
}

it.each([0, 1, 2, 7, 500])('keeps all of a state of %i stations, and stores it again as the same bytes', (count) => {
  for (let seed = 1; seed <= (count > 100 ? 1 : 5); seed++) {
    const state = randomState(seed, count);

    const bytes = new BatchRecord().encode(state);

    expect(opened(bytes)).toEqual(state);
    const record = new BatchRecord();
    expect(Buffer.compare(record.encode(record.decode(KEY, bytes)), bytes)).toBe(0);
    const second = { ...jsonOf(bytes), format: 2, changes: undefined, appendAt: undefined };
    expect(opened(gzipSync(JSON.stringify(second)))).toEqual(state);
    expect(opened(gzipSync(JSON.stringify(state)))).toEqual(state);
  }
});

it('gives a new version to one station alone, of those that were stored with the same', () => {
  const { start, end } = periodOf(BATCH);
  const hours = (version: number) => [{ hour: start, version, firstEpoch: start, lastEpoch: end - 30 }];
  const first = openBatch(BATCH, new Map(), BATCH.end);
  for (const station of ['alpha/aaaa', 'alpha/bbbb']) noteObservations(first, BATCH, { station, hours: hours(1) }, 0);
  const state = opened(new BatchRecord().encode(first));

  noteObservations(state, BATCH, { station: 'alpha/aaaa', hours: hours(2) }, 0);

  const { stations } = opened(new BatchRecord().encode(state));
  expect(Object.values(stations).map(({ versions }) => versions[start])).toEqual([2, 1]);
});

it('follows another outbox, and another state', () => {
  const record = new BatchRecord();
  const first = randomState(1, 20);
  for (const state of [
    first,
    { ...first, outbox: [{ id: 1, cause: '', createdAt: 0, envelopes: [] }] },
    randomState(2, 20),
  ])
    expect(opened(record.encode(state))).toEqual(state);
});

it.each(Object.keys(stationProgressSchema.shape))('appends a station whose %s alone has changed', (name) => {
  const record = new BatchRecord();
  const before = record.encode(randomState(1, 200));
  const state = record.decode(KEY, before);
  const [[id, progress], ...others] = Object.entries(state.stations);
  progress[name] = others.map(([, other]) => other[name]).find((value) => !isDeepStrictEqual(value, progress[name]));

  const after = record.encode(state);

  expect(opened(after)).toEqual(state);
  expect(jsonOf(after).changes.flatMap(Object.keys)).toEqual([id]);
});

it('decodes nothing again while two writers append, and packs the stations before the changes outgrow them', () => {
  const writers = [new BatchRecord(), new BatchRecord()];
  let bytes = writers[0].encode(randomState(1, 40));
  const decoded = new Set();
  const changeCounts = Array.from({ length: 60 }, (_, turn) => {
    const state = writers[turn % 2].decode(KEY, bytes);
    decoded.add(state.stations);
    Object.values(state.stations)[0].generation++;
    bytes = writers[turn % 2].encode(state);
    return jsonOf(bytes).changes.length - 1;
  });

  expect(Math.max(...changeCounts)).toBeLessThanOrEqual(20);
  expect(decoded.size).toBeLessThanOrEqual(2 + changeCounts.filter((count) => count === 0).length);
  expect(changeCounts.filter((count) => count === 0).length).toBeLessThan(6);
});

it.each([1, 2, 3])('stores what writers mean, though they take turns, lose races and fail (seed %i)', (seed) => {
  const random = new Random(seed, 'writers');
  const pick = <Value>(values: readonly Value[]) => values[Math.floor(random.between(0, values.length))];
  const supply = Object.entries(randomState(seed + 10, 90).stations);
  const alterations: ((state: BatchState) => unknown)[] = [
    (state) => StationRows.of(state.stations).remove(pick(supply)[0]),
    (state) => state.expected.push(`beta/${1000 + state.expected.length}`),
    (state) => (state.expectedPlacesM = { ...state.expectedPlacesM, [pick(supply)[0]]: [random.next(), 0, 0] }),
    ...Array(10).fill((state) => StationRows.of(state.stations).put(pick(supply)[0], { ...pick(supply)[1] })),
    ...Array(20).fill((state) => pick(Object.values(state.stations)).generation++),
    ...Array(5).fill((state) => state.outboxCount++),
  ];
  const writers = [new BatchRecord(), new BatchRecord()];
  let bytes = new BatchRecord().encode(randomState(seed, 30));
  let meant = randomState(seed, 30);
  for (let turn = 0; turn < 150; turn++) {
    const writer = random.next() < 0.05 ? new BatchRecord() : pick(writers);
    const state = writer.decode(KEY, bytes);
    expect(state).toEqual(meant);
    pick(alterations)(state);
    if (random.next() < 0.05) continue;
    const written = writer.encode(state);
    if (random.next() < 0.1) continue;
    meant = structuredClone(state);
    bytes = random.next() < 0.03 ? gzipSync(gunzipSync(written)) : written;
    expect(opened(bytes)).toEqual(meant);
  }
});

it('refuses a record that was damaged after the part that the writer knows', () => {
  const record = new BatchRecord();
  const bytes = Buffer.from(record.encode(randomState(1, 20)));
  bytes[bytes.length - 20] ^= 1;

  expect(() => record.decode(KEY, bytes)).toThrow(StoredFormatError);
});

it.each([
  ['an id too few', (columns) => columns.ids.pop()],
  ['too many expected', (columns) => (columns.expectedCount = 21)],
  ['a text that is gone', (columns) => columns.progress.result.key.texts.pop()],
  ['an unknown status', (columns) => (columns.progress.result.status.texts[0] = 'other')],
  ['a gap in the generations', (columns) => (columns.progress.generation = columns.progress.amendmentCount)],
])('refuses columns with %s', (_, damage) => {
  const stored = jsonOf(new BatchRecord().encode(randomState(1, 20)));
  damage(stored.columns);

  expect(() => opened(gzipSync(JSON.stringify(stored)))).toThrow(StoredFormatError);
});

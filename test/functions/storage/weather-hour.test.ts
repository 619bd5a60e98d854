import fc from 'fast-check';
import { expect, it } from 'vitest';
import { utcMillis } from '../../../core/geodesy/time.ts';
import { openColumn, optionalAt, packColumn } from '../../../functions/storage/number-column.ts';
import { StoredFormatError } from '../../../functions/storage/records.ts';
import { openHour, packHour, unpackHour, weatherHourSchema } from '../../../functions/storage/weather-hour.ts';

const maybe = <Value>(arbitrary: fc.Arbitrary<Value>) => fc.option(arbitrary, { nil: undefined });
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const sample = fc.record({
  time: fc.nat().map(utcMillis),
  pressureHpa: maybe(number),
  seaLevelPressureHpa: maybe(number),
  temperatureK: maybe(number),
  relativeHumidityPercent: maybe(number),
  correction: maybe(fc.integer({ min: 1, max: 3 })),
});
const heightDatum = fc.constantFrom('geoid' as const, 'ellipsoid' as const);
const series = fc.record({
  id: fc.string(),
  gnssCode: maybe(fc.string()),
  position: maybe(fc.record({ latitudeDeg: number, longitudeDeg: number, heightM: number, heightDatum })),
  sensorHeightM: maybe(number),
  samples: fc.array(sample, { maxLength: 4 }),
});
const origin = { upload: fc.string(), uploadedAt: fc.nat(), archiveOnly: maybe(fc.boolean()) };
const layer = fc.record({
  ...origin,
  provider: fc.constantFrom('alpha', 'beta'),
  digest: fc.string(),
  others: maybe(fc.array(fc.record(origin), { maxLength: 2 })),
  series: fc.array(series, { maxLength: 3 }),
});

it('gives back every layer, series and sample as it was', () => {
  const layers = fc.array(layer, { maxLength: 3 });
  fc.assert(
    fc.property(fc.record({ format: fc.constant(1 as const), layers, withdrawn: layers }), (hour) => {
      const stored = weatherHourSchema.parse(JSON.parse(JSON.stringify(packHour(hour))));
      expect(unpackHour('key', stored)).toEqual(hour);
      const all = [...hour.layers, ...hour.withdrawn];
      const listed = { digests: all.map(({ digest }) => digest), uploads: all.map(({ upload }) => upload) };
      const second = { ...stored, format: 2, layers: { ...packHour(hour).layers, ...listed } };
      expect(unpackHour('key', weatherHourSchema.parse(second))).toEqual(hour);
    }),
    { seed: 1 },
  );
});

it.each([0, 1, 2, 256, 257, 65_536, 65_537])('keeps a column of %d distinct values', (count) => {
  const values = Array.from({ length: count }, (_, i) => i / 10);
  const column = openColumn(packColumn(values, Number), count);

  expect(values.every((value, row) => optionalAt(column, row) === value)).toBe(true);
});

it('refuses columns that do not fit one another, and names the key', () => {
  const samples = [0, 1, 2].map((time) => ({ time: utcMillis(time), pressureHpa: 1000 + time }));
  const layers = [{ provider: 'alpha', digest: 'd', upload: 'u', uploadedAt: 0, series: [{ id: 'A', samples }] }];
  const hour = packHour({ format: 1, layers });
  const withCodes = (...codes: number[]) => ({
    ...hour,
    samples: { ...hour.samples, pressure: { ...hour.samples.pressure, codes: Buffer.from(codes).toString('base64') } },
  });

  expect(openHour('key', withCodes(0, 1, 2)).series).toHaveLength(1);
  expect(() => openHour('key', withCodes(0, 1))).toThrow(/key is damaged.*2 rows instead of 3/);
  expect(() => openHour('key', withCodes(0, 1, 3))).toThrow(StoredFormatError);
  expect(() => openHour('key', { ...hour, providers: [] })).toThrow(StoredFormatError);
  const withLayers = (changes: object) => ({ ...hour, layers: { ...hour.layers, ...changes } });
  expect(() => openHour('key', withLayers({ uploads: { width: 1, joined: '' } }))).toThrow(StoredFormatError);
  expect(() => weatherHourSchema.parse(withLayers({ seriesCounts: [-1] }))).toThrow(/list of counts/);
});

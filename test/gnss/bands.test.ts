import { expect, test } from 'vitest';
import { numerics } from '../../core/kernel/numerics.ts';
import { decodeChunk, encodeChunk, encodeVersion1Chunk } from '../../core/formats/observations/observation-chunk.ts';
import { readObservations } from '../../core/formats/observations/observation-reader.ts';
import { writeObservations } from '../../core/formats/observations/observation-writer.ts';
import { readBiasSinex } from '../../core/formats/products/biases/bias-sinex.ts';
import { patternOf } from '../../core/gnss/antenna.ts';
import { driftSigmaM } from '../../core/gnss/arcs.ts';
import { CorrectedCode } from '../../core/gnss/corrected-code.ts';
import { isGeostationary } from '../../core/gnss/geostationary.ts';
import { mergeSeries, sliceSeries, spanOf } from '../../core/gnss/observation-series.ts';
import { carriersOf } from '../../core/gnss/signals.ts';
import { trackedSatellites } from '../../core/gnss/tracked-satellites.ts';
import { SYSTEMS } from '../../core/model/constellations.ts';
import { satelliteId, satelliteName } from '../../core/model/satellite.ts';
import { biasSinex, bytesOf, START } from '../formats/made-up-products.ts';
import { plainFile, read, typesLine } from '../formats/observations/observation-fixtures.ts';

const none = undefined;
const TYPES = [
  typesLine(3, 'C1C L1C C2W L2W C5Q L5Q'),
  typesLine(3, 'C2I L2I C6I L6I C7I L7I', 'C'),
  typesLine(3, 'C1C L1C C2L L2L C5Q L5Q', 'J'),
];
const ALL = [1, 2, 3, 4, 5, 6];
const NO_MIDDLE = [1, 2, none, none, 5, 6];
const fileOf = (...epochs) =>
  read(
    plainFile(
      3,
      epochs.map((records, i) => ({ second: 30 * i, records })),
      TYPES,
    ),
  );
const mixed = fileOf(
  { G01: ALL, G02: NO_MIDDLE, C63: NO_MIDDLE, J07: ALL },
  { G01: ALL, G02: ALL, C63: NO_MIDDLE, J07: ALL },
);

test('each record has the best pair of its epoch, and each constellation is solved on its commonest', () => {
  expect([...mixed.series.pair]).toEqual([0, 1, 3, 0, 0, 0, 3, 0]);
  const tracked = trackedSatellites(mixed, SYSTEMS).map(
    ({ satellite, carriers, firstRecord }) =>
      `${satelliteName(satellite)} ${carriers.bands.map(({ digit }) => digit).join('')} ${firstRecord}`,
  );
  expect(tracked).toEqual(['G01 12 0', 'G02 12 5', 'C63 27 2', 'J07 12 3']);
});

test('lock that is lost during a record on another pair still breaks the pair that is solved', () => {
  const { series } = fileOf({ G01: ALL }, { G01: [1, [2, 1], none, none, 5, 6] }, { G01: ALL }, { G01: ALL });
  expect([[...series.pair], [...series.lossOfLock]]).toEqual([
    [0, 1, 0, 0],
    [0, 1, 1, 0],
  ]);
});

test.each([
  ['3.02', 'C1X L1X', 3],
  ['3.04', 'C1I L1I', 3],
  ['3.04', 'C1X L1X', 5],
])('BeiDou in RINEX %s with %s and band 7 is pair %d', (version, types, pair) => {
  const file = plainFile(3, [{ second: 0, records: { C11: [1, 2, 3, 4] } }], [typesLine(3, `${types} C7I L7I`, 'C')]);
  expect([...read(file.replace(/3\.0\d/, version)).series.pair]).toEqual([pair]);
});

test('a chunk and written RINEX keep every system and pair', () => {
  expect(decodeChunk(encodeChunk(mixed), 'a').series).toEqual(mixed.series);
  expect(readObservations(bytesOf(writeObservations(mixed)), 'a').series).toEqual(mixed.series);
});

test('a chunk of version 1 holds the old signals, and joins one of version 2', () => {
  const early = {
    ...mixed,
    series: sliceSeries(mixed.series, { ...spanOf(mixed.series), end: mixed.series.epochs[1] }),
  };
  const late = {
    ...mixed,
    series: sliceSeries(mixed.series, { ...spanOf(mixed.series), start: mixed.series.epochs[1] }),
  };
  const joined = mergeSeries(
    [encodeVersion1Chunk(early), encodeChunk(late)].map((bytes) => decodeChunk(bytes, 'a').series),
  );
  expect(Array.from(joined.satellite, satelliteName)).toEqual(['G01', 'G01', 'G02', 'C63', 'J07']);
  expect([...joined.pair]).toEqual([0, 0, 0, 3, 0]);
});

test('a series that a program built without pairs is on those of the clocks', () => {
  const { pair: _, ...series } = fileOf({ G01: ALL }).series;
  const built = { header: mixed.header, series: { ...series, satellite: Uint8Array.from(series.satellite) } };
  expect([...decodeChunk(encodeChunk(built), 'a').series.pair]).toEqual([0]);
  expect(trackedSatellites(built, SYSTEMS)[0].carriers).toBe(carriersOf(1));
});

test('code biases bring L1 and L5 to the ionosphere-free code that the clocks refer to', () => {
  const biasesNs = { C1C: 3, C1W: 5, C2W: -7, C5Q: 11 };
  const { content } = readBiasSinex(
    bytesOf(biasSinex(Object.entries(biasesNs).map(([code, ns]) => ['OSB', 'G02', code, ns]))),
    'a.bia',
  );
  const [clocks, own] = [carriersOf(2), carriersOf(2, 0, 1)];
  const inM = (code) => 0.299792458 * biasesNs[code];
  const series = { ...mixed.series, code1M: Float64Array.of(0, inM('C1C')), code2M: Float64Array.of(0, inM('C5Q')) };
  const code = new CorrectedCode(series, content, START);

  expect(code.ionosphereFreeM(1, own)).toBeCloseTo(
    clocks.ionosphereFree1 * inM('C1W') + clocks.ionosphereFree2 * inM('C2W'),
    9,
  );
  expect(code.biasSigmaM(1, own)).toBe(1);
  expect(new CorrectedCode(series, [], START).biasSigmaM(1, own)).toBeCloseTo(Math.sqrt(10), 9);
});

const antenna = (vehicle, upM) => ({
  vehicle,
  frequencies: new Map(
    Object.entries(upM).map(([code, up]) => [code, { offsetM: [0, 0, up], variationsM: new Float64Array(1) }]),
  ),
});

test.each([
  ['its own bands', '', { G01: 9, G02: 9, E01: 1, E05: 9, E07: 2 }, 'E', 1, [1, 2]],
  ['the same frequency of another system', '', { G01: 1, G02: 9, E07: 2 }, 'C', 3, [1, 2]],
  ['L2 for the L5 of a satellite', 'G063', { G01: 1, G02: 2 }, 'G', 1, [1, 2]],
  ['L5 for the L2 of a satellite', 'J002', { J01: 1, J05: 2 }, 'J', 0, [1, 2]],
  ['the nearest band of a satellite', 'C201', { C02: 1, C06: 9, C07: 2 }, 'C', 1, [1, 2]],
])('an antenna pattern takes %s', (_, vehicle, upM, system, pair, [firstM, secondM]) => {
  const satellite = satelliteId(system, 1);
  const { ionosphereFree1, ionosphereFree2 } = carriersOf(satellite, 0, pair);
  expect(patternOf(antenna(vehicle, upM), satellite, pair).offsetM[2]).toBeCloseTo(
    ionosphereFree1 * firstM + ionosphereFree2 * secondM,
    12,
  );
});

test('a satellite with no calibration near a band has no pattern', () => {
  expect(patternOf(antenna('G063', { G01: 1 }), 1)).toBeUndefined();
});

test('only L5 of a IIF drifts', () => {
  const drifts = (pair, type) => driftSigmaM(carriersOf(1, 0, pair), type) > 0;
  expect([drifts(1, 'BLOCK IIF'), drifts(0, 'BLOCK IIF'), drifts(1, 'BLOCK IIIA')]).toEqual([true, false, false]);
});

test.each([
  [3, true],
  [37, false],
])('an orbit tilted by %d° is geostationary all the way round: %s', (degrees, expected) => {
  const tiltRad = (degrees * Math.PI) / 180;
  const inPlane = (size, angleRad) =>
    [Math.cos(angleRad), Math.sin(angleRad) * Math.cos(tiltRad), Math.sin(angleRad) * Math.sin(tiltRad)].map(
      (part) => size * part,
    );
  for (const angleRad of [0, 1, 2, 3])
    expect(
      isGeostationary({ positionM: inPlane(42e6, angleRad), velocityMS: inPlane(3075, angleRad + Math.PI / 2) }),
    ).toBe(expected);
});

test('a constellation is weighed by its residuals once they are many, and gains little from small ones', () => {
  const ratioOf = (count, sigma) =>
    numerics().call('noiseRatioOf', { sizes: Array(count).fill(sigma / 1.4826), count, stationScale: 1 });
  expect(ratioOf(3000, 2)).toBeCloseTo(2, 1);
  expect(ratioOf(2, 2)).toBeLessThan(1.1);
  expect(ratioOf(3000, 0.3)).toBe(0.8);
});

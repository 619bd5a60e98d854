import { expect, test } from 'vitest';
import { packAttributes, SeriesBuilder } from '../../core/gnss/observation-series.ts';
import { satelliteId } from '../../core/model/satellite.ts';
import { screen } from '../../core/gnss/screening.ts';
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants.ts';
import { carriersOf } from '../../core/gnss/signals.ts';
import { trackedSatellites } from '../../core/gnss/tracked-satellites.ts';

const G05 = satelliteId('G', 5);
const R03 = satelliteId('R', 3);

/** Forty epochs of one rising satellite under a growing ionosphere. `spoil` may change a record, or drop it. */
function observe(spoil = () => ({}), satellite = G05, channel = 0) {
  const { wavelength1M, wavelength2M } = carriersOf(satellite, channel);
  const builder = new SeriesBuilder();
  for (let epoch = 0; epoch < 40; epoch++) {
    const change = spoil(epoch);
    if (!change) continue;
    const rangeM = 2.4e7 - 15_000 * epoch;
    const [delay1M, delay2M] = [1, (wavelength2M / wavelength1M) ** 2].map((factor) => factor * (5 + 0.1 * epoch));
    builder.addEpoch(1e9 + 30 * epoch);
    builder.addRecord({
      satellite,
      code1M: rangeM + delay1M + (change.codeM ?? 0),
      code2M: rangeM + delay2M + (change.codeM ?? 0),
      phase1Cycles: (rangeM - delay1M) / wavelength1M + (change.cycles?.[0] ?? 0),
      phase2Cycles: (rangeM - delay2M) / wavelength2M + (change.cycles?.[1] ?? 0),
      attributes: packAttributes(change.attributes ?? 'CWCW'),
      lossOfLock: change.lossOfLock ?? 0,
      strength1DbHz: 0,
      strength2DbHz: 0,
    });
  }
  return { header: { glonassChannels: {} }, series: builder.build() };
}

function screened(spoil) {
  const observations = observe(spoil);
  const result = screen(observations.series, trackedSatellites(observations, ['G']));
  const breaks = [...result.passOf].flatMap((pass, i) => (i > 0 && pass !== result.passOf[i - 1] ? [i] : []));
  return { ...result, breaks };
}

const from20 = (change) => (epoch) => (epoch >= 20 ? change : {});

test('a steadily changing ionosphere breaks nothing', () => {
  expect(screened().breaks).toEqual([]);
});

test.each([[[1, 0]], [[0, 1]], [[1, 1]], [[9, 7]], [[-77, -60]]])('a slip of %j cycles starts a new pass', (cycles) => {
  expect(screened(from20({ cycles })).breaks).toEqual([20]);
});

test('loss of lock, a change of phase signal and a gap each start a new pass', () => {
  expect(screened((epoch) => ({ lossOfLock: epoch === 20 ? 1 : 0 })).breaks).toEqual([20]);
  expect(screened(from20({ attributes: 'CLCL' })).breaks).toEqual([20]);
  expect(screened((epoch) => (epoch >= 20 && epoch < 30 ? undefined : {})).breaks).toEqual([20]);
});

test('one bad code is an outlier, not a slip', () => {
  const { breaks, wideLaneCycles } = screened((epoch) => ({ codeM: epoch === 20 ? 15 : 0 }));
  expect(breaks).toEqual([]);
  expect(wideLaneCycles.findIndex(Number.isNaN)).toBe(20);
});

test('a millisecond jump in the code alone is carried over to the phase', () => {
  const { breaks, phaseShiftM } = screened(from20({ codeM: -SPEED_OF_LIGHT_M_S / 1000 }));
  expect(breaks).toEqual([]);
  expect([phaseShiftM[19], phaseShiftM[20], phaseShiftM[39]]).toEqual([0, -299_792.458, -299_792.458]);
});

test.each([-7, 0, 6])('GLONASS channel %i is found without a header', (channel) => {
  const [tracked] = trackedSatellites(observe(undefined, R03, channel), ['R']);
  expect(tracked.carriers).toEqual(carriersOf(R03, channel));
});

test('a GLONASS pass too short to measure takes its channel from the header, or is left out', () => {
  const { series } = observe((epoch) => (epoch < 3 ? {} : undefined), R03, 5);
  expect(trackedSatellites({ header: { glonassChannels: { 3: 5 } }, series }, ['R'])[0].carriers).toEqual(
    carriersOf(R03, 5),
  );
  expect(trackedSatellites({ header: { glonassChannels: {} }, series }, ['R'])).toEqual([]);
});

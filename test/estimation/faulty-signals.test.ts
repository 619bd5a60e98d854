import { describe, expect, it } from 'vitest';
import { solveNetwork } from '../../core/estimation/network/network.ts';
import { solvePpp } from '../../core/estimation/ppp.ts';
import { gpsSeconds, utcMillis, utcToGps } from '../../core/geodesy/time.ts';
import { mergeSeries, sliceSeries } from '../../core/gnss/observation-series.ts';
import { SPEED_OF_LIGHT_M_S } from '../../core/gnss/constants.ts';
import { carriersOf } from '../../core/gnss/signals.ts';
import { estimatorSettingsSchema } from '../../core/model/estimator-settings.ts';
import type { ObservationSeries } from '../../core/model/observations.ts';
import type { Products } from '../../core/model/products.ts';
import { sampleTimes } from '../../core/model/sample-times.ts';
import { satelliteName, satelliteNumber, systemOf } from '../../core/model/satellite.ts';
import type { SolveRequest, StationInput, StationSolution } from '../../core/model/solution.ts';
import { simulate } from '../../core/simulation/simulation.ts';

const simulation = simulate({ stations: 6, hours: 3, intervalS: 30 });
const inputs: StationInput[] = simulation.stations.map((station) => ({
  code: station.code,
  observations: simulation.observe(station),
  known: { markerM: station.markerM, hold: true },
}));
const { header, series: sound } = inputs[0].observations;
const request: SolveRequest = {
  window: simulation.span,
  sampleTimes: sampleTimes(utcMillis(simulation.settings.start), 180),
  products: simulation.products,
  settings: estimatorSettingsSchema.parse({}),
};
const MILLISECOND_M = SPEED_OF_LIGHT_M_S / 1000;
const recordsOf = (satellite: number) => sound.satellite.filter((each) => each === satellite).length;
const longestSeen = satelliteName([...new Set(sound.satellite)].sort((a, b) => recordsOf(b) - recordsOf(a))[0]);

type Edit = (series: ObservationSeries, record: number, elapsedS: number) => void;

/** The first station's series, with the records edited of the satellites whose name begins with `prefix`. */
function edited(prefix: string, edit: Edit): ObservationSeries {
  const series = structuredClone(sound);
  series.epochs.forEach((time, epoch) => {
    for (let record = series.firstRecord[epoch]; record < series.firstRecord[epoch + 1]; record++)
      if (satelliteName(series.satellite[record]).startsWith(prefix)) edit(series, record, time - series.epochs[0]);
  });
  return series;
}

const longCode: Edit = (series, i) => {
  series.code1M[i] += MILLISECOND_M;
};
const negativeCode: Edit = (series, i) => {
  series.code1M[i] *= -1;
};
/** As from another satellite: code and phase agree with each other, and only the orbit contradicts them. */
const otherRange =
  (offsetM: (satellite: number, elapsedS: number) => number): Edit =>
  (series, i, elapsedS) => {
    const satellite = series.satellite[i];
    const { wavelength1M, wavelength2M } = carriersOf(satellite, header.glonassChannels[satelliteNumber(satellite)]);
    const rangeM = offsetM(satellite, elapsedS);
    series.code1M[i] += rangeM;
    series.code2M[i] += rangeM;
    series.phase1Cycles[i] += rangeM / wavelength1M;
    series.phase2Cycles[i] += rangeM / wavelength2M;
  };
const wandering = otherRange((satellite, elapsedS) => 0.2 * Math.sin(elapsedS / 900 + 2.4 * satellite));

function solve(method: 'ppp' | 'dd', series: ObservationSeries, products = request.products): StationSolution {
  const input = { ...inputs[0], observations: { header, series } };
  if (method === 'ppp') return solvePpp(input, { ...request, products });
  return solveNetwork([input, ...inputs.slice(1)], { ...request, products }).solutions[0]!;
}

function expectRightDelays({ samples }: StationSolution): void {
  const errorsM = samples.map(
    ({ time, ztd }) => ztd.valueM - simulation.truth(simulation.stations[0], utcToGps(time)).ztdM,
  );
  expect(samples.map(({ flags }) => flags)).toEqual(request.sampleTimes.map(() => []));
  expect((1000 * Math.hypot(...errorsM)) / Math.sqrt(errorsM.length)).toBeLessThan(4);
}

const leftOut = ({ warnings }: StationSolution) =>
  warnings.filter(({ code }) => code.startsWith('bad-')).map(({ code, message }) => `${code} ${message.split(' ')[0]}`);

describe.each(['ppp', 'dd'] as const)('a station solved by %s', (method) => {
  it('loses nothing of sound data', () => {
    const solution = solve(method, sound);
    expect(leftOut(solution)).toEqual([]);
    expect(solution.systems).toEqual(['G', 'E', 'R']);
  });

  it.each([
    ['a millisecond long', longCode],
    ['negative', negativeCode],
    ['that of another satellite', otherRange((_, elapsedS) => 3e6 - 150 * elapsedS)],
  ])('leaves out and names a satellite whose code is %s', (_, edit) => {
    const solution = solve(method, edited(longestSeen, edit));
    expect(leftOut(solution)).toEqual([`bad-code ${longestSeen}`]);
    expectRightDelays(solution);
  });

  it.each([
    ['R', 'GLONASS', 'negative codes', negativeCode],
    ['G', 'GPS', 'negative codes', negativeCode],
    ['G', 'GPS', 'codes a millisecond long', longCode],
    ['R', 'GLONASS', 'ranges that wander by 20 cm', wandering],
    ['G', 'GPS', 'ranges that wander by 20 cm', wandering],
  ])('leaves out %s and names %s for %s', (system, name, _, edit) => {
    const solution = solve(method, edited(system, edit));
    expect(leftOut(solution)).toEqual([`bad-constellation ${name}`]);
    expect(solution.systems).toEqual(['G', 'E', 'R'].filter((each) => each !== system));
    expectRightDelays(solution);
  });

  it('is solved from epochs once a minute at second 30', () => {
    const minutes = Array.from({ length: 180 }, (_, minute) => simulation.span.start + 60 * minute);
    const parts = minutes.map((time) =>
      sliceSeries(sound, { start: gpsSeconds(time + 15), end: gpsSeconds(time + 45) }),
    );
    const solution = solve(method, mergeSeries(parts));
    expect(solution.systems).toEqual(['G', 'E', 'R']);
    expectRightDelays(solution);
  });
});

describe('PPP with a constellation whose error is smooth across the sky', () => {
  const stretched = edited('G', (series, i, elapsedS) => otherRange(() => 2e-7 * sound.code1M[i])(series, i, elapsedS));

  it('leaves it out if two others agree', () => {
    const solution = solve('ppp', stretched);
    expect(leftOut(solution)).toEqual(['bad-constellation GPS']);
    expectRightDelays(solution);
  });

  it('flags every sample if there is only one other', () => {
    const settings = estimatorSettingsSchema.parse({ systems: ['G', 'E'] });
    const { samples } = solvePpp(
      { code: 'TEST', observations: { header, series: stretched } },
      { ...request, settings },
    );
    const flagged = samples.filter(({ flags }) => flags.some(({ code }) => code === 'constellations-disagree'));
    expect(flagged).toHaveLength(12);
  });
});

describe('PPP on a clock file without Galileo', () => {
  it('names it, although the SP3 has its clocks', () => {
    const clocks: Products['clocks'] = request.products.clocks.map((table) => ({
      ...table,
      satellites: new Map([...table.satellites].filter(([satellite]) => systemOf(satellite) !== 'E')),
    }));
    const solution = solve('ppp', sound, { ...request.products, clocks });
    expect(solution.warnings).toContainEqual({
      code: 'no-galileo',
      message: 'Galileo is observed but not used: the products give it no clock',
    });
    expectRightDelays(solution);
  });
});

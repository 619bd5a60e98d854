import { describe, expect, it } from 'vitest';
import { RADIANS_PER_DEGREE, toGeodetic } from '../../core/geodesy/ellipsoid.ts';
import { gpsSeconds } from '../../core/geodesy/time.ts';
import { distance, dot, norm } from '../../core/geodesy/vector.ts';
import { requireProducts } from '../../core/gnss/coverage.ts';
import { sliceSeries } from '../../core/gnss/observation-series.ts';
import { SYSTEMS } from '../../core/model/constellations.ts';
import { systemOf } from '../../core/model/satellite.ts';
import { satelliteStatesAt } from '../../core/gnss/satellite-states.ts';
import { screen } from '../../core/gnss/screening.ts';
import { trackedSatellites } from '../../core/gnss/tracked-satellites.ts';
import { simulateConstellations } from '../../core/simulation/constellation.ts';
import { isOnLand } from '../../core/simulation/europe.ts';
import { Random } from '../../core/simulation/random.ts';
import { simulate } from '../../core/simulation/simulation.ts';

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values: number[]) => Math.sqrt(mean(values.map((value) => value * value)));
const simulation = simulate({ stations: 2, hours: 3 });
const observed = simulation.stations.map((station) => simulation.observe(station));

describe('randomness', () => {
  it('has the moments of a normal distribution', () => {
    const random = new Random(1, 'test');
    const values = Array.from({ length: 50_000 }, () => random.normal(2));
    expect(mean(values)).toBeCloseTo(0, 1);
    expect(rms(values)).toBeCloseTo(2, 1);
    expect(mean(values.map((value) => Number(Math.abs(value) > 4)))).toBeCloseTo(0.0455, 2);
  });

  it('gives a station the same data in a larger network and a shorter run', () => {
    const other = simulate({ stations: 20, hours: 1, predicted: true });
    expect(other.observe(other.stations[1]).series).toEqual(sliceSeries(observed[1].series, other.span));
  });

  it('gives another network for another seed', () => {
    expect(
      distance(simulate({ seed: 2, hours: 1 }).stations[0].markerM, simulation.stations[0].markerM),
    ).toBeGreaterThan(1e4);
  });
});

describe('stations', () => {
  it('are 3,000 with distinct codes, on land from Spain to Lapland', () => {
    const { stations } = simulate({ stations: 3000, hours: 1 });
    const sites = stations.map(({ markerM }) => toGeodetic(markerM));
    const latitudesDeg = sites.map(({ latitudeRad }) => latitudeRad / RADIANS_PER_DEGREE);
    expect(new Set(stations.map(({ code }) => code)).size).toBe(3000);
    expect(sites.every((site, i) => isOnLand(site.longitudeRad / RADIANS_PER_DEGREE, latitudesDeg[i]))).toBe(true);
    expect(Math.min(...latitudesDeg)).toBeLessThan(38);
    expect(Math.max(...latitudesDeg)).toBeGreaterThan(69);
  });

  it.each([
    ['Paris', 2.3, 48.9, true],
    ['Birmingham', -1.9, 52.5, true],
    ['Tampere', 23.8, 61.5, true],
    ['the North Sea', 3, 56, false],
    ['the Baltic', 19, 57, false],
    ['the Adriatic', 16, 42.6, false],
  ])('know whether %s is land', (_name, longitudeDeg, latitudeDeg, expected) => {
    expect(isOnLand(longitudeDeg, latitudeDeg)).toBe(expected);
  });
});

describe('satellites', () => {
  const time = gpsSeconds(simulation.span.start + 1350);
  const satellites = simulateConstellations(simulation.span.start);

  it('interpolate to their orbits within 1 mm, with the energy of free fall', () => {
    const sky = satelliteStatesAt(simulation.products, time);
    for (const satellite of satellites) {
      const { positionM, velocityMS } = sky.of(satellite.id)!.orbit;
      const semiMajorAxisM = 1 / (2 / norm(positionM) - dot(velocityMS, velocityMS) / 3.986004418e14);
      expect(distance(positionM, satellite.positionM(time))).toBeLessThan(0.001);
      expect(semiMajorAxisM).toBeCloseTo({ G: 26_559_700, E: 29_599_800, R: 25_508_200 }[systemOf(satellite.id)], 0);
    }
  });

  it('are predicted 5 cm and 3 ns off, and PPP refuses the prediction', () => {
    const { products, exactProducts, span } = simulate({ hours: 3, predicted: true });
    const pairs = satellites.map(({ id }) =>
      [products, exactProducts].map((each) => satelliteStatesAt(each, time).of(id)!),
    );
    expect(rms(pairs.map(([a, b]) => distance(a.orbit.positionM, b.orbit.positionM)))).toBeCloseTo(0.05, 2);
    expect(1e9 * rms(pairs.map(([a, b]) => a.clock.offsetS - b.clock.offsetS))).toBeCloseTo(3, 0);
    expect(pairs.every(([{ orbit, clock }]) => orbit.predicted && !clock.precise)).toBe(true);
    expect(() => requireProducts(products, span, 'ppp')).toThrow('PPP needs precise clocks');
  });
});

describe('weather', () => {
  it('dries by centimetres as the front passes, with the gradient pointing east to the moist air', () => {
    const site = { latitudeRad: 50 * RADIANS_PER_DEGREE, longitudeRad: 10 * RADIANS_PER_DEGREE, heightM: 200 };
    const [before, during, after] = [0, 3, 6].map((hour) =>
      simulation.troposphere.at(site, gpsSeconds(simulation.span.start + 3600 * hour)),
    );
    expect(before.ztdM).toBeCloseTo(2.42, 1);
    expect(before.ztdM - after.ztdM).toBeGreaterThan(0.03);
    expect(during.gradientEastM).toBeGreaterThan(0.0002);
    expect(during.gradientEastM).toBeLessThan(0.002);
  });
});

describe('observations', () => {
  const screened = observed.map((observations) => {
    const satellites = trackedSatellites(observations, SYSTEMS);
    return { satellites, ...screen(observations.series, satellites) };
  });

  it('have cycle slips, not all of them flagged', () => {
    const slips = screened.flatMap(({ passOf }) => [...new Set(passOf.filter((pass) => pass % 2))]).length;
    const flagged = observed.flatMap(({ series }) => [...series.lossOfLock].filter(Boolean)).length;
    expect(flagged).toBeGreaterThan(2);
    expect(slips).toBeGreaterThan(flagged + 2);
    expect(slips).toBeLessThan(60);
  });

  it.each(['G', 'E'])('have wide lanes of system %s that are whole only in double differences', (system) => {
    const [first, second] = screened.map(({ satellites, passOf, wideLaneCycles }) => {
      const passes = satellites
        .filter(({ satellite }) => systemOf(satellite) === system)
        .map(({ satellite, firstRecord }) => ({
          satellite,
          records: [...passOf.keys()].filter((i) => passOf[i] === passOf[firstRecord]),
        }))
        .filter(({ records }) => records.length > 200);
      return new Map(
        passes.map(({ satellite, records }) => [
          satellite,
          mean(records.map((i) => wideLaneCycles[i]).filter(Number.isFinite)),
        ]),
      );
    });
    const common = [...first.keys()].filter((satellite) => second.has(satellite));
    const fractions = (values: number[]) =>
      values.slice(1).map((value) => value - values[0] - Math.round(value - values[0]));
    expect(common.length).toBeGreaterThan(2);
    expect(rms(fractions(common.map((satellite) => first.get(satellite)! - second.get(satellite)!)))).toBeLessThan(
      0.06,
    );
    expect(rms(fractions([...first.values()]))).toBeGreaterThan(0.12);
  });
});

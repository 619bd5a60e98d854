/**
 * The small terms of the range, from an orbit table to the figure that the solver subtracts from the phase. The simulator
 * shares them, so each is compared here with a derivation of its own.
 */
import { describe, expect, it } from 'vitest';
import { gpsFromCalendar } from '../../core/geodesy/time.ts';
import { add, cross, distance, dot, norm, scale, subtract, unit } from '../../core/geodesy/vector.ts';
import { RangeModel } from '../../core/gnss/range-model.ts';
import { satelliteStatesAt } from '../../core/gnss/satellite-states.ts';
import { satelliteId } from '../../core/model/satellite.ts';
import { C, GM, GPS_AXIS_M, keplerOrbit } from './kepler-orbit.ts';

const DEGREE = Math.PI / 180;
const EARTH_RADIUS_M = 6_378_000;
const TIME = gpsFromCalendar(2024, 2, 29, 9);
const G01 = satelliteId('G', 1);
const STEPS_S = Array.from({ length: 13 }, (_, i) => 300 * (i - 6));
const CIRCLE = keplerOrbit(0, 40 * DEGREE);

/** On a spherical Earth, where the satellite stands at this elevation. `bearingDeg` turns it about the satellite's foot. */
function stationFor(orbit, elevationDeg: number, bearingDeg = 0) {
  const satelliteM = orbit.inertialM(0);
  const nadir = Math.asin((EARTH_RADIUS_M / norm(satelliteM)) * Math.cos(elevationDeg * DEGREE));
  const arc = (90 - elevationDeg) * DEGREE - nadir;
  const [up, east] = [unit(satelliteM), unit(cross([0, 0, 1], satelliteM))];
  const aside = add(scale(cross(up, east), Math.cos(bearingDeg * DEGREE)), scale(east, Math.sin(bearingDeg * DEGREE)));
  return scale(add(scale(up, Math.cos(arc)), scale(aside, Math.sin(arc))), EARTH_RADIUS_M);
}

/** What the modelled range has over the distance that light travels from the centre of mass. */
function excessM(orbit, stationM, { clockS = 0, l1M = [0, 0, 0], l2M = l1M, variationsM = [0, 0] } = {}) {
  const band = (offsetM) => ({ offsetM, variationsM: Float64Array.from(variationsM) });
  const frequencies = new Map(Object.entries({ G01: band(l1M), G02: band(l2M) }));
  const antenna = { type: 'BLOCK IIF', vehicle: 'G063', firstAngleDeg: 0, angleStepDeg: 14, frequencies };
  const tabulated = {
    positionsM: Float64Array.from(STEPS_S.flatMap(orbit.earthFixedM)),
    clocksS: new Float64Array(STEPS_S.length).fill(clockS),
    flags: new Uint8Array(STEPS_S.length),
  };
  const epochs = Float64Array.from(STEPS_S, (stepS) => TIME + stepS);
  const orbits = [{ agency: 'TEST', epochs, satellites: new Map([[G01, tabulated]]) }];
  const state = satelliteStatesAt({ orbits, clocks: [], antennas: [{ satellite: () => antenna }] }, TIME).of(G01);
  const [up, east] = [unit(stationM), unit(cross([0, 0, 1], stationM))];
  const site = { axes: { east, north: cross(up, east), up } };
  return (
    new RangeModel(site).ranges([state], [{ end: 1, antennaM: stationM, receptionS: 0 }]).rangeM[0] -
    orbit.departure(stationM).distanceM
  );
}

/** 2GM/c² ∫ ds/r along the ray, by the midpoint rule. */
function integratedShapiroM(orbit, stationM) {
  const step = scale(subtract(orbit.departure(stationM).positionM, stationM), 1 / 1000);
  let sum = 0;
  for (let i = 0.5; i < 1000; i++) sum += norm(step) / norm(add(stationM, scale(step, i)));
  return ((2 * GM) / C ** 2) * sum;
}

// A circular orbit has no periodic clock term, so this delay is all of the excess.
describe('the Shapiro delay', () => {
  // With the Earth's Schwarzschild radius of 8.870 mm: 8.870 ln(r/R) overhead, and 8.870 arcosh(r/R) on the horizon.
  it.each([
    [90, 12.65],
    [0, 18.67],
  ])('lengthens the range to a GPS satellite at %i° by %f mm', (elevationDeg, delayMm) => {
    expect(1000 * excessM(CIRCLE, stationFor(CIRCLE, elevationDeg))).toBeCloseTo(delayMm, 1);
  });

  it.each([7, 30, 60])('is the integral of the potential along the ray at %i°, to 0.05 mm', (elevationDeg) => {
    const stationM = stationFor(CIRCLE, elevationDeg, 70);
    expect(excessM(CIRCLE, stationM)).toBeCloseTo(integratedShapiroM(CIRCLE, stationM), 4);
  });
});

// IS-GPS-200, 20.3.3.3.3.1: the clock is ahead by its polynomial plus F e √A sin E, and one that is ahead shortens the range.
describe('the relativistic clock term', () => {
  const F = -4.442807633e-10;

  it.each([0, 50, 90, 180, 270])('is F e √A sin E at an eccentric anomaly of %i°, to 0.5 mm', (anomalyDeg) => {
    const [orbit, clockS] = [keplerOrbit(0.02, anomalyDeg * DEGREE), 1e-4];
    const stationM = stationFor(orbit, 40);
    const aheadS = clockS + F * 0.02 * Math.sqrt(GPS_AXIS_M) * Math.sin(orbit.departure(stationM).anomaly);
    expect(excessM(orbit, stationM, { clockS })).toBeCloseTo(integratedShapiroM(orbit, stationM) - C * aheadS, 3);
  });
});

describe("the satellite's antenna", () => {
  const effectM = (stationM, antenna) => excessM(CIRCLE, stationM, antenna) - excessM(CIRCLE, stationM);
  const nadirAt = (elevationDeg) => Math.asin((EARTH_RADIUS_M / GPS_AXIS_M) * Math.cos(elevationDeg * DEGREE));

  it.each([90, 30, 7])(
    'shortens the range at %i° by its z offset times the cosine of the nadir angle',
    (elevationDeg) => {
      const changeM = effectM(stationFor(CIRCLE, elevationDeg), { l1M: [0, 0, 1.5] });
      expect(changeM).toBeCloseTo(-1.5 * Math.cos(nadirAt(elevationDeg)), 4);
    },
  );

  it('combines the offsets of L1 and L2, at 154 and 120 times 10.23 MHz, free of the ionosphere', () => {
    const changeM = effectM(stationFor(CIRCLE, 90), { l1M: [0, 0, 1.2], l2M: [0, 0, 0.7] });
    expect(changeM).toBeCloseTo(-(154 ** 2 * 1.2 - 120 ** 2 * 0.7) / (154 ** 2 - 120 ** 2), 4);
  });

  // The IGS frame (Montenbruck et al. 2015): z to the Earth, x to the side of the Sun, and right-handed.
  it.each([0, 100, 200, 300])('moves the end of the ray in the IGS body frame, seen from bearing %i°', (bearingDeg) => {
    const stationM = stationFor(CIRCLE, 10, bearingDeg);
    const { positionM, distanceM } = CIRCLE.departure(stationM);
    const { sunM } = satelliteStatesAt({ orbits: [] }, TIME);
    const z = unit(scale(positionM, -1));
    const x = unit(subtract(sunM, scale(z, dot(sunM, z))));
    const centreM = [scale(x, 0.394), scale(cross(z, x), -0.2), scale(z, 1.5)].reduce(add, positionM);
    expect(effectM(stationM, { l1M: [0.394, -0.2, 1.5] })).toBeCloseTo(distance(centreM, stationM) - distanceM, 4);
  });

  it('adds its variation at the nadir angle, as ANTEX defines it', () => {
    const changeM = effectM(stationFor(CIRCLE, 30), { variationsM: [0, 0.014] });
    expect(changeM).toBeCloseTo(nadirAt(30) / DEGREE / 1000, 5);
  });
});

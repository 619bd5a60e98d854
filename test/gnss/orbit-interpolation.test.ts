import { expect, test } from 'vitest';
import { distance, norm } from '../../core/geodesy/vector.ts';
import { OrbitInterpolator } from '../../core/gnss/orbit-interpolation.ts';
import { EARTH_ROTATION_RAD_S } from '../../core/gnss/constants.ts';
import { CLOCK_PREDICTED, MANOEUVRE, ORBIT_PREDICTED } from '../../core/model/products.ts';
import { clockTableAt, satelliteClock } from '../../core/gnss/satellite-clocks.ts';

const RADIUS_M = 26_560_000;
const RATE_RAD_S = Math.sqrt(3.986004418e14 / RADIUS_M ** 3);

/** A circular orbit inclined by 55°, Earth-fixed. */
function truePositionM(time) {
  const [x, inPlane] = [Math.cos(RATE_RAD_S * time), Math.sin(RATE_RAD_S * time)];
  const [y, z] = [inPlane * Math.cos(0.96), inPlane * Math.sin(0.96)];
  const [cos, sin] = [Math.cos(EARTH_ROTATION_RAD_S * time), Math.sin(EARTH_ROTATION_RAD_S * time)];
  return [cos * x + sin * y, cos * y - sin * x, z].map((value) => RADIUS_M * value);
}

function dayTable(start, flagsAt = () => 0, agency = 'TST') {
  const epochs = Float64Array.from({ length: 96 }, (_, i) => start + 900 * i);
  const orbit = {
    positionsM: Float64Array.from([...epochs].flatMap(truePositionM)),
    clocksS: epochs.map((time) => 1e-4 + 1e-11 * time),
    flags: Uint8Array.from(epochs, flagsAt),
  };
  return { agency, epochs, satellites: new Map([[1, orbit]]) };
}

test.each([300, 43_500, 85_200, 85_500])('position at %i s is within 1 mm, and speed within 0.1 mm/s', (time) => {
  const state = OrbitInterpolator.at([dayTable(0)], time).stateOf(1);
  expect(distance(state.positionM, truePositionM(time))).toBeLessThan(0.001);
  expect(Math.abs(norm(state.velocityMS) - RADIUS_M * RATE_RAD_S)).toBeLessThan(1e-4);
});

test('past the last epoch there is no orbit, unless the same producer gave the next day', () => {
  expect(OrbitInterpolator.at([dayTable(0)], 85_800)).toBeUndefined();
  expect(OrbitInterpolator.at([dayTable(0), dayTable(86_400, undefined, 'ALT')], 85_800)).toBeUndefined();
  const state = OrbitInterpolator.at([dayTable(0), dayTable(86_400)], 85_800).stateOf(1);
  expect(distance(state.positionM, truePositionM(85_800))).toBeLessThan(0.001);
});

test('nothing is interpolated across a manoeuvre', () => {
  const tables = [dayTable(0, (time) => (time === 43_200 ? MANOEUVRE : 0))];
  expect(OrbitInterpolator.at(tables, 42_000).stateOf(1)).toBeUndefined();
  expect(OrbitInterpolator.at(tables, 20_000).stateOf(1)).toBeDefined();
});

test('an observed orbit beats a predicted one, and a fresh prediction an old one', () => {
  const predictedFrom = (first) => dayTable(0, (time) => (time >= first ? ORBIT_PREDICTED : 0));
  const [old, fresh, observed] = [predictedFrom(10_000), predictedFrom(40_000), dayTable(0)];
  expect(OrbitInterpolator.at([old, fresh, observed], 60_000).table).toBe(observed);
  expect(OrbitInterpolator.at([old, fresh], 60_000).table).toBe(fresh);
});

test('only an observed clock at its own epoch is precise', () => {
  const table = dayTable(0, (time) => (time >= 43_200 ? CLOCK_PREDICTED : 0));
  const precise = [900, 1200, 43_200].map((time) => satelliteClock(1, time, table, undefined).precise);
  expect(precise).toEqual([true, false, false]);
  expect(satelliteClock(1, 1200, table, undefined).offsetS).toBeCloseTo(1e-4 + 1.2e-8, 15);
});

test('a satellite that the clock file lacks does not borrow a precise clock from the SP3', () => {
  const table = dayTable(0);
  const clocks = { agency: 'TST', epochs: table.epochs, satellites: new Map() };
  expect(satelliteClock(1, 900, table, clockTableAt([clocks], table, 900)).precise).toBe(false);
});

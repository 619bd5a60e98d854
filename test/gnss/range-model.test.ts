import { expect, test } from 'vitest';
import { findReceiverAntenna, patternOf } from '../../core/gnss/antenna.ts';
import { RangeModel } from '../../core/gnss/range-model.ts';
import { satelliteId } from '../../core/model/satellite.ts';

const DEGREE = Math.PI / 180;
const G01 = satelliteId('G', 1);
const STATION_M = [6.378e6, 0, 0];
const AXES = { east: [0, 1, 0], north: [0, 0, 1], up: [1, 0, 0] };
const POINT = { offsetM: [0, 0, 0], variationsM: Float64Array.of(0) };

/** To a station on the equator at Greenwich, from a satellite whose antenna is a point. */
function modelled(orbit, { yawRad = 0, antenna } = {}) {
  const pattern = patternOf(
    {
      vehicle: 'G001',
      frequencies: new Map([
        ['G01', POINT],
        ['G02', POINT],
      ]),
    },
    G01,
  );
  const state = { satellite: G01, orbit, clockM: 0, attitude: { yawRad }, pattern };
  const model = new RangeModel({ axes: AXES, antenna: antenna && { model: antenna } });
  const { rangeM, windUpCycles } = model.ranges([state], [{ end: 1, antennaM: STATION_M, receptionS: 0 }]);
  return { rangeM: rangeM[0], windUpCycles: windUpCycles[0] };
}

test('Earth rotation adds the Sagnac term ω(xs·yr − ys·xr)/c to the range', () => {
  const positionM = [2e7, 1.5e7, 9e6];
  const corotating = [-7.2921151467e-5 * positionM[1], 7.2921151467e-5 * positionM[0], 0];
  const { rangeM } = modelled({ positionM, velocityMS: corotating });
  const sagnacM = (-7.2921151467e-5 * positionM[1] * STATION_M[0]) / 299_792_458;
  // At 37° of elevation.
  const shapiroM = 0.0141;
  expect(Math.abs(rangeM - Math.hypot(2e7 - 6.378e6, 1.5e7, 9e6) - sagnacM - shapiroM)).toBeLessThan(0.002);
});

test('a satellite overhead that yaws by 30° winds the phase by a twelfth of a cycle', () => {
  const northwards = { positionM: [2.656e7, 0, 0], velocityMS: [0, 0, 3874] };
  expect(modelled(northwards).windUpCycles).toBeCloseTo(0, 9);
  expect(modelled(northwards, { yawRad: 30 * DEGREE }).windUpCycles).toBeCloseTo(-1 / 12, 9);
});

const band = (upM) => ({
  offsetM: [0, 0, upM],
  variationsM: Float64Array.of(0, 0),
  variationsByAzimuthM: Float64Array.of(0, 0.002, 0, 0.006, 0, 0.002),
});
const ANTENNA = {
  vehicle: '',
  firstAngleDeg: 0,
  angleStepDeg: 90,
  azimuthStepDeg: 180,
  frequencies: new Map([
    ['G01', band(0.09)],
    ['G02', band(0.12)],
  ]),
};

test('the pattern is ionosphere-free, follows azimuth, and lends its GPS bands to Galileo', () => {
  const pattern = patternOf(ANTENNA, satelliteId('G', 1));
  expect(pattern.offsetM[2]).toBeCloseTo(2.545728 * 0.09 - 1.545728 * 0.12, 6);
  const inTheWest = { positionM: [STATION_M[0] + 1.5e7, -1.5e7, 0], velocityMS: [0, 0, 3874] };
  const effectM = modelled(inTheWest, { antenna: ANTENNA }).rangeM - modelled(inTheWest).rangeM;
  expect(effectM).toBeCloseTo(0.002 - pattern.offsetM[2] * Math.sin(45 * DEGREE), 6);
  expect(patternOf(ANTENNA, satelliteId('E', 1)).offsetM[2]).toBeCloseTo(2.260604 * 0.09 - 1.260604 * 0.12, 6);
});

test('an uncalibrated radome falls back to the bare antenna, and an unknown antenna to nothing', () => {
  const catalogues = [{ receiver: (type) => (type === 'TESTANT         NONE' ? ANTENNA : undefined) }];
  expect(findReceiverAntenna(catalogues, 'TESTANT NONE')).toEqual({ model: ANTENNA, withoutRadome: false });
  expect(findReceiverAntenna(catalogues, 'TESTANT         DOME')).toEqual({ model: ANTENNA, withoutRadome: true });
  expect(findReceiverAntenna(catalogues, 'OTHER           NONE')).toBeUndefined();
});

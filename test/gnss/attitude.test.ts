import { describe, expect, it } from 'vitest';
import { bodyAxes, modelledAttitude, yawChangeRad } from '../../core/gnss/attitude.ts';
import { isInterrupted } from '../../core/gnss/continuity.ts';

const DEGREE = Math.PI / 180;
const RADII_M = { BLOCK: 26_560e3, GLONASS: 25_510e3, GALILEO: 29_600e3, 'BEIDOU-3M': 27_906e3 };
const radiusOf = (block) => Object.entries(RADII_M).find(([name]) => block.startsWith(name))?.[1] ?? 42_164e3;
const rateDegS = (block) => Math.sqrt(3.986004418e14 / radiusOf(block) ** 3) / DEGREE;

/** On a circle, `orbitDeg` past midnight, with the Sun `sunDeg` over the plane. */
function at(block: string, sunDeg: number, orbitDeg: number, climbMS = 0) {
  const [cos, sin, radiusM] = [Math.cos(orbitDeg * DEGREE), Math.sin(orbitDeg * DEGREE), radiusOf(block)];
  const speedMS = radiusM * rateDegS(block) * DEGREE;
  const orbit = {
    positionM: [radiusM * cos, radiusM * sin, 0],
    velocityMS: [climbMS * cos - speedMS * sin, climbMS * sin + speedMS * cos, 0],
  };
  const sunM = [-1.5e11 * Math.cos(sunDeg * DEGREE), 0, 1.5e11 * Math.sin(sunDeg * DEGREE)];
  return { orbit, sunM, ...modelledAttitude(orbit, sunM, block) };
}
const yawDeg = (block, sunDeg, orbitDeg) => at(block, sunDeg, orbitDeg).yawRad / DEGREE;
/** Kouba (2009), equation 4. */
const nominalDeg = (sunDeg, orbitDeg) => Math.atan2(-Math.tan(sunDeg * DEGREE), Math.sin(orbitDeg * DEGREE)) / DEGREE;

it.each([20, 100, 200, 300])('a steering satellite %i° past midnight has its panels across the Sun', (orbitDeg) => {
  for (const sunDeg of [-40, 25]) {
    const { orbit, sunM, yawRad } = at('BLOCK IIF', sunDeg, orbitDeg);
    const towardsSun = (axis) => axis.reduce((sum, part, i) => sum + (part * sunM[i]) / 1.5e11, 0);
    expect(towardsSun(bodyAxes(orbit, yawRad).y)).toBeCloseTo(0, 12);
    expect(towardsSun(bodyAxes(orbit, yawRad).x)).toBeGreaterThan(0);
  }
});

describe.each([-1.2, 1.2])('with the Sun %f° over the plane', (sunDeg) => {
  it.each([
    ['BLOCK IIR-M', 0, 0.2],
    ['BLOCK IIR-M', 180, 0.2],
    ['BLOCK IIF', 180, 0.11],
  ])('%s at %i° moves as a controller limited to %f°/s does, second by second', (block, centreDeg, limitDegS) => {
    let followedDeg = nominalDeg(sunDeg, centreDeg - 30);
    let worstDeg = 0;
    for (let orbitDeg = centreDeg - 30; orbitDeg < centreDeg + 30; orbitDeg += rateDegS(block)) {
      followedDeg += Math.min(Math.max(nominalDeg(sunDeg, orbitDeg) - followedDeg, -limitDegS), limitDegS);
      worstDeg = Math.max(worstDeg, Math.abs(yawDeg(block, sunDeg, orbitDeg) - followedDeg));
    }
    expect(worstDeg).toBeLessThan(0.1);
  });

  it.each([
    ['BLOCK IIR-A', 0.2],
    ['BLOCK IIF', 0.11],
    ['BLOCK IIIA', 0.1],
    ['GLONASS-M', 0.25],
    ['GALILEO-1', 0.203],
    ['GALILEO-2', 0.093],
    ['BEIDOU-3M-CAST', 0.16],
    ['BEIDOU-3M-SECM', 0.148],
    ['BEIDOU-3I', 0.086],
    ['QZSS-2I', 0.055],
  ])('%s goes round its orbit without a jump, at up to %f°/s', (block, greatestDegS) => {
    const orbit = Array.from({ length: 3601 }, (_, i) => at(block, sunDeg, i / 10));
    const stepsDeg = orbit.slice(1).map(({ yawRad }, i) => Math.abs(yawChangeRad(orbit[i].yawRad, yawRad)) / DEGREE);
    expect(Math.max(...stepsDeg) * 10 * rateDegS(block)).toBeCloseTo(greatestDegS, 2);
    expect(orbit.every(({ known }) => known)).toBe(true);
    for (const centreDeg of block.startsWith('BLOCK II') || block === 'GLONASS-M' ? [] : [0, 180]) {
      // The published periods put the middle of a cosine turn a few seconds off.
      expect(Math.abs(yawDeg(block, sunDeg, centreDeg) + 90 * Math.sign(sunDeg))).toBeLessThan(1);
    }
  });
});

it('in shadow, GPS IIF turns evenly, and GLONASS-M turns at once and waits', () => {
  const iif = [-10, -5, 0, 5].map((orbitDeg) => yawDeg('BLOCK IIF', 3, orbitDeg));
  expect(iif[2]).toBeCloseTo(-90, 6);
  expect(iif[1] - iif[0]).toBeCloseTo(iif[3] - iif[2], 6);
  // Dilssner et al. (2011) give the umbra 14.2°.
  const exitDeg = Math.acos(Math.cos(14.2 * DEGREE) / Math.cos(3 * DEGREE)) / DEGREE;
  expect(yawDeg('GLONASS-M', 3, -5)).toBeCloseTo(nominalDeg(3, exitDeg), 1);
});

it.each([
  ['BLOCK IIA', 30, 0, true],
  ['BLOCK IIA', 10, -20, true],
  ['BLOCK IIA', 10, 0, false],
  ['BLOCK IIA', 10, 20, false],
  ['BLOCK IIA', 10, 180, true],
  ['BLOCK IIA', 2, 175, false],
  ['GLONASS-K1', 10, 0, false],
  ['GLONASS-K1', 10, 20, true],
  ['BLOCK IIF', 10, 0, true],
  ['BLOCK IIF', -0.5, 185, false],
  ['BLOCK IIF', -0.5, 90, true],
  ['GALILEO-2', 0.05, 0, false],
  ['BEIDOU-2M', 3, 90, false],
  ['BEIDOU-2M', 8, 0, true],
  ['QZSS', 15, 90, false],
])('%s with the Sun %f° over the plane, %i° past midnight: known is %s', (block, sunDeg, orbitDeg, known) => {
  expect(at(block, sunDeg, orbitDeg).known).toBe(known);
});

it('does not vouch for a turn on an eccentric orbit', () => {
  expect(at('GALILEO-2', 2, 3, 500).known).toBe(false);
});

it('gives up following the wind-up over a turn that looks shorter the other way round', () => {
  const states = [-4, 0, 70, 140, 185].map((deg) => ({ attitude: { yawRad: deg * DEGREE, known: true }, clock: {} }));
  const skies = states.map((state) => ({ of: () => state }));
  expect(isInterrupted(0, states[0], 3, states[3], skies, true)).toBe(false);
  expect(isInterrupted(1, states[1], 4, states[4], skies, true)).toBe(true);
});

import { expect, test } from 'vitest';
import { biasTerms } from '../../core/gnss/phase-bias-terms.ts';
import { carriersOf } from '../../core/gnss/signals.ts';

const TIMES = [0, 300, 600, 900, 1200];
const phases = { epoch: [...TIMES.keys()], attributes: [0], codeCorrectionCycles: [0] };
const arc = { satellite: 5, carriers: carriersOf(5), phases, first: 0, end: TIMES.length };

function wideLanes(...validities) {
  const biases = validities.map(([start, end], i) => ({
    satellite: 5,
    bands: '12',
    wideLaneCycles: i,
    ionosphereFreeM: 0,
    datum: 0,
    validity: { start, end },
  }));
  const terms = biasTerms({ kind: 'lanes', codes: 'observed', biases }, arc, 0, TIMES);
  return terms?.flatMap(({ wideLaneCycles, first, end }) => Array(end - first).fill(wideLaneCycles));
}

test('each observation gets the bias of its own time, and the later one where two meet', () => {
  expect(wideLanes([0, 600], [600, 1000], [1000, 1200])).toEqual([0, 0, 1, 1, 2]);
  expect(wideLanes([0, 1200], [300, 600])).toEqual([0, 1, 1, 0, 0]);
});

test('an arc that outlasts its bias has none', () => {
  expect(wideLanes([0, 900])).toBeUndefined();
});

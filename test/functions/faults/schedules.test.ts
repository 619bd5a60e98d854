/** The first few of the schedules of test/real/fault-schedules.test.ts. */
import { expect, it, vi } from 'vitest';
import { expectNothingLost } from './packing.ts';
import { expectSamePage } from './page.ts';
import { expectSameProducts, METHODS } from './scenarios.ts';
import { expectSameSupply } from './supply.ts';

vi.mock('../../../functions/runtime/back-off.ts', () => ({ backOff: async () => {} }));

it.each(METHODS)('gives the products of a clean run by %s, whatever fails on the way', async (method) => {
  const events = await expectSameProducts(method, [1, 2]);

  expect(events.filter((event) => event.includes('killed')).length).toBeGreaterThan(0);
});

it('gives them through triage too', async () => {
  const events = await expectSameProducts('ppp', [1, 2, 3], true);

  expect(events.filter((event) => event.startsWith('triage: killed')).length).toBeGreaterThan(0);
});

it('stores the fetched products and the register of a clean run', async () => {
  expect(await expectSameSupply([1, 2])).not.toEqual([]);
});

it('packs every file, and loses none', async () => {
  expect(await expectNothingLost([1, 2, 3])).toContainEqual(expect.stringMatching(/^pack: killed/));
});

it('shows the page of a clean run', async () => {
  expect(await expectSamePage([1])).not.toEqual([]);
});

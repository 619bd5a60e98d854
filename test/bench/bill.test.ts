/** The references are worked by hand from the list prices. */
import { expect, it } from 'vitest';
import { packedUseOf, priced, retrievalUsd, totalOf } from '../../bench/europe/bill.ts';

const GB = 2 ** 30;
const storageUsd = (bytesEach: number, month: number) =>
  totalOf(priced([{ originals: { count: 1000, bytesEach } }], month));

it.each([
  ['keeps a small file in standard storage', 100_000, 12, (100_000 / GB) * 11.5 * 0.023],
  ['moves nothing in the first month', 2 ** 20, 1, (0.5 * 0.023) / 1024],
  ['charges a large file for its move and both classes', 2 ** 20, 12, (0.023 + 10.5 * 0.004) / 1024 + 20e-6],
])('%s', (_, bytesEach, month, eachUsd) => {
  expect(storageUsd(bytesEach, month)).toBeCloseTo(730_000 * eachUsd, 6);
});

it('keeps a packed file 48 days in standard storage, counting every copy, and the rest of the year cold', () => {
  const { warmByteMonths, coldByteMonths, coldMoves, gets, deletes } = packedUseOf(3000, 100_000, 12, 0);
  const monthlyGb = (730 * 3000 * 100_000) / GB;
  // 7.5 days as an original, 2 in a pack, 7.5 as an upload and 31 as its deleted version. 20 providers make 6 packs a day.
  const usd = monthlyGb * ((48 * 24 * 0.023) / 730 + (11.5 - (9.5 * 24) / 730) * 0.004) + 730 * 5 * 20e-6;

  expect(totalOf(priced([{ warmByteMonths, coldByteMonths, coldMoves }], 12))).toBeCloseTo(usd, 6);
  expect([Math.floor(gets! / 3000), deletes]).toEqual([3, 6000]);
});

it('charges retrieval by the request and the byte, for moved files alone', () => {
  expect(retrievalUsd(1, 2 ** 20)).toBeCloseTo(8760 * (10e-6 + 0.03 / 1024), 9);
  expect(retrievalUsd(1, 100_000)).toBe(0);
});

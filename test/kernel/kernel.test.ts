import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Kernel } from '../../core/kernel/kernel.ts';
import { FUSED_BASE64, PLAIN_BASE64, SIGNATURES } from '../../core/kernel/numerics-binary.ts';
import { GENERATED } from '../../scripts/compile-kernel.ts';

test.each(Object.entries(GENERATED))('%s is what its source compiles to', async (path, generate) => {
  expect(readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8') === (await generate())).toBe(true);
});

test.each([
  ['fused', FUSED_BASE64],
  ['plain', PLAIN_BASE64],
])('the %s binary takes arrays by name and gives results back, also while its memory grows', (_, binary) => {
  const kernel = new Kernel([binary], SIGNATURES);
  const sums = new Float64Array(2).fill(9);

  kernel.call('sumSquaresOfRows', { sums, vectors: new Float64Array(2_000_000).fill(1).fill(2, 1_000_000) });

  expect([...sums]).toEqual([1_000_000, 4_000_000]);
});

test('what is held lasts from call to call, and is freed even if the work throws', () => {
  const kernel = new Kernel([PLAIN_BASE64], SIGNATURES);
  let address;

  const work = () => {
    const vectors = kernel.hold('InOut<f64>', [1, 2, 3]);
    address = vectors.address;
    kernel.call('clearUnused', { rowOf: [0, -1, 1], vectors });
    kernel.call('clearUnused', { rowOf: [-1, 0, 1], vectors });
    throw new Error([...kernel.view(vectors)].join());
  };

  expect(() => kernel.within(work)).toThrow('0,0,3');
  expect(kernel.zeros(3).address).toBe(address);
});

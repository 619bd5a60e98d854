import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { kernelArrays, subtractProduct } from '../../core/algebra/products.ts';

test('the product equals that of ml-matrix within 1e-12, for any shape and stride', () => {
  const size = fc.integer({ min: 1, max: 23 });
  const property = fc.property(size, size, size, fc.nat(3), fc.boolean(), (rows, columns, depth, pad, lowerOnly) => {
    const [strideA, strideB, strideC] = [depth + pad, depth + 2 * pad, columns + pad];
    const [a, b, c] = kernelArrays([rows * strideA, columns * strideB, rows * strideC]);
    [a, b, c].forEach((array, k) => array.forEach((_, i) => (array[i] = Math.sin(7 * i + k))));
    const matrix = (array, height, width, stride) =>
      new Matrix(Array.from({ length: height }, (_, i) => [...array.subarray(i * stride, i * stride + width)]));
    const product = matrix(a, rows, depth, strideA).mmul(matrix(b, columns, depth, strideB).transpose());
    const expected = matrix(c, rows, columns, strideC).sub(product);

    subtractProduct(c, a, b, { rows, columns, depth, strideA, strideB, strideC, lowerOnly });

    const error = matrix(c, rows, columns, strideC).sub(expected).abs();
    const wanted = error.to2DArray().flatMap((row, i) => (lowerOnly ? row.slice(0, i + 1) : row));
    expect(Math.max(...wanted)).toBeLessThan(1e-12);
  });
  // Past the depth and the width that the kernel packs at a time.
  const examples = [
    [7, 103, 515, 1, false],
    [102, 102, 513, 0, true],
  ];
  fc.assert(property, { seed: 1, numRuns: 60, examples });
});

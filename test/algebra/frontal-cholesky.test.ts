import fc from 'fast-check';
import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { frontalInverse, positiveDefinite } from '../../bench/dense-inverse.ts';
import { iterationOn, refineSolution } from '../../core/algebra/conjugate-gradients.ts';
import { SingularSystemError } from '../../core/algebra/dense.ts';
import { covariancesByLeastWork } from '../../core/algebra/early-covariances.ts';
import { factorise, solveNormal } from '../../core/algebra/frontal-cholesky.ts';
import { covariances, placePairs } from '../../core/algebra/frontal-covariance.ts';
import { normalResidual } from '../../core/algebra/normal-residual.ts';
import { single } from '../../core/estimation/problem-builder.ts';
import { pack } from './grouped-equations.ts';
import { denseSolution, packedApart, randomProblem } from './random-problem.ts';

test('values and covariances equal those of a dense inverse by ml-matrix', () => {
  const sizes = [fc.integer({ min: 1, max: 1e9 }), fc.integer({ min: 1, max: 120 }), fc.integer({ min: 1, max: 9 })];
  const property = fc.property(...sizes, (seed, parameterCount, stepCount) => {
    const { problem, lives } = randomProblem(seed, parameterCount, stepCount);
    const lasting = lives.flatMap(([first, last], parameter) => (first < last ? [parameter] : []));
    const pairs = lasting.flatMap((a) =>
      lasting.filter((b) => lives[a][0] <= lives[b][1] && lives[b][0] <= lives[a][1]).map((b) => [a, b]),
    );

    const factor = factorise(problem);
    const values = solveNormal(factor, normalResidual(problem));
    const found = covariances(
      factor,
      placePairs(
        factor.layout,
        pairs.map((pair) => pair.map(single)),
      ),
    );

    const dense = denseSolution(problem);
    expect(Math.max(...values.map((value, i) => Math.abs(value - dense.values[i])))).toBeLessThan(1e-10);
    expect(Math.max(0, ...pairs.map(([a, b], i) => Math.abs(found[i] - dense.covariance.get(a, b))))).toBeLessThan(
      1e-10,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('a few early covariances beside the late ones equal those of a dense inverse', () => {
  const { problem, lives } = randomProblem(5, 150, 12);
  const lasting = lives.flatMap(([first, last], parameter) => (first < last ? [parameter] : []));
  const early = lasting.filter((each) => lives[each][0] <= 1 && lives[each][1] <= 3).slice(0, 2);
  const late = lasting.filter((each) => lives[each][1] === 11);
  const pairs = [[late[0], late[1]], early, ...late.map((each) => [each, each]), [early[1], early[1]]];

  const found = covariancesByLeastWork(
    factorise(problem),
    pairs.map((pair) => pair.map(single)),
    0,
  );

  const { covariance } = denseSolution(problem);
  expect([...found]).toEqual(pairs.map(([a, b]) => expect.closeTo(covariance.get(a, b), 10)));
});

test('a dense matrix of several blocks has the inverse of ml-matrix', () => {
  const matrix = positiveDefinite(150);

  const found = Matrix.from1DArray(150, 150, frontalInverse(matrix, 150));

  expect(
    found
      .sub(inverse(Matrix.from1DArray(150, 150, matrix)))
      .abs()
      .max(),
  ).toBeLessThan(1e-10);
});

test('after reweighting, the old factor leads to the new solution, and its memory serves the new factor', () => {
  const { problem } = randomProblem(7, 90, 6);
  const old = factorise(problem);
  const start = solveNormal(old, normalResidual(problem));
  for (const { groups } of problem.steps) groups[0][0].weight /= 100;
  problem.groups = packedApart(problem.steps);
  const { values, covariance } = denseSolution(problem);
  const worstSigmas = (found) =>
    Math.max(...found.map((value, i) => Math.abs(value - values[i]) / Math.sqrt(covariance.get(i, i))));

  const refined = refineSolution(problem, iterationOn(old), start);
  const exact = solveNormal(factorise(problem, old.layout, old), normalResidual(problem));

  expect(worstSigmas(start)).toBeGreaterThan(0.05);
  expect(worstSigmas(refined)).toBeLessThan(0.01);
  expect(worstSigmas(exact)).toBeLessThan(1e-10);
});

test('iterating gives up when the weights have changed beyond recognition', () => {
  const { problem } = randomProblem(7, 90, 6);
  const old = factorise(problem);
  problem.steps.flatMap(({ constraints }) => constraints).forEach((each, i) => (each.weight *= 10 ** (i % 9)));

  expect(refineSolution(problem, iterationOn(old), new Float64Array(90))).toBeUndefined();
});

test('a parameter that only a shared unknown sees is refused, not guessed', () => {
  const equation = { parameters: [0], partials: [1], misfit: 1, weight: 1 };
  const problem = { parameterCount: 1, steps: [{ constraints: [] }], groups: [pack([[[equation]]])] };
  expect(() => factorise(problem)).toThrow(SingularSystemError);
});

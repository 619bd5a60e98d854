import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOutBorder } from '../../core/algebra/border-layout.ts';
import { factoriseBordered, solveBordered } from '../../core/algebra/bordered-cholesky.ts';
import { borderedCovariances } from '../../core/algebra/bordered-covariance.ts';
import { layOutFront } from '../../core/algebra/front-layout.ts';
import { normalResidual } from '../../core/algebra/normal-residual.ts';
import { single } from '../../core/estimation/problem-builder.ts';
import { pack } from './grouped-equations.ts';
import { denseSolution, randomProblem } from './random-problem.ts';

/** A random problem in which each group keeps to the border and one part. */
function problemInParts(seed, borderCount, partCounts) {
  let parameterCount = borderCount;
  const partStarts = partCounts.map((count) => (parameterCount += count) - count);
  const partOf = (parameter) => partStarts.findLastIndex((first) => first <= parameter);
  const { steps } = randomProblem(seed, parameterCount, 5).problem;
  for (const [index, group] of steps.flatMap(({ groups }) => groups).entries()) {
    for (const equation of group) {
      const kept = equation.parameters.map((each) => [-1, index % partCounts.length].includes(partOf(each)));
      equation.parameters = equation.parameters.filter((_, i) => kept[i]);
      equation.partials = equation.partials.filter((_, i) => kept[i]);
    }
  }
  const ofPart = (part) =>
    steps.map(({ groups }, step) => groups.filter((_, i) => (2 * step + i) % partCounts.length === part));
  return { parameterCount, steps, partStarts, groups: partCounts.map((_, part) => pack(ofPart(part))) };
}

function factorOf(problem) {
  const whole = layOutFront(problem);
  return factoriseBordered(problem, { ...whole, border: layOutBorder(problem, whole) });
}

test('values and covariances equal those of a dense inverse by ml-matrix', () => {
  const parts = fc.array(fc.integer({ min: 1, max: 36 }), { minLength: 2, maxLength: 4 });
  const sizes = [fc.integer({ min: 1, max: 1e9 }), fc.integer({ min: 1, max: 80 }), parts];
  const property = fc.property(...sizes, (seed, borderCount, partCounts) => {
    const problem = problemInParts(seed, borderCount, partCounts);
    const all = Array.from({ length: problem.parameterCount }, (_, i) => i);
    const pairs = all.flatMap((a) => all.filter((b) => a < borderCount === b < borderCount).map((b) => [a, b]));

    const factor = factorOf(problem);
    const values = solveBordered(factor, normalResidual(problem));
    const found = borderedCovariances(
      factor,
      pairs.map((pair) => pair.map(single)),
    );

    const dense = denseSolution(problem);
    expect(Math.max(...values.map((value, i) => Math.abs(value - dense.values[i])))).toBeLessThan(1e-10);
    expect(Math.max(...pairs.map(([a, b], i) => Math.abs(found[i] - dense.covariance.get(a, b))))).toBeLessThan(1e-10);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test('a parameter that nothing uses comes out as zero', () => {
  const used = problemInParts(3, 10, [5, 5]);
  const problem = { ...used, parameterCount: used.parameterCount + 1 };

  const factor = factorOf(problem);
  const values = solveBordered(factor, normalResidual(problem));

  expect([...values]).toEqual(
    [...denseSolution(used).values.slice(0, used.parameterCount), 0].map((value) => expect.closeTo(value, 10)),
  );
});

test.each([
  ['a constraint joins two parts', 'constraints', [10, 15]],
  ['a constraint joins a part to the border', 'constraints', [0, 10]],
  ['a group joins two parts', 'groups', [0, 10, 15]],
])('there is no border when %s', (_, kind, parameters) => {
  const problem = problemInParts(3, 10, [5, 5]);
  const equation = { parameters, partials: parameters.map(() => 1), misfit: 0, weight: 1 };
  if (kind === 'groups') problem.groups[0] = pack(problem.steps.map(() => [[equation]]));
  else problem.steps[0].constraints.push(equation);

  expect(layOutBorder(problem, layOutFront(problem))).toBeUndefined();
});

test('a covariance between a part and the border is refused', () => {
  const factor = factorOf(problemInParts(3, 10, [5, 5]));

  expect(() => borderedCovariances(factor, [[single(0), single(10)]])).toThrow(RangeError);
});

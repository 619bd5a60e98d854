import { expect, test } from 'vitest';
import { dot } from '../../core/algebra/dense.ts';
import { factorise, solveNormal } from '../../core/algebra/frontal-cholesky.ts';
import { inverseForms, inverseProducts } from '../../core/algebra/inverse-form.ts';
import { ProblemBuilder, single } from '../../core/estimation/problem-builder.ts';
import { numerics } from '../../core/kernel/numerics.ts';

test('products with N⁻¹ equal those of a whole solve, for vectors that start at any parameter', () => {
  const steps = 12;
  const problem = new ProblemBuilder(steps);
  const lasting = problem.addParameters(1);
  const first = problem.addParameters(2 * steps + 2);
  for (let parameter = 0; parameter < problem.parameterCount; parameter++)
    problem.constrain(Math.max((parameter - first) >> 1, 0), single(parameter), 0, 2);
  for (let step = 0; step < steps; step++) {
    const parameters = [lasting, ...[0, 1, 2, 3].map((i) => first + 2 * step + i)];
    problem.constrain(step, { parameters, partials: parameters.map((p) => Math.sin(p + 7 * step + 1)) }, 0, 0.3);
  }
  problem.addParameters(1);
  const factor = factorise(problem);
  const count = problem.parameterCount;
  const vectors = Array.from({ length: count }, (_, start) =>
    Float64Array.from({ length: count }, (_, i) => (i < start ? 0 : Math.cos(i + start))),
  );
  const rows = () =>
    numerics().hold(
      'InOut<f64>',
      vectors.flatMap((vector) => [...vector]),
    );

  const forms = inverseForms(factor, rows());
  const products = inverseProducts(factor, rows());

  for (const [i, vector] of vectors.entries()) {
    const solved = solveNormal(factor, vector);
    expect(forms[i]).toBeCloseTo(dot(vector, solved), 10);
    for (const [j, other] of vectors.entries()) expect(products[i * count + j]).toBeCloseTo(dot(other, solved), 10);
  }
});

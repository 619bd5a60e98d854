/** The right-hand side of a problem's normal equations. */
import { numerics } from '../kernel/numerics.ts';
import type { LeastSquaresProblem } from './least-squares.ts';
import { packConstraints } from './packed-forms.ts';

/**
 * AᵀW(l − Ax): the right-hand side of the normal equations for a correction to `values`, which are zero if left out.
 * With a `misfitScale` of 0 it is −Nx.
 */
export function normalResidual(
  { parameterCount, steps, groups }: LeastSquaresProblem,
  values?: Float64Array,
  misfitScale = 1,
): Float64Array {
  const kernel = numerics();
  return kernel.within(() => {
    const held = { values: kernel.hold('In<f64>', values ?? []), misfitScale, sums: kernel.zeros(parameterCount) };
    for (const packed of groups) kernel.call('addNormalResidual', { ...held, groups: packed });
    const constraints = packConstraints(steps);
    kernel.call('addConstraintResiduals', { ...held, constraints, misfits: constraints.misfits });
    return kernel.view(held.sums).slice();
  });
}

/**
 * Cholesky factorisation by the frontal method (Irons 1970): the normal matrix is assembled step by step, and each
 * parameter is eliminated as soon as no later equation uses it. Time and memory grow in step with the span solved.
 */
import type { Held } from '../kernel/kernel.ts';
import { numerics } from '../kernel/numerics.ts';
import { notPositiveDefinite } from './dense.ts';
import { type FrontLayout, layOutFront, widthOf } from './front-layout.ts';
import type { Equation, LeastSquaresProblem } from './least-squares.ts';
import { packConstraints } from './packed-forms.ts';
import type { PackedGroups } from './packed-groups.ts';

/** A factor can take hundreds of megabytes, so it passes through the kernel in runs that stay in the cache. */
const RUN_ENTRIES = 2 ** 15;

/** The columns of L for the blocks from `first` up to `end`. */
export interface FactorRun {
  readonly first: number;
  readonly end: number;
  /** For each block, leaving × leaving, and then the front's rows × leaving. Rows that are free, or leaving, are zero. */
  readonly entries: Float64Array;
}

export interface FrontalFactor {
  readonly layout: FrontLayout;
  readonly runs: readonly FactorRun[];
}

function emptyRuns(layout: FrontLayout): FactorRun[] {
  const { extents } = layout;
  const runs: FactorRun[] = [];
  for (let first = 0, end = 0; first < extents.length; first = end) {
    let length = 0;
    for (; end < extents.length && length < RUN_ENTRIES; end++)
      length += widthOf(layout, end) * (widthOf(layout, end) + extents[end]);
    runs.push({ first, end, entries: new Float64Array(length) });
  }
  return runs;
}

/** `spare`, a factor of the same layout, is overwritten. */
export function factorise(
  problem: LeastSquaresProblem,
  layout: FrontLayout = layOutFront(problem),
  spare?: FrontalFactor,
): FrontalFactor {
  return numerics().within(() => eliminate(numerics().zeros(layout.size ** 2), layout, spare, problem));
}

/** Factorises the front's `matrix`, to which it adds the equations of `problem` as their steps come. */
export function eliminate(
  matrix: Held,
  layout: FrontLayout,
  spare?: FrontalFactor,
  { steps, groups }: Pick<LeastSquaresProblem, 'steps' | 'groups'> = { steps: [], groups: [] },
): FrontalFactor {
  const kernel = numerics();
  const held = {
    matrix,
    layout: kernel.hold('Layout', layout),
    groups: kernel.hold('List<Groups>', groups),
    constraints: kernel.hold('Constraints', packConstraints(steps)),
  };
  const runs = spare?.runs ?? emptyRuns(layout);
  for (const run of runs) if (!kernel.call('factoriseRun', { ...held, ...run })) throw notPositiveDefinite();
  return { layout, runs };
}

/** The lower triangle of the normal matrix of all steps at once. Parameters without a row are passed over. */
export function assemble(
  { rowOf, size }: Pick<FrontLayout, 'rowOf' | 'size'>,
  allGroups: readonly PackedGroups[],
  constraints: readonly Equation[],
): Held {
  const kernel = numerics();
  const front = { matrix: kernel.zeros(size ** 2), size, rowOf: kernel.hold('In<i32>', rowOf) };
  for (const groups of allGroups) kernel.call('addToFront', { ...front, groups });
  kernel.call('assembleConstraints', { ...front, constraints: packConstraints([{ constraints: [...constraints] }]) });
  return front.matrix;
}

/** Solves the normal equations for one right-hand side. Parameters that no equation uses come out as zero. */
export function solveNormal({ layout, runs }: FrontalFactor, rightHandSide: Float64Array): Float64Array {
  const kernel = numerics();
  return kernel.within(() => {
    const vector = kernel.hold('InOut<f64>', rightHandSide);
    const held = { layout: kernel.hold('Layout', layout), vector, byRow: kernel.zeros(layout.size) };
    kernel.call('clearUnused', { rowOf: layout.rowOf, vectors: vector });
    for (const run of runs) kernel.call('substituteRun', { ...held, ...run });
    for (const run of runs.toReversed()) kernel.call('backSubstituteRun', { ...held, ...run });
    return kernel.view(vector).slice();
  });
}

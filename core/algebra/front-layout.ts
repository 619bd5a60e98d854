/** When each parameter enters and leaves the front, and which row of it the parameter takes meanwhile. */
import { numerics } from '../kernel/numerics.ts';
import type { LeastSquaresProblem } from './least-squares.ts';
import { packConstraints } from './packed-forms.ts';

/** It serves any problem whose equations have, step by step, the same parameters. */
export interface FrontLayout {
  /** By parameter, and −1 for one that no equation uses. */
  readonly rowOf: Int32Array;
  readonly firstStep: Int32Array;
  readonly lastStep: Int32Array;
  /** A block is parameters that are eliminated together. */
  readonly blockOf: Int32Array;
  /** The parameters, block by block. In each, those that live for one step alone come first. */
  readonly leaving: Int32Array;
  /** By block, as are the next four: where it starts in `leaving`. One more entry is for the end. */
  readonly firstLeaving: Int32Array;
  /** The last step that uses its parameters. */
  readonly steps: Int32Array;
  /** How many live for that step alone. */
  readonly passingCounts: Int32Array;
  /** All rows in use lie below this. */
  readonly extents: Int32Array;
  /** The same once they have left. */
  readonly extentsAfter: Int32Array;
  readonly size: number;
  /** The most parameters in a block. */
  readonly widest: number;
}

export function widthOf({ firstLeaving }: Pick<FrontLayout, 'firstLeaving'>, block: number): number {
  return firstLeaving[block + 1] - firstLeaving[block];
}

export function layOutFront({ parameterCount, steps, groups }: LeastSquaresProblem): FrontLayout {
  const kernel = numerics();
  const column = (): Int32Array => new Int32Array(parameterCount);
  const lives = { firstStep: column().fill(-1), lastStep: column().fill(-1) };
  for (const { firstTermOfStep, parameters } of groups)
    kernel.call('markSteps', { firstTermOfStep, parameters, ...lives });
  const { firstOfStep, forms } = packConstraints(steps);
  const firstTermOfStep = firstOfStep.map((first) => forms.firstTerm[first]);
  kernel.call('markSteps', { firstTermOfStep, parameters: forms.parameters, ...lives });

  const byParameter = { rowOf: column(), blockOf: column(), leaving: column() };
  const byBlock = { steps: column(), passingCounts: column(), extents: column(), extentsAfter: column() };
  const firstLeaving = new Int32Array(parameterCount + 1);
  const front = { ...byParameter, ...byBlock, firstLeaving };
  const count = kernel.call('arrangeFront', { ...lives, stepCount: steps.length, front });
  const extents = byBlock.extents.subarray(0, count);
  return {
    ...lives,
    ...byParameter,
    firstLeaving: firstLeaving.subarray(0, count + 1),
    steps: byBlock.steps.subarray(0, count),
    passingCounts: byBlock.passingCounts.subarray(0, count),
    extents,
    extentsAfter: byBlock.extentsAfter.subarray(0, count),
    size: Math.max(0, ...extents),
    widest: Math.max(0, ...extents.map((_, block) => widthOf(front, block))),
  };
}

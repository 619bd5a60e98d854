/** Works out core/algebra/front-layout.ts, where the fields are explained. */
import { In, InOut, Out, Values, zeros } from '../base/arrays.as';

/** A block's own triangle is worked without vectors, so blocks are kept narrow. */
const WIDEST_BLOCK = 64;

@unmanaged
export class Layout {
  rowOf: In<i32>;
  leaving: In<i32>;
  firstLeaving: In<i32>;
  steps: In<i32>;
  passingCounts: In<i32>;
  extents: In<i32>;
  extentsAfter: In<i32>;
  size: i32;
  widest: i32;

  @inline widthOf(block: i32): i32 {
    return this.firstLeaving[block + 1] - this.firstLeaving[block];
  }

  @inline leavingAt(block: i32): Values<i32> {
    return this.leaving.from(this.firstLeaving[block]);
  }

  /** A factor has a square for the block's own parameters, and then a panel of the front's rows. */
  @inline entriesOf(block: i32): i32 {
    return this.widthOf(block) * (this.widthOf(block) + this.extents[block]);
  }
}

@unmanaged
export class Arrangement {
  rowOf: Out<i32>;
  blockOf: Out<i32>;
  leaving: Out<i32>;
  firstLeaving: Out<i32>;
  steps: Out<i32>;
  passingCounts: Out<i32>;
  extents: Out<i32>;
  extentsAfter: Out<i32>;
}

/** Widens each parameter's steps, which are −1 while it has none, to those of the terms. */
export function markSteps(
  firstTermOfStep: In<i32>,
  parameters: In<i32>,
  firstStep: InOut<i32>,
  lastStep: InOut<i32>,
): void {
  for (let step = 0; step < firstTermOfStep.length - 1; step++) {
    for (let term = firstTermOfStep[step], end = firstTermOfStep[step + 1]; term < end; term++) {
      const parameter = parameters[term];
      if (u32(firstStep[parameter]) > u32(step)) firstStep[parameter] = step;
      if (lastStep[parameter] < step) lastStep[parameter] = step;
    }
  }
}

/** A stable counting sort of `parameters` by their steps. */
function sortByStep(parameters: Values<i32>, stepOf: Values<i32>, stepCount: i32, isFalling: bool): Values<i32> {
  const next = zeros<i32>(stepCount);
  const sorted = zeros<i32>(parameters.length);
  for (let i = 0; i < parameters.length; i++) next[stepOf[parameters[i]]] += 1;
  for (let k = 0, start = 0; k < stepCount; k++) {
    const step = isFalling ? stepCount - 1 - k : k;
    const count = next[step];
    next[step] = start;
    start += count;
  }
  for (let i = 0; i < parameters.length; i++) {
    const step = stepOf[parameters[i]];
    sorted[next[step]] = parameters[i];
    next[step] += 1;
  }
  return sorted;
}

function usedParameters(firstStep: Values<i32>): Values<i32> {
  let count = 0;
  for (let i = 0; i < firstStep.length; i++) count += i32(firstStep[i] >= 0);
  const used = zeros<i32>(count);
  for (let i = 0, at = 0; i < firstStep.length; i++) if (firstStep[i] >= 0) used[at++] = i;
  return used;
}

/** Returns the number of blocks. The arrays have room for one for each parameter. */
export function arrangeFront(firstStep: In<i32>, lastStep: In<i32>, stepCount: i32, front: Arrangement): i32 {
  const used = usedParameters(firstStep);
  // The longest-lived take the lowest rows, which keeps the front compact.
  const entering = sortByStep(sortByStep(used, lastStep, stepCount, true), firstStep, stepCount, false);
  const rowOf = front.rowOf.fill(-1);
  const blockOf = front.blockOf.fill(-1);
  const leaving = front.leaving;
  const inRow = zeros<i32>(used.length + 1).fill(-1);
  let extent = 0;
  let blockCount = 0;
  for (let step = 0, entered = 0, left = 0; step < stepCount; step++) {
    const start = left;
    for (let row = 0; entered < used.length && firstStep[entering[entered]] === step; entered++) {
      const parameter = entering[entered];
      while (inRow[row] >= 0) row++;
      inRow[row] = parameter;
      rowOf[parameter] = row;
      extent = max(extent, row + 1);
      if (lastStep[parameter] === step) leaving[left++] = parameter;
    }
    const passingEnd = left;
    // From the highest row down, so that the front shrinks when many leave at once, as all do at the end.
    for (let row = extent - 1; row >= 0; row--) {
      const parameter = inRow[row];
      if (parameter >= 0 && lastStep[parameter] === step && firstStep[parameter] < step) leaving[left++] = parameter;
    }
    if (left === start) continue;
    const blocksNow = (left - start + WIDEST_BLOCK - 1) / WIDEST_BLOCK;
    const width = (left - start + blocksNow - 1) / blocksNow;
    for (let first = start; first < left; first += width, blockCount++) {
      const end = min(first + width, left);
      front.extents[blockCount] = extent;
      for (let i = first; i < end; i++) {
        inRow[rowOf[leaving[i]]] = -1;
        blockOf[leaving[i]] = blockCount;
      }
      while (extent > 0 && inRow[extent - 1] < 0) extent--;
      front.extentsAfter[blockCount] = extent;
      front.steps[blockCount] = step;
      front.passingCounts[blockCount] = min(max(passingEnd - first, 0), end - first);
      front.firstLeaving[blockCount + 1] = end;
    }
  }
  return blockCount;
}

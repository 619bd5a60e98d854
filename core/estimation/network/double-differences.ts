/** The double-difference ambiguities of one baseline, with their wide lanes. */
import type { Arc } from '../../gnss/arcs.ts';
import { meanWideLane, overlapsEnough } from '../integer-rules.ts';

/** One satellite's arcs at the two ends of a baseline. */
export interface SingleDifference {
  readonly from: Arc;
  readonly to: Arc;
  readonly firstEpoch: number;
  readonly lastEpoch: number;
  readonly wideLaneCycles: number;
  readonly wideLaneVariance: number;
}

/** `other` less `reference`. */
export interface DoubleDifference {
  readonly reference: SingleDifference;
  readonly other: SingleDifference;
  /** An epoch inside all four arcs. */
  readonly epoch: number;
}

/** The arcs are of one signal group. */
export function singleDifferences(fromArcs: readonly Arc[], toArcs: readonly Arc[]): SingleDifference[] {
  const differences: SingleDifference[] = [];
  const toArcsOf = Map.groupBy(toArcs, ({ satellite }) => satellite);
  for (const from of fromArcs) {
    for (const to of toArcsOf.get(from.satellite) ?? []) {
      const firstEpoch = Math.max(from.firstEpoch, to.firstEpoch);
      const lastEpoch = Math.min(from.lastEpoch, to.lastEpoch);
      if (!overlapsEnough(firstEpoch, lastEpoch)) continue;
      const [start, end] = [meanWideLane(from), meanWideLane(to)];
      differences.push({
        from,
        to,
        firstEpoch,
        lastEpoch,
        wideLaneCycles: end.cycles - start.cycles,
        wideLaneVariance: start.variance + end.variance,
      });
    }
  }
  return differences;
}

/** Every pair that is seen together. Only a spanning set of them is independent. */
export function doubleDifferences(singles: readonly SingleDifference[]): DoubleDifference[] {
  const differences: DoubleDifference[] = [];
  for (let i = 0; i < singles.length; i++) {
    for (let j = i + 1; j < singles.length; j++) {
      const reference = singles[i];
      const other = singles[j];
      const epoch = Math.max(reference.firstEpoch, other.firstEpoch);
      if (overlapsEnough(epoch, Math.min(reference.lastEpoch, other.lastEpoch)))
        differences.push({ reference, other, epoch });
    }
  }
  return differences;
}

/** The four arcs, in the order of `DOUBLE_DIFFERENCE_SIGNS`. */
export function arcsOf({ reference, other }: DoubleDifference): Arc[] {
  return [other.to, other.from, reference.to, reference.from];
}

export const DOUBLE_DIFFERENCE_SIGNS = [1, -1, -1, 1] as const;

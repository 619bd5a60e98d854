/** Statistics that outliers do not move. */
import { MAD_TO_SIGMA } from './normal-distribution.ts';

/** A solve takes thousands of short medians, and a typed array of their own would cost more than they do. */
const scratch = new Float64Array(32_768);

/** Hoare's (1961) selection: afterwards none of the first `count` values before `rank` is larger, and none after it smaller. */
function select(values: Float64Array, count: number, rank: number): void {
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

function medianBySorting(values: ArrayLike<number>): number {
  const sorted = new Float64Array(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** NaN for no values. A value that is NaN counts as the largest. */
export function median(values: ArrayLike<number>): number {
  const count = values.length;
  if (count === 0 || count > scratch.length) return medianBySorting(values);
  for (let i = 0; i < count; i++) {
    scratch[i] = values[i];
    if (Number.isNaN(scratch[i])) return medianBySorting(values);
  }
  const upper = count >> 1;
  select(scratch, count, upper);
  let below = scratch[count % 2 === 1 ? upper : 0];
  for (let i = 1; i < upper; i++) below = Math.max(below, scratch[i]);
  return (below + scratch[upper]) / 2;
}

/** The standard deviation of values that scatter about zero. */
export function robustSigma(values: ArrayLike<number>): number {
  const sizes = values.length <= scratch.length ? scratch.subarray(0, values.length) : new Float64Array(values.length);
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.abs(values[i]);
  return MAD_TO_SIGMA * median(sizes);
}

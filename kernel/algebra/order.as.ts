/** Order statistics. Both routines reorder the first `count` values, of which none may be NaN. */
import { Values } from '../base/arrays.as';

/** Hoare's (1961) selection: afterwards no value before `rank` is larger than the one returned, and none after it smaller. */
export function valueOfRank(values: Values<f64>, count: i32, rank: i32): f64 {
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i] = values[j];
      values[j] = swapped;
      i++;
      j--;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** NaN for no values. */
export function median(values: Values<f64>, count: i32): f64 {
  if (count === 0) return NaN;
  const upper = valueOfRank(values, count, count >> 1);
  if (count & 1) return upper;
  let lower = values[0];
  for (let i = 1; i < count >> 1; i++) if (values[i] > lower) lower = values[i];
  return (lower + upper) / 2;
}

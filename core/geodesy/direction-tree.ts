/** A k-d tree (Bentley 1975) over unit vectors, in typed arrays: a map asks it millions of times. */
import type { Vector3 } from './vector.ts';

const LEAF_SIZE = 8;

/** The result of a search, the nearest first. It can be used again for the next. */
export class Nearest {
  readonly indices: number[] = [];
  readonly squaredChords: number[] = [];
  /** Entries beyond it are left over from earlier searches. */
  count = 0;
}

export class DirectionTree {
  /** The directions in the tree's order, and the index that each was given under. */
  readonly #points: Float64Array;
  readonly #indices: Int32Array;
  /** Of each range that is split, at the place of its middle. */
  readonly #axes: Uint8Array;
  readonly #splits: Float64Array;

  constructor(directions: readonly Vector3[]) {
    const given = new Float64Array(3 * directions.length);
    for (const [index, direction] of directions.entries()) given.set(direction, 3 * index);
    this.#indices = Int32Array.from(directions.keys());
    this.#axes = new Uint8Array(directions.length);
    this.#splits = new Float64Array(directions.length);
    this.#arrange(given, 0, directions.length);
    this.#points = given.map((_, at) => given[3 * this.#indices[Math.floor(at / 3)] + (at % 3)]);
  }

  /** Splits along the widest axis: a region of the Earth is nearly flat, and its thin side would separate nothing. */
  #arrange(given: Float64Array, start: number, end: number): void {
    if (end - start <= LEAF_SIZE) return;
    const range = this.#indices.subarray(start, end);
    const extents = [0, 1, 2].map((axis) => extentAlong(range, given, axis));
    const widestAxis = Math.max(0, extents.indexOf(Math.max(...extents)));
    const middle = (start + end) >> 1;
    selectRank(range, middle - start, given, widestAxis);
    this.#axes[middle] = widestAxis;
    this.#splits[middle] = given[3 * this.#indices[middle] + widestAxis];
    this.#arrange(given, start, middle);
    this.#arrange(given, middle, end);
  }

  /** Up to `count` accepted directions within the chord `reach`. Of those equally far, the lower index comes first. */
  search(target: Vector3, count: number, reach: number, found: Nearest, accept?: (index: number) => boolean): void {
    found.count = 0;
    if (count >= 1) this.#visit(0, this.#indices.length, target, count, reach * reach, found, accept);
  }

  /** Gives the squared reach that is left. */
  #visit(
    start: number,
    end: number,
    target: Vector3,
    count: number,
    reach: number,
    found: Nearest,
    accept: ((index: number) => boolean) | undefined,
  ): number {
    while (end - start > LEAF_SIZE) {
      const middle = (start + end) >> 1;
      const beyond = target[this.#axes[middle]] - this.#splits[middle];
      if (beyond < 0) {
        reach = this.#visit(start, middle, target, count, reach, found, accept);
        start = middle;
      } else {
        reach = this.#visit(middle, end, target, count, reach, found, accept);
        end = middle;
      }
      if (beyond * beyond > reach) return reach;
    }
    const points = this.#points;
    const { indices, squaredChords } = found;
    for (let i = start; i < end; i++) {
      const x = target[0] - points[3 * i];
      const y = target[1] - points[3 * i + 1];
      const z = target[2] - points[3 * i + 2];
      const squared = x * x + y * y + z * z;
      if (!(squared <= reach)) continue;
      const index = this.#indices[i];
      if (accept && !accept(index)) continue;
      let at = found.count;
      for (; at > 0; at--) {
        const before = squaredChords[at - 1];
        if (before < squared || (before === squared && indices[at - 1] < index)) break;
        squaredChords[at] = before;
        indices[at] = indices[at - 1];
      }
      squaredChords[at] = squared;
      indices[at] = index;
      if (found.count + 1 <= count) found.count++;
      if (found.count === count) reach = squaredChords[count - 1];
    }
    return reach;
  }
}

function extentAlong(indices: Int32Array, points: Float64Array, axis: number): number {
  let least = Infinity;
  let most = -Infinity;
  let extent = 0;
  for (let i = 0; i < indices.length; i++) {
    least = Math.min(least, points[3 * indices[i] + axis]);
    most = Math.max(most, points[3 * indices[i] + axis]);
    // V8 compiles the loop during the first, longest call, and would drop that code at every exit that still computes.
    extent = most - least;
  }
  return extent;
}

/**
 * Hoare's (1961) selection: afterwards none before `rank` lies further along the axis, and none after it less far.
 * It is one loop: V8 would compile an inner one by itself, and leave that code at great cost on every exit.
 */
function selectRank(indices: Int32Array, rank: number, points: Float64Array, axis: number): void {
  let low = 0;
  let high = indices.length - 1;
  let i = low;
  let j = high;
  let pivot = points[3 * indices[rank] + axis];
  while (low < high) {
    if (i > j) {
      if (j < rank) low = i;
      if (rank < i) high = j;
      i = low;
      j = high;
      pivot = points[3 * indices[rank] + axis];
    } else if (points[3 * indices[i] + axis] < pivot) i++;
    else if (pivot < points[3 * indices[j] + axis]) j--;
    else {
      const swapped = indices[i];
      indices[i++] = indices[j];
      indices[j--] = swapped;
    }
  }
}

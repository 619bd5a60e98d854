/** A problem as parts that meet only in its border, such as stations that see the same satellites. */
import { type FrontLayout, layOutFront } from './front-layout.ts';
import { SPARSE_TILE } from './products.ts';
import type { Equation, LeastSquaresProblem } from './least-squares.ts';
import type { PackedGroups } from './packed-groups.ts';

export interface PartLayout {
  /** Its parameters are the `count` from `first` on. */
  readonly first: number;
  readonly count: number;
  /** `count`, rounded up for the kernel. */
  readonly width: number;
}

export interface BorderLayout {
  /** Of the border's parameters, all in the front at once. The others have no row. */
  readonly front: FrontLayout;
  readonly parts: readonly PartLayout[];
  /** −1 in the border. */
  readonly partOf: Int32Array;
  /** Of one factorisation, roughly. */
  readonly multiplications: number;
}

const IN_BORDER = -1;

/** Undefined unless each group keeps to its part and the border, and each constraint to one part or the border. */
export function layOutBorder(problem: LeastSquaresProblem, whole: FrontLayout): BorderLayout | undefined {
  const { parameterCount, steps, groups, partStarts = [] } = problem;
  if (partStarts.length < 2 || partStarts.length !== groups.length) return undefined;
  const partOf = new Int32Array(parameterCount).fill(IN_BORDER);
  const parts = partStarts.map((first, part): PartLayout => {
    const count = (partStarts[part + 1] ?? parameterCount) - first;
    partOf.fill(part, first, first + count);
    return { first, count, width: SPARSE_TILE * Math.ceil(count / SPARSE_TILE) };
  });
  const crosses = ({ parameters }: Equation): boolean =>
    parameters.some((parameter) => partOf[parameter] !== partOf[parameters[0]]);
  if (steps.some(({ constraints }) => constraints.some(crosses))) return undefined;

  const couplings = parts.reduce((sum, part, i) => sum + countCouplings(groups[i], part, partStarts[0]), 0);
  if (couplings === Number.POSITIVE_INFINITY) return undefined;
  const front = layOutAtOnce(problem, partStarts[0], whole);
  return { front, parts, partOf, multiplications: front.size ** 3 / 6 + (couplings * front.size) / 2 };
}

/** Of each equation with each of the part's parameters in its group. Infinite if another part's is among them. */
function countCouplings(packed: PackedGroups, { first, count }: PartLayout, borderCount: number): number {
  const { firstEquationOfGroup: equations, firstTermOfEquation: terms, parameters } = packed;
  const lastGroup = new Int32Array(count).fill(-1);
  let couplings = 0;
  for (let group = 0; group < packed.groupCount; group++) {
    for (let term = terms[equations[group]], end = terms[equations[group + 1]]; term < end; term++) {
      if (parameters[term] < borderCount) continue;
      const own = parameters[term] - first;
      if (own < 0 || own >= count) return Number.POSITIVE_INFINITY;
      if (lastGroup[own] !== group) couplings += equations[group + 1] - equations[group];
      lastGroup[own] = group;
    }
  }
  return couplings;
}

/** Parameters that last are coupled to most of a part, so they take the first rows, which are short in a triangle. */
function layOutAtOnce({ parameterCount }: LeastSquaresProblem, borderCount: number, whole: FrontLayout): FrontLayout {
  const { firstStep, lastStep } = whole;
  const used = Array.from({ length: borderCount }, (_, i) => i).filter((parameter) => firstStep[parameter] >= 0);
  const lasting = used.filter((parameter) => firstStep[parameter] < lastStep[parameter]);
  const steps = [lasting, used, used].map((parameters) => ({
    constraints: [{ parameters, partials: [], misfit: 0, weight: 0 }],
  }));
  return layOutFront({ parameterCount, steps, groups: [] });
}

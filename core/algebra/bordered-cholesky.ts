/**
 * Cholesky factorisation by Helmert's blocks: each part is eliminated by itself, which leaves one dense matrix for the
 * border, S = N₀ − Σ B N⁻¹ Bᵀ. B is sparse, so this is less work than a front when many stations see a few hours.
 */
import type { Held } from '../kernel/kernel.ts';
import { numerics } from '../kernel/numerics.ts';
import type { BorderLayout } from './border-layout.ts';
import { choleskyInPlace, solveLower, solveUpper } from './dense.ts';
import type { FrontLayout } from './front-layout.ts';
import { assemble, eliminate, type FrontalFactor, solveNormal } from './frontal-cholesky.ts';
import {
  addBlock,
  KernelRows,
  SPARSE_TILE,
  type SparseRows,
  kernelArrays,
  subtractProduct,
  transpose,
} from './products.ts';
import type { Equation, LeastSquaresProblem } from './least-squares.ts';
import type { PackedGroups } from './packed-groups.ts';
import { PartAssembler } from './part-normals.ts';

/** The border's matrix is worked in strips of this many columns, so that one stays in the cache for all parts. */
export const STRIP = 2 * SPARSE_TILE;

export interface BorderedLayout extends FrontLayout {
  readonly border: BorderLayout;
}

interface PartFactor {
  /** L of the part's own block N, `count` × `count`. */
  readonly lower: Float64Array;
  /** −L⁻¹ and N⁻¹, `width` × `width`. */
  readonly negatedRoot: Float64Array;
  readonly inverse: Float64Array;
  /** B */
  readonly coupling: SparseRows;
}

export interface BorderedFactor {
  readonly layout: BorderedLayout;
  readonly parts: readonly PartFactor[];
  /** Of S. */
  readonly border: FrontalFactor;
}

/** `spare`, a factor of the same layout, is overwritten. */
export function factoriseBordered(
  { steps, groups }: LeastSquaresProblem,
  layout: BorderedLayout,
  spare?: BorderedFactor,
): BorderedFactor {
  const { border } = layout;
  const constraints = Map.groupBy(
    steps.flatMap((step) => step.constraints).filter(({ parameters }) => parameters.length > 0),
    ({ parameters }) => border.partOf[parameters[0]],
  );
  const parts = factoriseParts(layout, groups, constraints);
  return numerics().within(() => {
    const matrix = assemble(border.front, groups, constraints.get(-1) ?? []);
    numerics().within(() => subtractParts(matrix, border, parts));
    return { layout, parts, border: eliminate(matrix, border.front, spare?.border) };
  });
}

function factoriseParts(
  { border, firstStep }: BorderedLayout,
  groups: readonly PackedGroups[],
  constraints: ReadonlyMap<number, readonly Equation[]>,
): PartFactor[] {
  const assembler = new PartAssembler(border);
  return border.parts.map((part, index) => {
    const { first, count, width } = part;
    const { own, coupling } = assembler.assemble(part, groups[index], constraints.get(index) ?? []);
    // A parameter that nothing uses then comes out as zero.
    for (let i = 0; i < count; i++) if (firstStep[first + i] < 0) own[i * count + i] = 1;
    choleskyInPlace(own, count);
    return { lower: own, ...numerics().within(() => invertFactored(own, count, width)), coupling };
  });
}

/** Each in the corner of a matrix of zeros that is `width` × `width`. */
function invertFactored(
  lower: Float64Array,
  count: number,
  width: number,
): Pick<PartFactor, 'negatedRoot' | 'inverse'> {
  const kernel = numerics();
  const narrow = kernel.zeros(count * count);
  kernel.call('invertTriangle', { lower, size: count, first: 0, negated: narrow });
  const [root, transposed, negated, inverse] = kernelArrays(Array.from({ length: 4 }, () => width * width));
  addBlock(root, kernel.view(narrow), { rows: count, columns: count, strideA: count, strideC: width });
  transpose(transposed, root, width, width);
  const strides = { strideA: width, strideB: width, strideC: width, lowerOnly: false };
  addBlock(negated, transposed, { rows: count, columns: count, ...strides }, -1);
  subtractProduct(inverse, negated, transposed, { rows: count, columns: count, depth: count, ...strides });
  return { negatedRoot: root.slice(), inverse: inverse.slice() };
}

function subtractParts(held: Held, border: BorderLayout, parts: readonly PartFactor[]): void {
  const { size } = border.front;
  const widest = Math.max(...border.parts.map(({ width }) => width));
  const [strip, wide, tall, ...rest] = kernelArrays([
    size * STRIP,
    widest * STRIP,
    widest * STRIP,
    ...parts.flatMap(({ inverse, coupling }) => [inverse.length, KernelRows.roomFor(size, coupling.values.length)]),
  ]);
  const matrix = numerics().view(held);
  const inKernel = parts.map(({ inverse, coupling }, i) => {
    rest[2 * i].set(inverse);
    return {
      width: border.parts[i].width,
      inverse: rest[2 * i],
      coupling: KernelRows.copyOf(coupling, rest[2 * i + 1]),
    };
  });
  for (let from = 0; from < size; from += STRIP) {
    const to = Math.min(from + STRIP, size);
    strip.fill(0, 0, (size - from) * STRIP);
    for (const { width, inverse, coupling } of inKernel) {
      coupling.subtractProduct(wide.fill(0), inverse, width, from, to);
      transpose(tall, wide, STRIP, width);
      coupling.subtractProduct(strip, tall, STRIP, from, size);
    }
    const shape = { rows: size - from, columns: to - from, strideA: STRIP, strideC: size };
    addBlock(matrix.subarray(from * size + from), strip, shape, -1);
  }
}

/** Solves the normal equations for one right-hand side. Parameters that no equation uses come out as zero. */
export function solveBordered({ layout, parts, border }: BorderedFactor, rightHandSide: Float64Array): Float64Array {
  const { rowOf, size } = border.layout;
  const borderCount = layout.border.parts[0].first;
  const solvePart = (index: number, vector: Float64Array): Float64Array => {
    solveLower(parts[index].lower, vector.length, vector);
    solveUpper(parts[index].lower, vector.length, vector);
    return vector;
  };
  const byRow = new Float64Array(size);
  for (const [index, { first, count }] of layout.border.parts.entries())
    addTimes(byRow, parts[index].coupling, solvePart(index, rightHandSide.slice(first, first + count)));
  const reduced = rightHandSide.slice();
  for (let i = 0; i < borderCount; i++) if (rowOf[i] >= 0) reduced[i] -= byRow[rowOf[i]];

  const values = solveNormal(border, reduced);
  for (let i = 0; i < borderCount; i++) if (rowOf[i] >= 0) byRow[rowOf[i]] = values[i];
  for (const [index, { first, count }] of layout.border.parts.entries()) {
    const own = reduced.subarray(first, first + count);
    subtractTransposedTimes(own, parts[index].coupling, byRow);
    values.set(solvePart(index, own), first);
  }
  return values;
}

/** y += B x. */
function addTimes(y: Float64Array, { starts, columns, values }: SparseRows, x: Float64Array): void {
  for (let row = 0; row < y.length; row++) {
    let sum = 0;
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) sum += values[at] * x[columns[at]];
    y[row] += sum;
  }
}

/** y −= Bᵀx. */
function subtractTransposedTimes(y: Float64Array, { starts, columns, values }: SparseRows, x: Float64Array): void {
  for (let row = 0; row < x.length; row++) {
    const value = x[row];
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) y[columns[at]] -= values[at] * value;
  }
}

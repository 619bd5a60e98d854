/**
 * A preconditioner for parts that are much alike, as stations under one sky are: two-level additive Schwarz (Dryja and
 * Widlund 1987). Each part is solved with the rest held, which finds how the parts differ. What they have in common
 * comes from a coarse problem, in which the parameters of one kind are a single unknown.
 */
import { numerics } from '../kernel/numerics.ts';
import type { Preconditioner } from './conjugate-gradients.ts';
import { choleskyInPlace, solveLower, solveUpper } from './dense.ts';
import { type FrontLayout, layOutFront } from './front-layout.ts';
import { assemble, factorise, solveNormal } from './frontal-cholesky.ts';
import type { Equation, LeastSquaresProblem } from './least-squares.ts';
import type { PackedGroups } from './packed-groups.ts';

const NO_PART = -1;

interface Block {
  readonly parameters: Int32Array;
  readonly lower: Float64Array;
}

export class TwoLevels {
  readonly #problem: LeastSquaresProblem;
  /** The one part that uses each parameter. */
  readonly #ownerOf: Int32Array;
  /** The parameter that stands for each in the coarse problem. */
  readonly #coarseOf: Int32Array;
  readonly #coarseGroups: readonly PackedGroups[];
  #coarseLayout: FrontLayout | undefined;

  /**
   * Each of `kinds` lists parameters of the parts that do much the same. No equation may have two of one kind. They
   * bear only on how fast an iteration converges.
   */
  constructor(problem: LeastSquaresProblem, { firstStep }: FrontLayout, kinds: readonly (readonly number[])[]) {
    this.#problem = problem;
    this.#ownerOf = ownersOf(problem, firstStep);
    this.#coarseOf = this.#ownerOf.map((_, parameter) => parameter);
    for (const kind of kinds) {
      const owned = kind.filter((parameter) => this.#ownerOf[parameter] !== NO_PART);
      for (const parameter of owned) this.#coarseOf[parameter] = owned[0];
    }
    this.#coarseGroups = problem.groups.map((packed) => packed.renumbered(this.#coarseOf));
  }

  /** For the weights that the equations have now. */
  preconditioner(): Preconditioner {
    const coarseOf = this.#coarseOf;
    const steps = this.#problem.steps.map(({ constraints }) => ({
      constraints: constraints.map((constraint) => this.#coarsened(constraint)),
    }));
    const problem = { parameterCount: coarseOf.length, steps, groups: this.#coarseGroups };
    const coarse = factorise(problem, (this.#coarseLayout ??= layOutFront(problem)));
    const blocks = this.#factoriseParts();
    return (residual) => {
      const correction = spread(solveNormal(coarse, gather(residual, coarseOf)), coarseOf);
      for (const block of blocks) addSolution(correction, block, residual);
      return correction;
    };
  }

  #coarsened(constraint: Equation): Equation {
    const parameters = constraint.parameters.map((parameter) => this.#coarseOf[parameter]);
    return { parameters, partials: constraint.partials, misfit: constraint.misfit, weight: constraint.weight };
  }

  #factoriseParts(): Block[] {
    const { steps, groups } = this.#problem;
    const ownerOf = this.#ownerOf;
    const constraints = Map.groupBy(
      steps.flatMap((step) => step.constraints).filter(({ weight }) => weight > 0),
      ({ parameters }) => ownerOf[parameters.find((parameter) => ownerOf[parameter] !== NO_PART) ?? 0],
    );
    const owned = Map.groupBy(ownerOf.keys(), (parameter) => ownerOf[parameter]);
    const rowOf = new Int32Array(ownerOf.length);
    return groups.map((packed, part) => {
      const parameters = Int32Array.from(owned.get(part) ?? []);
      rowOf.fill(-1);
      parameters.forEach((parameter, row) => (rowOf[parameter] = row));
      const front = { rowOf, size: parameters.length };
      const lower = numerics().within(() =>
        numerics()
          .view(assemble(front, [packed], constraints.get(part) ?? []))
          .slice(),
      );
      choleskyInPlace(lower, parameters.length);
      return { parameters, lower };
    });
  }
}

function ownersOf({ steps, groups, partStarts = [] }: LeastSquaresProblem, firstStep: Int32Array): Int32Array {
  const owners = new Int32Array(firstStep.length).fill(NO_PART);
  for (const [part, first] of partStarts.entries()) owners.fill(part, first, partStarts[part + 1]);
  for (const [part, { parameters }] of groups.entries()) disownOthers(owners, parameters, part);
  for (const { parameters } of steps.flatMap(({ constraints }) => constraints)) {
    if (parameters.length < 2) continue;
    const parts = parameters.map((parameter) => owners[parameter]).filter((part) => part !== NO_PART);
    if (parts.some((part) => part !== parts[0])) for (const parameter of parameters) owners[parameter] = NO_PART;
  }
  return owners.map((part, parameter) => (firstStep[parameter] < 0 ? NO_PART : part));
}

function disownOthers(owners: Int32Array, parameters: Int32Array, part: number): void {
  for (let i = 0; i < parameters.length; i++) if (owners[parameters[i]] !== part) owners[parameters[i]] = NO_PART;
}

function gather(fine: Float64Array, coarseOf: Int32Array): Float64Array {
  const coarse = new Float64Array(fine.length);
  for (let i = 0; i < fine.length; i++) coarse[coarseOf[i]] += fine[i];
  return coarse;
}

function spread(coarse: Float64Array, coarseOf: Int32Array): Float64Array {
  const fine = new Float64Array(coarse.length);
  for (let i = 0; i < fine.length; i++) fine[i] = coarse[coarseOf[i]];
  return fine;
}

function addSolution(sums: Float64Array, { parameters, lower }: Block, rightHandSide: Float64Array): void {
  const own = new Float64Array(parameters.length);
  for (let i = 0; i < own.length; i++) own[i] = rightHandSide[parameters[i]];
  solveLower(lower, own.length, own);
  solveUpper(lower, own.length, own);
  for (let i = 0; i < own.length; i++) sums[parameters[i]] += own[i];
}

/** Collects the parameters and equations that the parts of the model contribute. */
import type { Equation, LeastSquaresProblem, LinearForm, Step } from '../algebra/least-squares.ts';
import type { PackedGroups } from '../algebra/packed-groups.ts';

export function single(parameter: number): LinearForm {
  return { parameters: [parameter], partials: [1] };
}

/** There is a step for each solved epoch, and a last one that no observation belongs to. */
export class ProblemBuilder implements LeastSquaresProblem {
  parameterCount = 0;
  readonly steps: readonly Step[];
  readonly partStarts: number[] = [];
  readonly groups: PackedGroups[] = [];

  constructor(epochCount: number) {
    this.steps = Array.from({ length: epochCount + 1 }, () => ({ constraints: [] }));
  }

  /** A copy that can take more constraints. The equations are shared, but for the constraints that `replace` changes. */
  fork(replace: (constraint: Equation) => Equation = (constraint) => constraint): ProblemBuilder {
    const copy = new ProblemBuilder(this.steps.length - 1);
    copy.parameterCount = this.parameterCount;
    copy.groups.push(...this.groups);
    copy.partStarts.push(...this.partStarts);
    this.steps.forEach(({ constraints }, step) => {
      copy.steps[step].constraints.push(...constraints.map(replace));
    });
    return copy;
  }

  /** The parameters from here on are a new part's. */
  beginPart(): void {
    this.partStarts.push(this.parameterCount);
  }

  /** Returns the first of `count` new, consecutive parameters. */
  addParameters(count: number): number {
    this.parameterCount += count;
    return this.parameterCount - count;
  }

  constrain(step: number, { parameters, partials }: LinearForm, value: number, sigma: number): Equation {
    const equation = { parameters, partials, misfit: value, weight: sigma ** -2 };
    this.steps[step].constraints.push(equation);
    return equation;
  }

  /** Keeps a form's parameters in the front together over a step and the next, so that its variance can be had. */
  retain(step: number, form: LinearForm): void {
    this.constrain(step, form, 0, Number.POSITIVE_INFINITY);
    this.constrain(step + 1, form, 0, Number.POSITIVE_INFINITY);
  }
}

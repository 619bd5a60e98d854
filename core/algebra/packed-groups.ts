/**
 * Equations in groups, one after the other in typed arrays. A solve passes over them dozens of times, and as objects
 * each would cost several cache misses on every pass.
 */

type Columns = Omit<PackedGroups, 'renumbered' | 'groupCount' | 'firstTermOfStep'>;

/** The equations of a group share one more unknown, with partial 1, which is never formed: a receiver's clock. */
export class PackedGroups {
  /** Each of these three has one more entry, for the end. */
  readonly firstGroupOfStep: Int32Array;
  readonly firstEquationOfGroup: Int32Array;
  readonly firstTermOfEquation: Int32Array;
  readonly parameters: Int32Array;
  readonly partials: Float64Array;
  /** Observed minus computed. */
  readonly misfits: Float64Array;
  /** All that may change once the problem is laid out. */
  readonly weights: Float64Array;

  constructor(columns: Columns) {
    this.firstGroupOfStep = columns.firstGroupOfStep;
    this.firstEquationOfGroup = columns.firstEquationOfGroup;
    this.firstTermOfEquation = columns.firstTermOfEquation;
    this.parameters = columns.parameters;
    this.partials = columns.partials;
    this.misfits = columns.misfits;
    this.weights = columns.weights;
  }

  /** With these starts, for the caller to fill in. */
  static empty(
    firstGroupOfStep: Int32Array,
    firstEquationOfGroup: Int32Array,
    firstTermOfEquation: Int32Array,
  ): PackedGroups {
    const count = firstTermOfEquation.length - 1;
    return new PackedGroups({
      firstGroupOfStep,
      firstEquationOfGroup,
      firstTermOfEquation,
      parameters: new Int32Array(firstTermOfEquation[count]),
      partials: new Float64Array(firstTermOfEquation[count]),
      misfits: new Float64Array(count),
      weights: new Float64Array(count),
    });
  }

  /** The same equations in other parameters. All else is shared, so its weights follow these. */
  renumbered(numberOf: Int32Array): PackedGroups {
    const parameters = new Int32Array(this.parameters.length);
    for (let term = 0; term < parameters.length; term++) parameters[term] = numberOf[this.parameters[term]];
    return new PackedGroups({ ...(this as Columns), parameters });
  }

  get groupCount(): number {
    return this.firstEquationOfGroup.length - 1;
  }

  /** It has one more entry, for the end. */
  get firstTermOfStep(): Int32Array {
    return this.firstGroupOfStep.map((group) => this.firstTermOfEquation[this.firstEquationOfGroup[group]]);
  }
}

/** One station's observation equations. A group is an epoch and a constellation, which share a receiver clock. */
import type { AffineForm } from '../algebra/least-squares.ts';
import { packForms } from '../algebra/packed-forms.ts';
import { PackedGroups } from '../algebra/packed-groups.ts';
import type { PhaseTable } from '../gnss/phase-table.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import { numerics } from '../kernel/numerics.ts';
import { SYSTEMS } from '../model/constellations.ts';
import { systemIndexOf } from '../model/satellite.ts';

/** A term whose parameter and factor are by epoch. Its partial is that factor times a column of the `PhaseTable`. */
export interface EpochTerm {
  readonly parameters: Int32Array;
  readonly factors: Float64Array;
  readonly partials: Float64Array;
}

/** So many terms for each row of a `PhaseTable`. */
export interface RowTerms {
  readonly count: number;
  readonly parameters: Int32Array;
  readonly partials: Float64Array;
}

export interface EquationTerms {
  readonly byEpoch: readonly EpochTerm[];
  /** By arc: its ambiguity, less its `ambiguityM`. */
  readonly ambiguities: readonly AffineForm[];
  readonly byRow: RowTerms | undefined;
}

const NO_ROW_TERMS: RowTerms = { count: 0, parameters: new Int32Array(0), partials: new Float64Array(0) };

export class PhaseEquations {
  readonly phases: PhaseTable;
  readonly groups: PackedGroups;
  /** By group: its constellation's place in `SYSTEMS`. */
  readonly systems: Int32Array;
  /** By equation, as are the rest: its row in `phases`. */
  readonly rows: Int32Array;
  /** The places of their arcs among the station's. */
  readonly arcPlaces: Int32Array;
  /** Those that `applyWeights` gives them. They start as the rows' trust has them. */
  readonly dueWeights: Float64Array;

  constructor(
    { phases, arcs }: ReducedStation,
    { byEpoch, ambiguities, byRow = NO_ROW_TERMS }: EquationTerms,
    stepCount: number,
  ) {
    const count = arcs.reduce((sum, { first, end }) => sum + end - first, 0);
    const termCount = arcs.reduce(
      (sum, { first, end }, i) => sum + (end - first) * ambiguities[i].parameters.length,
      count * (byEpoch.length + byRow.count),
    );
    const written = {
      firstGroupOfStep: new Int32Array(stepCount + 1),
      firstEquationOfGroup: new Int32Array(stepCount * SYSTEMS.length + 1),
      firstTermOfEquation: new Int32Array(count + 1),
      parameters: new Int32Array(termCount),
      partials: new Float64Array(termCount),
      misfits: new Float64Array(count),
      systems: new Int32Array(stepCount * SYSTEMS.length),
      rows: new Int32Array(count),
      arcPlaces: new Int32Array(count),
    };
    const groupCount = numerics().call('writeEquations', {
      arcs: {
        first: arcs.map(({ first }) => first),
        end: arcs.map(({ end }) => end),
        system: arcs.map(({ satellite }) => systemIndexOf(satellite)),
        aprioriM: arcs.map(({ ambiguityM }, i) => ambiguityM + ambiguities[i].constant),
        forms: packForms(ambiguities),
      },
      epoch: phases.epoch,
      misfitM: phases.misfitM,
      epochTerms: byEpoch,
      rowTerms: byRow,
      systemCount: SYSTEMS.length,
      written,
    });
    this.phases = phases;
    this.systems = written.systems.subarray(0, groupCount);
    this.rows = written.rows;
    this.arcPlaces = written.arcPlaces;
    this.dueWeights = new Float64Array(count);
    numerics().call('weighEquations', { ...phases, rows: this.rows, weights: this.dueWeights });
    const firstEquationOfGroup = written.firstEquationOfGroup.subarray(0, groupCount + 1);
    this.groups = new PackedGroups({ ...written, firstEquationOfGroup, weights: this.dueWeights.slice() });
  }

  applyWeights(): void {
    this.groups.weights.set(this.dueWeights);
  }
}

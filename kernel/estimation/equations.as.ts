/** Writes a station's observation equations, in groups of an epoch and a constellation. A row is one of a `PhaseTable`. */
import { Forms } from '../algebra/groups.as';
import { In, List, Out, zeros } from '../base/arrays.as';

@unmanaged
export class ArcColumns {
  /** Its rows. */
  first: In<i32>;
  end: In<i32>;
  system: In<i32>;
  /** Its ambiguity is this plus its form. */
  aprioriM: In<f64>;
  forms: Forms;
}

/** A term whose parameter and factor depend on the epoch alone. */
@unmanaged
export class EpochTerm {
  parameters: In<i32>;
  factors: In<f64>;
  /** By row. */
  partials: In<f64>;
}

/** The same number of terms for every row, which may be none. */
@unmanaged
export class RowTerms {
  count: i32;
  parameters: In<i32>;
  partials: In<f64>;
}

@unmanaged
export class Written {
  firstGroupOfStep: Out<i32>;
  firstEquationOfGroup: Out<i32>;
  firstTermOfEquation: Out<i32>;
  parameters: Out<i32>;
  partials: Out<f64>;
  misfits: Out<f64>;
  /** By group. */
  systems: Out<i32>;
  /** By equation. */
  rows: Out<i32>;
  arcPlaces: Out<i32>;
}

/** Returns the number of groups. */
function orderEquations(arcs: ArcColumns, epoch: In<i32>, systemCount: i32, written: Written): i32 {
  const stepCount = written.firstGroupOfStep.length - 1;
  const next = zeros<i32>(stepCount * systemCount);
  for (let arc = 0; arc < arcs.first.length; arc++)
    for (let row = arcs.first[arc]; row < arcs.end[arc]; row++) next[epoch[row] * systemCount + arcs.system[arc]] += 1;
  let groupCount = 0;
  for (let step = 0, slot = 0, start = 0; step < stepCount; step++) {
    for (let system = 0; system < systemCount; system++, slot++) {
      const count = next[slot];
      next[slot] = start;
      if (count === 0) continue;
      start += count;
      written.systems[groupCount++] = system;
      written.firstEquationOfGroup[groupCount] = start;
    }
    written.firstGroupOfStep[step + 1] = groupCount;
  }
  for (let arc = 0; arc < arcs.first.length; arc++) {
    for (let row = arcs.first[arc]; row < arcs.end[arc]; row++) {
      const slot = epoch[row] * systemCount + arcs.system[arc];
      written.rows[next[slot]] = row;
      written.arcPlaces[next[slot]] = arc;
      next[slot] += 1;
    }
  }
  return groupCount;
}

/** Returns the number of groups. */
export function writeEquations(
  arcs: ArcColumns,
  epoch: In<i32>,
  misfitM: In<f64>,
  epochTerms: List<EpochTerm>,
  rowTerms: RowTerms,
  systemCount: i32,
  written: Written,
): i32 {
  const groupCount = orderEquations(arcs, epoch, systemCount, written);
  const parameters = written.parameters;
  const partials = written.partials;
  const forms = arcs.forms;
  for (let i = 0, at = 0; i < written.rows.length; i++) {
    const row = written.rows[i];
    const arc = written.arcPlaces[i];
    for (let k = 0; k < epochTerms.length; k++, at++) {
      const term = epochTerms[k];
      parameters[at] = term.parameters[epoch[row]];
      partials[at] = term.factors[epoch[row]] * term.partials[row];
    }
    for (let k = forms.firstTerm[arc]; k < forms.firstTerm[arc + 1]; k++, at++) {
      parameters[at] = forms.parameters[k];
      partials[at] = forms.partials[k];
    }
    for (let k = row * rowTerms.count; k < (row + 1) * rowTerms.count; k++, at++) {
      parameters[at] = rowTerms.parameters[k];
      partials[at] = rowTerms.partials[k];
    }
    written.misfits[i] = misfitM[row] - arcs.aprioriM[arc];
    written.firstTermOfEquation[i + 1] = at;
  }
  return groupCount;
}

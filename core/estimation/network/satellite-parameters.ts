/**
 * What a network estimates of the satellites. A free clock for each satellite and epoch, beside those of the receivers,
 * makes the solution that of double differences with their full correlations (Lindlohr and Wells 1985).
 */
import { cross, unit, type Vector3 } from '../../geodesy/vector.ts';
import type { Arc } from '../../gnss/arcs.ts';
import type { PhaseTable } from '../../gnss/phase-table.ts';
import type { SatelliteState } from '../../gnss/satellite-states.ts';
import { EPOCH_INTERVAL_S } from '../../model/estimator-settings.ts';
import { SATELLITE_ID_LIMIT, type SatelliteId } from '../../model/satellite.ts';
import type { PhaseEquations, RowTerms } from '../phase-equations.ts';
import { ProblemBuilder, single } from '../problem-builder.ts';
import type { ClockShares } from '../reweighting.ts';

/** Only there to give the clocks a datum. */
const CLOCK_PRIOR_SIGMA_M = 30;
/** In each direction; the IGS quotes 2.5 cm for its final orbits and 5 cm for its predictions. */
const ORBIT_SIGMA_M = { observed: 0.02, predicted: 0.05 };
/** A satellite that the network has not seen for this long gets a new orbit correction. */
const PASS_GAP_S = 3600;
/** Of a row: its clock, and then the three of its orbit. */
const TERM_COUNT = 4;

export interface EstimatedClock {
  readonly parameter: number;
  readonly epoch: number;
  readonly state: SatelliteState;
  readonly orbit: OrbitCorrection;
  /** Of the orbit's correction. They turn by microradians between the times at which it sent to different stations. */
  readonly axes: readonly [radial: Vector3, along: Vector3, across: Vector3];
}

/** A constant correction to one satellite's orbit over one pass: radial, along-track and cross-track. */
export interface OrbitCorrection {
  readonly satellite: SatelliteId;
  readonly firstParameter: number;
  readonly firstEpoch: number;
  lastEpoch: number;
  sigmaM: number;
}

export function clockParameterAt({ parameters }: RowTerms, row: number): number {
  return parameters[TERM_COUNT * row];
}

/** The `firstParameter` of its orbit's correction. */
export function orbitParameterAt({ parameters }: RowTerms, row: number): number {
  return parameters[TERM_COUNT * row + 1];
}

function axesOf({ orbit }: SatelliteState): EstimatedClock['axes'] {
  const radial = unit(orbit.positionM);
  const across = unit(cross(radial, orbit.velocityMS));
  return [radial, cross(across, radial), across];
}

/** Adds to each epoch's list the states that no earlier arc had. */
function noteStates({ satellite, phases, first, end }: Arc, isSeen: Uint8Array, byEpoch: SatelliteState[][]): void {
  for (let row = first; row < end; row++) {
    const key = phases.epoch[row] * SATELLITE_ID_LIMIT + satellite;
    if (isSeen[key] === 0) byEpoch[phases.epoch[row]].push(phases.state[row]);
    isSeen[key] = 1;
  }
}

export class SatelliteParameters {
  /** These parameters and their priors alone. Stations are added to a fork of it. */
  readonly problem: ProblemBuilder;
  /** In time order. */
  readonly clocks: EstimatedClock[] = [];
  readonly orbits: OrbitCorrection[] = [];
  /** By epoch and satellite: the place in `clocks`. */
  readonly #clockAt: Int32Array;
  readonly #latestOrbits = new Map<SatelliteId, OrbitCorrection>();
  readonly #terms = new Map<PhaseTable, RowTerms>();

  constructor(epochCount: number, arcs: readonly Arc[]) {
    const builder = (this.problem = new ProblemBuilder(epochCount));
    this.#clockAt = new Int32Array(epochCount * SATELLITE_ID_LIMIT);
    const isSeen = new Uint8Array(this.#clockAt.length);
    const byEpoch = builder.steps.map((): SatelliteState[] => []);
    for (const arc of arcs) noteStates(arc, isSeen, byEpoch);
    byEpoch.forEach((states, epoch) => states.forEach((state) => this.#addClock(epoch, state)));
    for (const { firstEpoch, firstParameter, sigmaM } of this.orbits) {
      for (let axis = 0; axis < 3; axis++) {
        builder.constrain(firstEpoch, single(firstParameter + axis), 0, sigmaM);
        builder.retain(firstEpoch, single(firstParameter + axis));
      }
    }
    for (const arc of arcs) this.#writeTerms(arc);
  }

  #addClock(epoch: number, state: SatelliteState): void {
    const { problem } = this;
    const { satellite } = state;
    const parameter = problem.addParameters(1);
    problem.constrain(epoch, single(parameter), 0, CLOCK_PRIOR_SIGMA_M);
    let orbit = this.#latestOrbits.get(satellite);
    if (!orbit || (epoch - orbit.lastEpoch) * EPOCH_INTERVAL_S > PASS_GAP_S) {
      const firstParameter = problem.addParameters(3);
      orbit = { satellite, firstParameter, firstEpoch: epoch, lastEpoch: epoch, sigmaM: ORBIT_SIGMA_M.observed };
      this.#latestOrbits.set(satellite, orbit);
      this.orbits.push(orbit);
    }
    orbit.lastEpoch = epoch;
    if (state.orbit.predicted) orbit.sigmaM = ORBIT_SIGMA_M.predicted;
    this.#clockAt[epoch * SATELLITE_ID_LIMIT + satellite] = this.clocks.length;
    this.clocks.push({ parameter, epoch, state, orbit, axes: axesOf(state) });
  }

  #writeTerms({ satellite, phases, first, end }: Arc): void {
    const { parameters, partials } = this.termsOf(phases);
    const [x, y, z] = phases.direction;
    for (let row = first; row < end; row++) {
      const { parameter, orbit, axes } = this.clocks[this.#clockAt[phases.epoch[row] * SATELLITE_ID_LIMIT + satellite]];
      parameters[TERM_COUNT * row] = parameter;
      partials[TERM_COUNT * row] = -1;
      for (let axis = 0, at = TERM_COUNT * row + 1; axis < 3; axis++, at++) {
        parameters[at] = orbit.firstParameter + axis;
        partials[at] = x[row] * axes[axis][0] + y[row] * axes[axis][1] + z[row] * axes[axis][2];
      }
    }
  }

  /** They are zero for rows outside the arcs that this was made with. */
  termsOf(phases: PhaseTable): RowTerms {
    if (!this.#terms.has(phases)) {
      const length = TERM_COUNT * phases.epoch.length;
      const terms = { count: TERM_COUNT, parameters: new Int32Array(length), partials: new Float64Array(length) };
      this.#terms.set(phases, terms);
    }
    return this.#terms.get(phases)!;
  }

  /** By row: what the estimated clock and orbit correction together add to the range. */
  rangeCorrectionsM(phases: PhaseTable, values: Float64Array): Float64Array {
    const { parameters, partials } = this.termsOf(phases);
    const sumsM = new Float64Array(phases.epoch.length);
    for (let row = 0, at = 0; row < sumsM.length; row++)
      for (let k = 0; k < TERM_COUNT; k++, at++) sumsM[row] += partials[at] * values[parameters[at]];
    return sumsM;
  }

  /** The share that each observation has in the weight of all that see its satellite's clock. */
  clockShares(stations: readonly PhaseEquations[]): ClockShares {
    const sums = new Float64Array(this.problem.parameterCount);
    for (const equations of stations) addWeights(equations, this.termsOf(equations.phases), sums);
    return (equations) => sharesOf(equations, this.termsOf(equations.phases), sums);
  }
}

function addWeights({ rows, groups: { weights } }: PhaseEquations, terms: RowTerms, sums: Float64Array): void {
  for (let i = 0; i < rows.length; i++) sums[clockParameterAt(terms, rows[i])] += weights[i];
}

function sharesOf({ rows, groups: { weights } }: PhaseEquations, terms: RowTerms, sums: Float64Array): Float64Array {
  const shares = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) shares[i] = weights[i] / sums[clockParameterAt(terms, rows[i])];
  return shares;
}

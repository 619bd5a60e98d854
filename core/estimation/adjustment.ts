/** The robust least-squares adjustment that PPP and the network solution share. */
import { type Factor, type Layout, solveProblem } from '../algebra/factor.ts';
import { RepeatedSolver } from '../algebra/repeated-solver.ts';
import { copyOfFit } from '../gnss/phase-table.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import { splitAtResidualStep } from './arc-splitting.ts';
import type { ProblemBuilder } from './problem-builder.ts';
import { type ClockShares, reassess } from './reweighting.ts';
import type { StationParameters } from './station-parameters.ts';

const MOST_REWEIGHTINGS = 8;
const MOST_ARC_SPLITTINGS = 3;

export interface Model {
  readonly problem: ProblemBuilder;
  readonly stations: readonly StationParameters[];
  /** Under the weights that the equations have. Absent in PPP. */
  readonly satelliteClockShares?: () => ClockShares;
  /** The parameters that do much the same at different stations. Absent in PPP. */
  readonly parameterKinds?: () => number[][];
}

export interface Adjustment<M extends Model = Model> {
  readonly model: M;
  readonly factor: Factor;
  readonly values: Float64Array;
}

/** An adjustment whose weights have settled. */
export interface Reweighted<M extends Model> {
  readonly model: M;
  readonly values: Float64Array;
  /** If not, `values` were iterated, and concluding takes one more factorisation. */
  readonly isFactorised: boolean;
  conclude(): Adjustment<M>;
}

/** An adjustment leaves its weights, residuals and split arcs on a station, so an attempt beside another takes a copy. */
export function workingCopy(station: ReducedStation): ReducedStation {
  const phases = { ...station.phases, ...copyOfFit(station.phases) };
  return { ...station, phases, arcs: station.arcs.map((arc) => ({ ...arc, phases })) };
}

/** For an attempt that replaces the earlier ones. It shares the observations of `station`, and clears their weights. */
export function afresh(station: ReducedStation): ReducedStation {
  station.phases.noiseRatio.fill(1);
  station.phases.trust.fill(1);
  return { ...station };
}

export function adjustAndMendArcs<M extends Model>(build: () => M): Adjustment<M> {
  return reweightAndMendArcs(build).conclude();
}

/** Builds the model again whenever the residuals show that an arc has to be split. */
export function reweightAndMendArcs<M extends Model>(build: () => M): Reweighted<M> {
  let earlier: M | undefined;
  for (let round = 0; ; round++) {
    const model = build();
    if (earlier) resumeZtdSteps(model, earlier);
    else for (const { ztdSteps } of model.stations) ztdSteps.loosen();
    const reweighted = reweight(model, earlier === undefined);
    earlier = model;
    if (round === MOST_ARC_SPLITTINGS) return reweighted;
    let changed = false;
    for (const { station } of model.stations) {
      const arcs = station.arcs.flatMap((arc) => splitAtResidualStep(arc, station.noiseScale));
      if (arcs.length === 0 || (arcs.length === station.arcs.length && arcs.every((arc, i) => arc === station.arcs[i])))
        continue;
      station.arcs = arcs;
      changed = true;
    }
    if (!changed) return reweighted;
  }
}

/** Gives a model the ZTD step weights that an adjustment left on an earlier model of the same stations. */
export function resumeZtdSteps(model: Model, earlier: Model): void {
  for (const [i, { ztdSteps }] of model.stations.entries()) ztdSteps.resume(earlier.stations[i].ztdSteps);
}

/** Iteratively reweighted least squares. Leaves residuals and trust on the observations, and noise on the stations. */
export function adjust<M extends Model>(model: M): Adjustment<M> {
  return reweight(model, false).conclude();
}

function reweight<M extends Model>(model: M, startsLoose: boolean): Reweighted<M> {
  const solver = new RepeatedSolver(model.problem, model.parameterKinds);
  applyWeights(model);
  let values = solver.solveAfresh();
  for (let round = 0; reassessAll(model, values) && round < MOST_REWEIGHTINGS; round++) {
    applyWeights(model);
    // The weights of the loose start are far from any later ones.
    values = startsLoose && round === 0 ? solver.solveAfresh() : solver.solveAgain();
  }
  return { model, values, isFactorised: solver.isFactorised, conclude: () => ({ model, ...solver.factorised() }) };
}

function reassessAll(model: Model, values: Float64Array): boolean {
  const clockShares = model.satelliteClockShares?.();
  return model.stations.map((station) => reassess(station, values, clockShares)).includes(true);
}

/** Least squares with the weights that the equations have. */
export function solveOnce<M extends Model>(model: M, layout: Layout): Adjustment<M> {
  return { model, ...solveProblem(model.problem, layout) };
}

function applyWeights({ stations }: Model): void {
  for (const { equations, ztdSteps } of stations) {
    equations.applyWeights();
    ztdSteps.applyWeights();
  }
}

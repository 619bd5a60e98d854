import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { sampleTimes } from '../../../core/model/sample-times.ts';
import { adjust } from '../../../core/estimation/adjustment.ts';
import { buildNetworkModel } from '../../../core/estimation/network/network-model.ts';
import { reduceStation } from '../../../core/gnss/reduced-station.ts';
import { estimatorSettingsSchema } from '../../../core/model/estimator-settings.ts';
import { CovarianceRequests } from '../../../core/estimation/station-estimates.ts';
import { simulate } from '../../../core/simulation/simulation.ts';
import { groupsAt } from '../../algebra/grouped-equations.ts';
import { rowsOf, withKeptRows } from './kept-rows.ts';

const keysOf = ({ arcs, phases }) =>
  arcs.flatMap((arc) => rowsOf(arc).map((row) => `${phases.epoch[row]} ${arc.satellite}`));

/** Textbook double differences need every satellite in view of every station. */
function inCommonView(stations) {
  const seen = stations.map((station) => new Set(keysOf(station)));
  const isCommon = (satellite, epoch) => seen.every((keys) => keys.has(`${epoch} ${satellite}`));
  return stations.map((station) => withKeptRows(station, isCommon));
}

/** Differences against the first station and the first satellite, weighted by (D Σ Dᵀ)⁻¹, with no clock at all. */
function solveExplicitly({ problem, satellites, stations }, stationCount) {
  const clocks = new Set(satellites.clocks.map(({ parameter }) => parameter));
  const kept = Array.from({ length: problem.parameterCount }, (_, i) => i).filter((i) => !clocks.has(i));
  const rowOf = ({ parameters, partials }) => kept.map((parameter) => partials[parameters.indexOf(parameter)] ?? 0);
  const normal = Matrix.zeros(kept.length, kept.length);
  const right = Matrix.zeros(kept.length, 1);
  const accumulate = (equations, differencing) => {
    const covariance = differencing.mmul(Matrix.diag(equations.map(({ weight }) => 1 / weight)));
    const design = differencing.mmul(new Matrix(equations.map(rowOf)));
    const weighted = design.transpose().mmul(inverse(covariance.mmul(differencing.transpose())));
    normal.add(weighted.mmul(design));
    right.add(weighted.mmul(differencing.mmul(Matrix.columnVector(equations.map(({ misfit }) => misfit)))));
  };
  const againstFirst = (count) =>
    new Matrix(
      Array.from({ length: count - 1 }, (_, i) =>
        Array.from({ length: count }, (_, j) => (j === 0 ? -1 : Number(j === i + 1))),
      ),
    );
  for (const [step, { constraints }] of problem.steps.entries()) {
    const groups = stations.flatMap(({ equations }) =>
      groupsAt(equations.groups, step).map((group) =>
        group.map((each) => ({ ...each, state: equations.phases.state[equations.rows[each.index]] })),
      ),
    );
    for (const each of constraints.filter(({ weight, parameters }) => weight > 0 && !clocks.has(parameters[0]))) {
      accumulate([each], Matrix.eye(1));
    }
    if (groups.length === 0) continue;
    const bySatellite = (a, b) => a.state.satellite - b.state.satellite;
    const equations = groups.flatMap((group) => group.toSorted(bySatellite));
    accumulate(equations, againstFirst(stationCount).kroneckerProduct(againstFirst(groups[0].length)));
  }
  const symmetric = normal.add(normal.transpose()).div(2);
  const covariance = new CholeskyDecomposition(symmetric).solve(Matrix.eye(kept.length));
  const values = covariance.mmul(right);
  return (form) => {
    const row = Matrix.rowVector(rowOf(form));
    return {
      valueM: row.mmul(values).get(0, 0),
      sigmaM: Math.sqrt(row.mmul(covariance).mmul(row.transpose()).get(0, 0)),
    };
  };
}

test('eliminating the clocks equals explicit double differences, to 0.001 mm in ZTD and in its error', () => {
  const simulation = simulate({ stations: 3, hours: 2, predicted: true });
  const request = {
    window: simulation.span,
    sampleTimes: sampleTimes(simulation.settings.start, 120),
    products: simulation.products,
    settings: estimatorSettingsSchema.parse({ systems: ['G'] }),
  };
  const stations = simulation.stations.map((station) => {
    const known = { markerM: station.markerM, hold: true };
    return reduceStation({ code: station.code, observations: simulation.observe(station), known }, request, 'dd');
  });

  const adjustment = adjust(buildNetworkModel(inCommonView(stations), request));
  const explicit = solveExplicitly(adjustment.model, stations.length);

  const forms = adjustment.model.stations.flatMap(({ samples }) => samples.map(({ zenith }) => zenith));
  const requests = new CovarianceRequests(adjustment);
  const variances = forms.map((form) => requests.request(form));
  expect(forms).toHaveLength(3 * 8);
  forms.forEach((form, i) => {
    const valueM = form.parameters.reduce((sum, each, k) => sum + form.partials[k] * adjustment.values[each], 0);
    expect(Math.abs(valueM - explicit(form).valueM)).toBeLessThan(1e-6);
    expect(Math.abs(Math.sqrt(variances[i]()) - explicit(form).sigmaM)).toBeLessThan(1e-6);
  });
});

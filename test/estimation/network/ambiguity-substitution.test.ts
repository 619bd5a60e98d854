import { expect, test } from 'vitest';
import { layOutFront } from '../../../core/algebra/front-layout.ts';
import { evaluate } from '../../../core/algebra/least-squares.ts';
import { sampleTimes } from '../../../core/model/sample-times.ts';
import { adjust, solveOnce } from '../../../core/estimation/adjustment.ts';
import { floatAmbiguities, formOf, prepareFixing } from '../../../core/estimation/network/ambiguity-fixing.ts';
import { buildNetworkModel, withFixedAmbiguities } from '../../../core/estimation/network/network-model.ts';
import { formArc } from '../../../core/gnss/arcs.ts';
import { reduceStation } from '../../../core/gnss/reduced-station.ts';
import { estimatorSettingsSchema } from '../../../core/model/estimator-settings.ts';
import { CovarianceRequests, stationEstimates } from '../../../core/estimation/station-estimates.ts';
import { simulate } from '../../../core/simulation/simulation.ts';

const simulation = simulate({ stations: 7, hours: 3, predicted: true });
const request = {
  window: simulation.span,
  sampleTimes: sampleTimes(simulation.settings.start, 180),
  products: simulation.products,
  settings: estimatorSettingsSchema.parse({ systems: ['G', 'E'] }),
};

function halved(arc) {
  const middle = (arc.first + arc.end) >> 1;
  return [...formArc(arc, arc.first, middle), ...formArc(arc, middle, arc.end)];
}

function solveAndDelays(model) {
  for (const { equations } of model.stations)
    equations.groups.weights.set(Array.from(equations.rows, (row) => equations.phases.sigmaM[row] ** -2));
  const adjustment = solveOnce(model, layOutFront(model.problem));
  return { ...adjustment, ztds: stationEstimates(adjustment).flatMap(({ delays }) => delays.map(({ ztd }) => ztd)) };
}

test.each([
  { name: 'whole arcs, all fixed', isBroken: () => false, isKept: () => true },
  { name: 'broken arcs, some left to float', isBroken: (i) => i % 3 === 0, isKept: (i) => i % 5 !== 0 },
])('substituting equals constraining, to 0.02 mm in ZTD and its error: $name', ({ isBroken, isKept }) => {
  const stations = simulation.stations.map((station, s) => {
    const known = { markerM: station.markerM, hold: true };
    const reduced = reduceStation(
      { code: station.code, observations: simulation.observe(station), known },
      request,
      'dd',
    );
    const arcs = reduced.arcs.flatMap((arc, i) => (isBroken(i + s) && arc.end - arc.first > 16 ? halved(arc) : [arc]));
    return { ...reduced, arcs };
  });
  const float = adjust(buildNetworkModel(stations, request));
  const ambiguities = prepareFixing(floatAmbiguities(stations), float, new CovarianceRequests(float))();
  const fixed = ambiguities.fixed.filter((_, i) => isKept(i));
  const problem = float.model.problem.fork();
  for (const { difference, valueM } of fixed)
    problem.constrain(difference.epoch, formOf(difference, float.model), valueM, 1e-4);

  const constrained = solveAndDelays({ ...float.model, problem });
  const substituted = solveAndDelays(withFixedAmbiguities(float.model, request, fixed));

  expect(fixed.length).toBeGreaterThan(80);
  expect(substituted.factor.layout.size).toBeLessThan(constrained.factor.layout.size - 20);
  for (const { difference, valueM } of fixed) {
    const form = formOf(difference, substituted.model);
    expect(Math.abs(form.constant + evaluate(form, substituted.values) - valueM)).toBeLessThan(1e-4);
  }
  expect(substituted.ztds).toHaveLength(7 * 12);
  substituted.ztds.forEach(({ valueM, sigmaM }, i) => {
    expect(Math.abs(valueM - constrained.ztds[i].valueM)).toBeLessThan(2e-5);
    expect(Math.abs(sigmaM - constrained.ztds[i].sigmaM)).toBeLessThan(2e-5);
  });
});

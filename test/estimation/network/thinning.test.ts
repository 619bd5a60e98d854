import { expect, test } from 'vitest';
import { withKeptRows } from './kept-rows.ts';
import { covariancesOf, factorOf } from '../../../core/algebra/factor.ts';
import { adjust } from '../../../core/estimation/adjustment.ts';
import { prepareFaultTests } from '../../../core/estimation/network/faults.ts';
import { CovarianceRequests, stationEstimates } from '../../../core/estimation/station-estimates.ts';
import { floatAmbiguities, formOf } from '../../../core/estimation/network/ambiguity-fixing.ts';
import { buildNetworkModel } from '../../../core/estimation/network/network-model.ts';
import { thinnedProblem } from '../../../core/estimation/network/thinning.ts';
import { single } from '../../../core/estimation/problem-builder.ts';
import { reducedNetwork } from './reduced-network.ts';

const { stations, request } = reducedNetwork(8, 3);

test('thinned, the errors of double differences, coordinates and orbits are 0.95 to 1.25 times those of all epochs', () => {
  const model = buildNetworkModel(stations, request);
  const vectors = [
    ...model.stations.map(({ coordinates }) => coordinates),
    ...model.satellites.orbits.map(({ firstParameter }) => firstParameter),
  ];
  const pairs = [
    ...floatAmbiguities(stations).candidates.map((difference) => formOf(difference, model)),
    ...vectors.flatMap((first) => [first, first + 1, first + 2].map(single)),
  ].map((form) => [form, form] as const);

  const [all, thinned] = [model.problem, thinnedProblem(model)].map((each) => covariancesOf(factorOf(each), pairs));

  const ratios = thinned.map((variance, i) => Math.sqrt(variance / all[i]));
  expect(ratios.length).toBeGreaterThan(500);
  expect(Math.min(...ratios)).toBeGreaterThan(0.95);
  expect(Math.max(...ratios)).toBeLessThan(1.25);
});

test('a pass that thinning leaves nothing of is no fault', () => {
  const { satellite } = stations[0].arcs.find(({ first, end }) => end - first > 30);
  const shortened = stations.map((station) =>
    withKeptRows(station, (id, epoch) => id !== satellite || epoch === 16 || epoch === 17),
  );
  const { model, values } = adjust(buildNetworkModel(shortened, request));
  const thinned = { model, values, factor: factorOf(thinnedProblem(model)) };
  const culprits = (isThinned) => {
    const requests = new CovarianceRequests(thinned);
    return prepareFaultTests(
      thinned,
      requests,
      isThinned,
    )(stationEstimates(thinned, requests)).map(({ culprit }) => culprit);
  };

  expect(culprits(false)).toEqual([satellite]);
  expect(culprits(true)).toEqual([]);
});

test('a network is not thinned if one station has none of the epochs that are kept', () => {
  const sparse = withKeptRows(stations[0], (_, epoch) => epoch % 3 === 1);

  expect(thinnedProblem(buildNetworkModel(stations.with(0, sparse), request))).toBeUndefined();
});

/** Finds the stations and satellites that a network's adjustment contradicts. */
import { type SatelliteId, satelliteName } from '../../model/satellite.ts';
import { median } from '../../algebra/robust-statistics.ts';
import type { Adjustment } from '../adjustment.ts';
import { NOISIEST_SCALE } from '../assessment.ts';
import { CONTRADICTION_SIGMAS, contradictionNotice, testKnownCoordinates } from '../known-coordinates.ts';
import { testPrior } from '../prior-test.ts';
import type { ReducedStation } from '../../gnss/reduced-station.ts';
import type { Notice } from '../../model/solution.ts';
import { type CovarianceRequests, type StationEstimates, TIME_CORRELATION_FACTOR } from '../station-estimates.ts';
import type { NetworkModel } from './network-model.ts';
import { type OrbitCorrection, orbitParameterAt } from './satellite-parameters.ts';

/** A receiver this many times noisier than the network's median is left out, if it is also above the expected noise. */
const NOISIEST_RATIO = 2.5;
const ORBIT_SIGMAS = 5;
/** A pass is at fault when this share of its observations are outliers. */
const LARGEST_OUTLIER_SHARE = 0.25;
const LEAST_CHECKED = 12;
/**
 * Thinning can leave nothing of a short pass, whose correction still moved a little. Its observations are then taken to
 * have at least this share of the information.
 */
const LEAST_THINNED_SHARE = 0.001;
/** One fault disturbs every test, so only those of the worst one's kind and nearly as severe are believed at once. */
export const BELIEVED_SHARE = 0.8;

export interface Fault {
  readonly culprit: ReducedStation | SatelliteId;
  readonly notice: Notice;
  /** The test's value over its limit. */
  readonly severity: number;
}

/** Asks for the covariances that it needs. Calling the result gives the faults to act on, worst first. */
export function prepareFaultTests(
  { model, values }: Adjustment<NetworkModel>,
  requests: CovarianceRequests,
  isThinned: boolean,
): (stations: readonly StationEstimates[]) => Fault[] {
  const orbits = model.satellites.orbits.map((orbit) => ({
    orbit,
    covariance: requests.requestBlock(orbit.firstParameter),
  }));
  const scale = isThinned ? 1 - LEAST_THINNED_SHARE : 1;
  return (stations) => {
    const usualNoise = median(stations.map(({ parameters }) => parameters.station.noiseScale));
    const tests = [
      ...stations.flatMap(testCoordinates),
      ...stations.map(({ parameters }) => testNoise(parameters.station, usualNoise)),
      ...orbits.map(({ orbit, covariance }) =>
        testOrbit(
          orbit,
          values,
          covariance().map((entry) => scale * entry),
        ),
      ),
      ...testOutliers(model),
    ].sort((a, b) => b.severity - a.severity);
    const [worst] = tests;
    return tests.filter(
      ({ culprit, severity }) =>
        typeof culprit === typeof worst.culprit && severity >= Math.max(1, BELIEVED_SHARE * worst.severity),
    );
  };
}

/** A released station pulls at no other, so it stays in and is flagged by itself. */
function testCoordinates(estimates: StationEstimates): Fault[] {
  const { station } = estimates.parameters;
  if (!station.known || station.isReleased) return [];
  const { offsetM, significance } = testKnownCoordinates(estimates);
  return [
    { culprit: station, notice: contradictionNotice(station, offsetM), severity: significance / CONTRADICTION_SIGMAS },
  ];
}

function testNoise(station: ReducedStation, usualNoise: number): Fault {
  const { noiseScale } = station;
  const message = `its phase residuals are ${(noiseScale / usualNoise).toFixed(1)} times those of the other stations`;
  const limit = Math.max(NOISIEST_RATIO * usualNoise, NOISIEST_SCALE / 2);
  return { culprit: station, notice: { code: 'noisy-receiver', message }, severity: noiseScale / limit };
}

function testOrbit(orbit: OrbitCorrection, values: Float64Array, covarianceM2: number[]): Fault {
  const { satellite, firstParameter: first, sigmaM } = orbit;
  const shiftM = [values[first], values[first + 1], values[first + 2]] as const;
  const { significance } = testPrior(
    { shiftM, covarianceM2, priorSigmaM: sigmaM },
    TIME_CORRELATION_FACTOR,
    2 * sigmaM,
  );
  const message = `${satelliteName(satellite)} is left out: the observations contradict its orbit by ${Math.round(significance)} σ`;
  return { culprit: satellite, notice: { code: 'bad-satellite', message }, severity: significance / ORBIT_SIGMAS };
}

function testOutliers({ satellites, stations }: NetworkModel): Fault[] {
  const [checked, outliers] = [0, 1].map(() => new Int32Array(satellites.problem.parameterCount));
  stations.forEach(({ equations: { phases, rows } }) => {
    const terms = satellites.termsOf(phases);
    for (const row of rows) {
      if (Number.isNaN(phases.standardResidual[row])) continue;
      checked[orbitParameterAt(terms, row)]++;
      if (phases.trust[row] < 0.5) outliers[orbitParameterAt(terms, row)]++;
    }
  });
  return satellites.orbits.flatMap(({ satellite, firstParameter }) => {
    if (checked[firstParameter] < LEAST_CHECKED) return [];
    const share = outliers[firstParameter] / checked[firstParameter];
    const message = `${satelliteName(satellite)} is left out: ${Math.round(100 * share)} % of a pass does not fit its orbit, as after a manoeuvre`;
    return { culprit: satellite, notice: { code: 'bad-satellite', message }, severity: share / LARGEST_OUTLIER_SHARE };
  });
}

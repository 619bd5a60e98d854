/** Reads each station's coordinates and delays, with their covariances, out of an adjustment. */
import { covariancesOf } from '../algebra/factor.ts';
import { type CovariancePair, evaluate, type LinearForm } from '../algebra/least-squares.ts';
import { add, type Vector3 } from '../geodesy/vector.ts';
import type { Adjustment } from './adjustment.ts';
import { single } from './problem-builder.ts';
import type { Estimate, StationSolution, ZtdEstimate } from '../model/solution.ts';
import type { SampleForms, StationParameters } from './station-parameters.ts';

/**
 * The weights take errors as independent from epoch to epoch, but multipath, orbit errors and turbulence last longer.
 * This factor, for coordinates and gradients, and the next were fitted to other solutions; see docs/methods.md.
 */
export const TIME_CORRELATION_FACTOR = 1.3;
/** The real error of a ZTD follows its station's residuals, also where they are smaller than the weights expect. */
const ZTD_ERROR_PER_NOISE_SCALE = 2.2;
/** Errors of the models and products stay, however quiet a receiver is. */
const LEAST_ZTD_ERROR_SCALE = 1;
/**
 * Ocean loading that is not modelled hardly shows in the residuals. It moves the IGS's sites by 12 mm RMS in height,
 * and 0.15 of that goes into the ZTD.
 */
const UNMODELLED_LOADING_SIGMA_M = 0.0018;
/**
 * Nor do the slow errors of real-time orbits and clocks. This is an allowance and no fit: it makes a ZTD that is good
 * to 3 mm on final products good to 5 mm.
 */
const REAL_TIME_SIGMA_M = 0.004;

export interface DelayEstimate extends Pick<SampleForms, 'time' | 'epoch'> {
  readonly ztd: ZtdEstimate;
  readonly gradientNorth: Estimate;
  readonly gradientEast: Estimate;
}

export interface PositionEstimate {
  readonly markerM: Vector3;
  /** 3 × 3, by rows, as the weights give it. */
  readonly markerCovarianceM2: readonly number[];
}

/** Its position is the antenna's last. */
export interface StationEstimates extends PositionEstimate {
  readonly parameters: StationParameters;
  /** Present if the antenna moved. */
  readonly beforeMove?: PositionEstimate;
  /** Turns a standard deviation from the weights into a realistic one. */
  readonly errorScale: number;
  readonly delays: readonly DelayEstimate[];
  readonly previous: StationSolution['previous'];
  /** The same times as `delays`, under other constraints between ZTD knots. */
  readonly variants?: readonly { readonly ztdStepSigmaMm: number; readonly delays: readonly DelayEstimate[] }[];
}

/** Asks for covariances now, and hands them out after one pass over the factor. */
export class CovarianceRequests {
  readonly #pairs: CovariancePair[] = [];
  readonly #adjustment: Adjustment;
  #results: Float64Array | undefined;

  constructor(adjustment: Adjustment) {
    this.#adjustment = adjustment;
  }

  /** Call the result only after every request has been made. */
  request(a: LinearForm, b: LinearForm = a): () => number {
    const index = this.#pairs.push([a, b]) - 1;
    return () => {
      this.#results ??= covariancesOf(this.#adjustment.factor, this.#pairs);
      return this.#results[index];
    };
  }

  /** The 3 × 3 covariance of three consecutive parameters, by rows. */
  requestBlock(first: number): () => number[] {
    const forms = [first, first + 1, first + 2].map(single);
    const entries = forms.flatMap((a) => forms.map((b) => this.request(a, b)));
    return () => entries.map((entry) => entry());
  }
}

/** Pass `requests` to share the pass over the factor with requests already made. */
export function stationEstimates(
  adjustment: Adjustment,
  requests: CovarianceRequests = new CovarianceRequests(adjustment),
): StationEstimates[] {
  const { model, values } = adjustment;
  const requestPosition = ({ station }: StationParameters, x: number): (() => PositionEstimate) => {
    const covariance = requests.requestBlock(x);
    const markerM = add(station.site.markerM, [values[x], values[x + 1], values[x + 2]]);
    return () => ({ markerM, markerCovarianceM2: covariance() });
  };
  const pending = model.stations.map((parameters) => ({
    parameters,
    position: requestPosition(parameters, parameters.lastCoordinates),
    beforeMove: parameters.station.move && requestPosition(parameters, parameters.coordinates),
    variances: parameters.samples.map(({ zenith, north, east }) =>
      [zenith, north, east].map((form) => requests.request(form)),
    ),
  }));
  return pending.map(({ parameters, position, beforeMove, variances }) => {
    const { station, samples, previous, ztdSteps } = parameters;
    const { hydrostaticM, wetM } = station.site.apriori;
    const errorScale = TIME_CORRELATION_FACTOR * Math.max(station.noiseScale, 1);
    const estimate = (form: LinearForm, variance: () => number): Estimate => ({
      valueM: evaluate(form, values),
      sigmaM: errorScale * Math.sqrt(variance()),
    });
    const ztdErrorScale = Math.max(ZTD_ERROR_PER_NOISE_SCALE * station.noiseScale, LEAST_ZTD_ERROR_SCALE);
    const loadingSigmaM = station.site.hasOceanLoading ? 0 : UNMODELLED_LOADING_SIGMA_M;
    // A network estimates the satellites' clocks itself.
    const isRealTime =
      !model.satelliteClockShares && station.arcs.some(({ phases, first }) => phases.state[first].realTime);
    const clockSigmaM = isRealTime ? REAL_TIME_SIGMA_M : 0;
    const ztdEstimate = (form: LinearForm, variance: () => number): ZtdEstimate => {
      const fastChangeM = ztdSteps.fastChangeM(form, values);
      return {
        valueM: hydrostaticM + wetM + evaluate(form, values),
        sigmaM: Math.hypot(ztdErrorScale * Math.sqrt(variance()), loadingSigmaM, clockSigmaM),
        ...(fastChangeM !== 0 && { fastChangeM }),
      };
    };
    return {
      parameters,
      ...position(),
      ...(beforeMove && { beforeMove: beforeMove() }),
      errorScale,
      previous: previous && { time: previous.time, ztdM: hydrostaticM + wetM + evaluate(previous.zenith, values) },
      delays: samples.map(({ time, epoch, zenith, north, east }, i) => ({
        time,
        epoch,
        ztd: ztdEstimate(zenith, variances[i][0]),
        gradientNorth: estimate(north, variances[i][1]),
        gradientEast: estimate(east, variances[i][2]),
      })),
    };
  });
}

/** A station's zenith delay and gradients (Chen and Herring 1997), each piecewise linear and constrained from knot to knot. */
import type { Equation, LinearForm } from '../algebra/least-squares.ts';
import type { PhaseTable } from '../gnss/phase-table.ts';
import type { EpochTerm } from './phase-equations.ts';
import { type ProblemBuilder, single } from './problem-builder.ts';
import { EPOCH_INTERVAL_S, type EstimatorSettings } from '../model/estimator-settings.ts';
import { ZtdSteps } from './ztd-steps.ts';

export const ZTD_KNOT_SPACING_S = 900;
const GRADIENT_KNOT_SPACING_S = 7200;
const ZTD_PRIOR_SIGMA_M = 0.5;
/**
 * A change in ZTD tends to go on. A plain random walk levels off at the window's end, where nothing follows to pull it
 * along, and the next batch then starts with a jump.
 */
const ZTD_STEP_CORRELATION = 0.3;
/**
 * The spread of real gradients. It matters in a small network, where an error common to all zenith delays looks just
 * like gradients that differ from station to station.
 */
const GRADIENT_PRIOR_SIGMA_M = 0.0006;

/** The epochs that a station's parameters have to cover. */
export interface EpochRange {
  /** The time of the window's epoch 0. */
  readonly originS: number;
  readonly first: number;
  readonly last: number;
}

/** How a quantity varies from knot to knot. */
interface KnotProcess {
  readonly spacingS: number;
  readonly priorSigma: number;
  readonly stepSigma: number;
  /** Between one step and the next. It leaves the size of the steps as it is. */
  readonly stepCorrelation: number;
}

class PiecewiseLinear {
  /** The constraints from knot to knot. */
  readonly steps: Equation[] = [];
  readonly #spacingS: number;
  readonly firstKnot: number;
  readonly #intervals: number;
  readonly #firstParameter: number;

  constructor(
    builder: ProblemBuilder,
    range: EpochRange,
    { spacingS, priorSigma, stepSigma, stepCorrelation }: KnotProcess,
  ) {
    const knotBefore = (epoch: number): number => Math.floor((range.originS + epoch * EPOCH_INTERVAL_S) / spacingS);
    // The first-order process whose spread stays at `priorSigma`. The zenith delay is as good as free.
    const persistence = Math.sqrt(Math.max(1 - (stepSigma / priorSigma) ** 2, 0));
    this.#spacingS = spacingS;
    this.firstKnot = knotBefore(range.first);
    this.#intervals = knotBefore(range.last) - this.firstKnot + 1;
    this.#firstParameter = builder.addParameters(this.#intervals + 1);
    builder.constrain(range.first, single(this.#firstParameter), 0, priorSigma);
    for (let interval = 0; interval < this.#intervals; interval++) {
      const step = Math.max(((this.firstKnot + interval) * spacingS - range.originS) / EPOCH_INTERVAL_S, range.first);
      const parameter = this.#firstParameter + interval;
      const change = { parameters: [parameter, parameter + 1], partials: [-persistence, 1] };
      const surprise = {
        parameters: [parameter - 1, parameter, parameter + 1],
        partials: [stepCorrelation * persistence, -persistence - stepCorrelation, 1],
      };
      this.steps.push(
        interval === 0 || stepCorrelation === 0
          ? builder.constrain(step, change, 0, stepSigma)
          : builder.constrain(step, surprise, 0, stepSigma * Math.sqrt(1 - stepCorrelation ** 2)),
      );
    }
  }

  /** For the knot before each epoch and the one after it. `partials` are by row, for the quantity itself. */
  terms({ originS, first, last }: EpochRange, partials: Float64Array): EpochTerm[] {
    const [before, after] = [0, 1].map(() => ({
      parameters: new Int32Array(last + 1),
      factors: new Float64Array(last + 1),
      partials,
    }));
    for (let epoch = first; epoch <= last; epoch++) {
      const place = this.#placeOf(originS + epoch * EPOCH_INTERVAL_S);
      const interval = this.#intervalAt(place);
      before.parameters[epoch] = this.#firstParameter + interval;
      before.factors[epoch] = interval + 1 - place;
      after.parameters[epoch] = this.#firstParameter + interval + 1;
      after.factors[epoch] = place - interval;
    }
    return [before, after];
  }

  /** They are numbered from the start of GPS time. */
  knots(): { knot: number; parameter: number }[] {
    return Array.from({ length: this.#intervals + 1 }, (_, i) => ({
      knot: this.firstKnot + i,
      parameter: this.#firstParameter + i,
    }));
  }

  at(timeS: number): LinearForm {
    const place = this.#placeOf(timeS);
    const interval = this.#intervalAt(place);
    const before = this.#firstParameter + interval;
    return { parameters: [before, before + 1], partials: [interval + 1 - place, place - interval] };
  }

  #placeOf(timeS: number): number {
    return Math.min(Math.max(timeS / this.#spacingS - this.firstKnot, 0), this.#intervals);
  }

  #intervalAt(place: number): number {
    return Math.min(Math.floor(place), this.#intervals - 1);
  }
}

export class TroposphereParameters {
  /** The zenith delay less its a priori value. */
  readonly zenith: PiecewiseLinear;
  readonly ztdSteps: ZtdSteps;
  readonly north: PiecewiseLinear;
  readonly east: PiecewiseLinear;
  readonly #range: EpochRange;

  constructor(builder: ProblemBuilder, range: EpochRange, settings: EstimatorSettings) {
    const gradient = (): PiecewiseLinear =>
      new PiecewiseLinear(builder, range, {
        spacingS: GRADIENT_KNOT_SPACING_S,
        priorSigma: GRADIENT_PRIOR_SIGMA_M,
        stepSigma: settings.gradientStepSigmaMm / 1000,
        stepCorrelation: 0,
      });
    this.zenith = new PiecewiseLinear(builder, range, {
      spacingS: ZTD_KNOT_SPACING_S,
      priorSigma: ZTD_PRIOR_SIGMA_M,
      stepSigma: settings.ztdStepSigmaMm / 1000,
      stepCorrelation: ZTD_STEP_CORRELATION,
    });
    this.ztdSteps = new ZtdSteps(this.zenith.steps, {
      firstEpoch: (this.zenith.firstKnot * ZTD_KNOT_SPACING_S - range.originS) / EPOCH_INTERVAL_S,
      epochsPerStep: ZTD_KNOT_SPACING_S / EPOCH_INTERVAL_S,
    });
    this.north = gradient();
    this.east = gradient();
    this.#range = range;
  }

  terms({ wetMapping, northMapping, eastMapping }: PhaseTable): EpochTerm[] {
    return [
      ...this.zenith.terms(this.#range, wetMapping),
      ...this.north.terms(this.#range, northMapping),
      ...this.east.terms(this.#range, eastMapping),
    ];
  }
}

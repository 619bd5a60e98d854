/** One station's part of an adjustment: coordinates, troposphere and ambiguities, and its observation equations. */
import type { AffineForm, LinearForm } from '../algebra/least-squares.ts';
import { expressionOf, type Substitutes } from '../algebra/substitution.ts';
import { type UtcMillis, utcMillis, utcToGps } from '../geodesy/time.ts';
import { subtract, type Vector3 } from '../geodesy/vector.ts';
import type { Arc } from '../gnss/arcs.ts';
import type { PhaseTable } from '../gnss/phase-table.ts';
import { type EpochTerm, PhaseEquations, type RowTerms } from './phase-equations.ts';
import { type ProblemBuilder, single } from './problem-builder.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import { EPOCH_INTERVAL_S } from '../model/estimator-settings.ts';
import type { SolveRequest } from '../model/solution.ts';
import { type EpochRange, TroposphereParameters, ZTD_KNOT_SPACING_S } from './troposphere-parameters.ts';
import type { ZtdSteps } from './ztd-steps.ts';

/** A sample may lie this long after the last observation: the spacing of 15-minute clocks, but no longer gap. */
const EXTRAPOLATION_REACH_S = 960;
/** Any other sample needs an observation this near, as it has in the middle of such a gap. */
const INTERPOLATION_REACH_S = EXTRAPOLATION_REACH_S / 2;

export const FREE_SIGMA_M = 3;

export interface CoordinatePrior {
  readonly markerM: Vector3;
  readonly sigmaM: number;
}

/** A step in the antenna's position. All three epochs are observed ones. */
export interface AntennaMove {
  /** The first at the new position, most likely. */
  readonly epoch: number;
  /** Between these two it is not sure where the antenna was. */
  readonly lastBefore: number;
  readonly firstAfter: number;
  /** The step in standard deviations. */
  readonly significance: number;
}

/** A station with what earlier attempts have shown of its position. */
export interface PlacedStation extends ReducedStation {
  /** It is solved as two positions, of which only the first has a prior. */
  readonly move?: AntennaMove;
  /** Its known coordinates are in doubt, and are only compared with. */
  readonly isReleased?: boolean;
}

export interface SampleForms {
  readonly time: UtcMillis;
  /** The nearest epoch with observations. */
  readonly epoch: number;
  readonly zenith: LinearForm;
  readonly north: LinearForm;
  readonly east: LinearForm;
}

/** What a network adds to a station's equations. */
export interface NetworkTerms {
  readonly satellites: { termsOf(phases: PhaseTable): RowTerms };
  /** For the ambiguities that are fixed. */
  readonly substitutes: Substitutes;
}

export class StationParameters {
  readonly station: PlacedStation;
  readonly prior: CoordinatePrior;
  /** The first of three: x, y and z of the marker, less the site model's. */
  readonly coordinates: number;
  /** The same after the antenna's move, or `coordinates` if there is none. */
  readonly lastCoordinates: number;
  /** Each less its arc's `ambiguityM`, unless a network has substituted it. */
  readonly ambiguities = new Map<Arc, number>();
  readonly samples: readonly SampleForms[];
  /** The last quarter hour before the first sample time. Undefined without observations near it. */
  readonly previous: Pick<SampleForms, 'time' | 'zenith'> | undefined;
  readonly troposphere: TroposphereParameters;
  /** The constraints between ZTD knots. */
  readonly ztdSteps: ZtdSteps;
  readonly equations: PhaseEquations;

  constructor(
    builder: ProblemBuilder,
    station: PlacedStation,
    prior: CoordinatePrior,
    request: SolveRequest,
    network?: NetworkTerms,
  ) {
    const observed = observedEpochs(station);
    const originS = Math.ceil(request.window.start / EPOCH_INTERVAL_S) * EPOCH_INTERVAL_S;
    const lastStep = builder.steps.length - 2;
    const wanted = reachableSamples(request.sampleTimes, originS, observed, lastStep);
    const epochs = [...observed, ...wanted.map(({ step }) => step)];
    const range: EpochRange = { originS, first: Math.min(...epochs), last: Math.max(...epochs) };
    const troposphere = new TroposphereParameters(builder, range, request.settings);
    this.station = station;
    this.prior = prior;
    const offsetM = subtract(prior.markerM, station.site.markerM);
    this.coordinates = addPosition(builder, range.first, offsetM, prior.sigmaM);
    this.lastCoordinates = station.move
      ? addPosition(builder, station.move.epoch, offsetM, FREE_SIGMA_M)
      : this.coordinates;
    this.samples = wanted.map(({ time, timeS, step, epoch }) => {
      const [zenith, north, east] = [
        troposphere.zenith.at(timeS),
        troposphere.north.at(timeS),
        troposphere.east.at(timeS),
      ];
      for (const form of [zenith, north, east]) builder.retain(step, form);
      return { time, epoch, zenith, north, east };
    });
    const previous = reachableSamples(quarterHourBefore(request.sampleTimes), originS, observed, lastStep).at(0);
    this.previous = previous && { time: previous.time, zenith: troposphere.zenith.at(previous.timeS) };
    this.troposphere = troposphere;
    this.ztdSteps = troposphere.ztdSteps;
    const terms = {
      byEpoch: [...this.#positionTerms(range), ...troposphere.terms(station.phases)],
      ambiguities: station.arcs.map((arc) => this.#addAmbiguity(builder, arc, network?.substitutes)),
      byRow: network?.satellites.termsOf(station.phases),
    };
    this.equations = new PhaseEquations(station, terms, builder.steps.length);
    builder.groups.push(this.equations.groups);
  }

  #addAmbiguity(builder: ProblemBuilder, arc: Arc, substitutes: Substitutes | undefined): AffineForm {
    const ambiguity = builder.addParameters(1);
    this.ambiguities.set(arc, ambiguity);
    const form = expressionOf(ambiguity, substitutes);
    builder.constrain(arc.firstEpoch, form, -form.constant, arc.ambiguitySigmaM);
    builder.constrain(arc.lastEpoch, form, 0, Number.POSITIVE_INFINITY);
    return form;
  }

  #positionTerms({ last }: EpochRange): EpochTerm[] {
    const { phases, move } = this.station;
    const factors = new Float64Array(last + 1).fill(-1);
    return phases.direction.map((partials, axis) => {
      const parameters = new Int32Array(last + 1).fill(this.coordinates + axis);
      return { parameters: parameters.fill(this.lastCoordinates + axis, move?.epoch), factors, partials };
    });
  }
}

function addPosition(builder: ProblemBuilder, epoch: number, offsetM: Vector3, sigmaM: number): number {
  const first = builder.addParameters(3);
  for (const [axis, valueM] of offsetM.entries()) {
    builder.constrain(epoch, single(first + axis), valueM, sigmaM);
    builder.retain(epoch, single(first + axis));
  }
  return first;
}

/** In order. */
export function observedEpochs({ arcs, phases }: ReducedStation): number[] {
  const isObserved = new Uint8Array(1 + arcs.reduce((last, { lastEpoch }) => Math.max(last, lastEpoch), 0));
  for (const { first, end, firstEpoch, lastEpoch } of arcs) {
    if (end - first === lastEpoch - firstEpoch + 1) isObserved.fill(1, firstEpoch, lastEpoch + 1);
    else for (let row = first; row < end; row++) isObserved[phases.epoch[row]] = 1;
  }
  return [...isObserved.keys()].filter((epoch) => isObserved[epoch] === 1);
}

/** One time, or none if `times` is empty. */
function quarterHourBefore(times: readonly UtcMillis[]): UtcMillis[] {
  const spacingMs = 1000 * ZTD_KNOT_SPACING_S;
  return times.length === 0 ? [] : [utcMillis((Math.ceil(Math.min(...times) / spacingMs) - 1) * spacingMs)];
}

/** The earlier of two that are as near. */
function nearest(sorted: readonly number[], place: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle + 1] - place < place - sorted[middle]) low = middle + 1;
    else high = middle;
  }
  return sorted[low];
}

function reachableSamples(
  sampleTimes: readonly UtcMillis[],
  originS: number,
  observed: readonly number[],
  lastStep: number,
): { time: UtcMillis; timeS: number; step: number; epoch: number }[] {
  return sampleTimes.flatMap((time) => {
    const timeS = utcToGps(time);
    const place = (timeS - originS) / EPOCH_INTERVAL_S;
    const epoch = nearest(observed, place);
    const reachS = place > observed.at(-1)! ? EXTRAPOLATION_REACH_S : INTERPOLATION_REACH_S;
    if (Math.abs(epoch - place) * EPOCH_INTERVAL_S > reachS) return [];
    return [{ time, timeS, step: Math.min(Math.max(Math.floor(place), 0), lastStep), epoch }];
  });
}

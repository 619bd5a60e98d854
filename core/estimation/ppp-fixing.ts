/** Integer ambiguities in PPP. They are found on the float solution's factor, so only holding them needs another. */
import { ConditionalEstimates } from '../algebra/conditioning.ts';
import { type Equation, evaluate } from '../algebra/least-squares.ts';
import { solvedEpochs } from '../gnss/coverage.ts';
import { copyOfFit, restoreFit } from '../gnss/phase-table.ts';
import { systemOf } from '../model/satellite.ts';
import type { FixedCounts, SolveRequest } from '../model/solution.ts';
import { type Adjustment, adjust, resumeZtdSteps } from './adjustment.ts';
import {
  bootstrap,
  type Candidate,
  candidatesAmong,
  type FixedDifference,
  type FloatAmbiguities,
} from './bootstrapping.ts';
import { misfits, NARROW_LANE } from './integer-rules.ts';
import { satelliteDifferences, type StationArc } from './ppp-ambiguities.ts';
import { ProblemBuilder } from './problem-builder.ts';
import { StationParameters } from './station-parameters.ts';
import { countIndependent, tiedSets } from './ties.ts';

const MOST_ATTEMPTS = 3;
/** Float ambiguities take up some of the errors, so right integers raise the residuals too, but not by this factor. */
const LARGEST_NOISE_GROWTH = 1.6;

export interface FixedPpp {
  /** The float one itself if nothing could be fixed. */
  readonly adjustment: Adjustment;
  /** Undefined if the clocks come with no biases for this station's signals. */
  readonly ambiguities?: FixedCounts;
}

/** The observations are left with the weights and residuals of the adjustment that is returned. */
export function fixPpp(float: Adjustment, request: SolveRequest): FixedPpp {
  const { station } = float.model.stations[0];
  const differences = request.settings.fixAmbiguities ? satelliteDifferences(station, request) : [];
  if (differences.length === 0) return { adjustment: float };
  const counted = (adjustment: Adjustment, fixed: readonly FixedDifference[]): FixedPpp => ({
    adjustment,
    ambiguities: countIndependent(differences, fixed, ({ arc }) => systemOf(arc.satellite)),
  });

  const floatFit = copyOfFit(station.phases);
  let candidates = candidatesAmong(differences);
  const floats = floatAmbiguities(float, candidates);
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const fixed = bootstrap(candidates, floats);
    if (fixed.length === 0) break;
    const { adjustment, holds } = adjustWithFixed(float, fixed, request);
    const held = adjustment.model.stations[0].station;
    const yieldedM = (hold: Equation): number => evaluate(hold, adjustment.values) - hold.misfit;
    const released = new Set(arcsOf(fixed).filter((arc) => misfits(held.arcs[arc.index], yieldedM(holds.get(arc)!))));
    const isNoisier = held.noiseScale > LARGEST_NOISE_GROWTH * station.noiseScale;
    if (released.size === 0 && !isNoisier) return counted(adjustment, fixed);
    restoreFit(station.phases, floatFit);
    if (released.size === 0) break;
    candidates = candidates.filter(({ reference, other }) => !released.has(reference) && !released.has(other));
  }
  return counted(float, []);
}

function arcsOf(differences: readonly Candidate[]): StationArc[] {
  return [...new Set(differences.flatMap(({ reference, other }) => [reference, other]))];
}

function floatAmbiguities({ model, factor, values }: Adjustment, candidates: readonly Candidate[]): FloatAmbiguities {
  const { station, ambiguities } = model.stations[0];
  const arcs = arcsOf(candidates);
  const parameters = arcs.map(({ arc }) => ambiguities.get(arc)!);
  return {
    estimates: new ConditionalEstimates(factor, values, parameters),
    placeOf: new Map(arcs.map((arc, place) => [arc, place])),
    varianceScale: Math.max(station.noiseScale, 1) ** 2,
  };
}

/**
 * Starts from the float solution's weights. An ambiguity parameter also holds the errors
 * that last through its arc: of the bias, the orbit, the antennas and the air in that direction. No second station
 * cancels them here, so each arc is held to its integer only as tightly as the rounding trusted it, and tied arcs share
 * one more unknown, the receiver's bias.
 */
function adjustWithFixed(
  float: Adjustment,
  fixed: readonly FixedDifference[],
  request: SolveRequest,
): { adjustment: Adjustment; holds: Map<StationArc, Equation> } {
  const { station, prior } = float.model.stations[0];
  const problem = new ProblemBuilder(solvedEpochs(request.window).length);
  const copy = new StationParameters(problem, { ...station }, prior, request);
  const holds = new Map<StationArc, Equation>();
  for (const set of tiedSets(fixed.map((difference) => ({ difference, valueM: difference.valueM })))) {
    const receiver = problem.addParameters(1);
    for (const [member, valueM] of set) {
      const arc = copy.station.arcs[member.index];
      const form = { parameters: [copy.ambiguities.get(arc)!, receiver], partials: [1, -1] };
      const sigmaM = NARROW_LANE.biasCycles * arc.carriers.narrowLaneM;
      holds.set(member, problem.constrain(arc.firstEpoch, form, valueM, sigmaM));
    }
  }
  const model = { problem, stations: [copy] };
  resumeZtdSteps(model, float.model);
  return { adjustment: adjust(model), holds };
}

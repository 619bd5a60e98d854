/** Phase observations less their model, grouped into arcs that share one ambiguity. */
import { CONSTELLATIONS } from '../model/constellations.ts';
import { type SatelliteId, systemOf } from '../model/satellite.ts';
import type { PhaseTable } from './phase-table.ts';
import type { Carriers } from './signals.ts';
import { median } from '../algebra/robust-statistics.ts';

const CODE_TO_PHASE_SIGMA = 200;
/** A satellite clock walks at random from its tabulated value: an Allan deviation of 1e-12 at 30 s is 9 mm by then. */
const CLOCK_WANDER_M2_S = 0.009 ** 2 / 30;

export interface Arc {
  readonly satellite: SatelliteId;
  readonly carriers: Carriers;
  readonly phases: PhaseTable;
  /** Its rows, of which there are at least two. */
  readonly first: number;
  readonly end: number;
  readonly firstEpoch: number;
  readonly lastEpoch: number;
  /** Σ 1/σ² over its rows. */
  readonly weight: number;
  /** The ionosphere-free ambiguity as the code gives it. */
  readonly ambiguityM: number;
  readonly ambiguitySigmaM: number;
  /** The part of that which no length of arc averages out. */
  readonly codeBiasSigmaM: number;
}

/** How far the phase of this pair may wander from the clocks, for a satellite of this ANTEX type. */
export function driftSigmaM({ bands: [, { drift }] }: Carriers, satelliteType: string): number {
  return drift && satelliteType.startsWith(drift.block) ? drift.sigmaM : 0;
}

/** `shiftS` is the time from the solved epoch, at which the satellite's clock is known, to the observation. */
export function phaseSigmaM(satellite: SatelliteId, sinElevation: number, shiftS = 0): number {
  const lowM = 0.004 / sinElevation;
  const varianceM2 = 0.005 * 0.005 + lowM * lowM + CLOCK_WANDER_M2_S * Math.abs(shiftS);
  return CONSTELLATIONS[systemOf(satellite)].phaseSigmaFactor * Math.sqrt(varianceM2);
}

/**
 * An arc, or none if the observations are too few to say anything.
 *
 * Phase minus code holds the ambiguity and nothing else of the model, and the code is so much noisier that this
 * difference is as good as independent of the phase. So the code enters the adjustment once an arc, as a prior on the
 * ambiguity, with the arc's code bias eliminated into that prior's variance.
 */
export function formArc(
  { satellite, carriers, phases, codeBiasSigmaM }: Pick<Arc, 'satellite' | 'carriers' | 'phases' | 'codeBiasSigmaM'>,
  first: number,
  end: number,
): Arc[] {
  if (end - first < 2) return [];
  const weight = weightOf(phases.sigmaM, first, end);
  return [
    {
      satellite,
      carriers,
      phases,
      first,
      end,
      firstEpoch: phases.epoch[first],
      lastEpoch: phases.epoch[end - 1],
      weight,
      ambiguityM: median(phases.phaseMinusCodeM.subarray(first, end)),
      ambiguitySigmaM: Math.sqrt(CODE_TO_PHASE_SIGMA ** 2 / weight + codeBiasSigmaM ** 2),
      codeBiasSigmaM,
    },
  ];
}

function weightOf(sigmaM: Float64Array, first: number, end: number): number {
  let weight = 0;
  for (let row = first; row < end; row++) weight += 1 / (sigmaM[row] * sigmaM[row]);
  return weight;
}

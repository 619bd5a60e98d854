/** Takes the model off a station's screened phases, and joins what is left into arcs. */
import { numerics } from '../kernel/numerics.ts';
import { gradientMapping } from '../meteorology/mapping.ts';
import { EPOCH_INTERVAL_S } from '../model/estimator-settings.ts';
import type { ObservationSeries } from '../model/observations.ts';
import { SATELLITE_ID_LIMIT } from '../model/satellite.ts';
import { type Arc, driftSigmaM, formArc, phaseSigmaM } from './arcs.ts';
import { isInterrupted } from './continuity.ts';
import type { CorrectedCode } from './corrected-code.ts';
import { isGeostationary } from './geostationary.ts';
import { phaseBiasesAt } from './phase-bias-terms.ts';
import { emptyPhaseTable, type PhaseTable } from './phase-table.ts';
import type { ModelledRanges } from './range-model.ts';
import type { SatelliteStates } from './satellite-states.ts';
import type { ScreenedSeries } from './screening.ts';
import type { EpochTroposphere } from './site-troposphere.ts';
import type { StationEpoch, StationRanges } from './station-epochs.ts';
import type { TrackedSatellite } from './tracked-satellites.ts';

export interface Reception extends StationEpoch {
  readonly clockM: number;
  readonly troposphere: EpochTroposphere;
}

export interface Reduction {
  readonly series: ObservationSeries;
  readonly screened: ScreenedSeries;
  readonly code: CorrectedCode;
  readonly skies: readonly SatelliteStates[];
  readonly ranges: StationRanges;
  /** These two are by range. */
  readonly isSound: Uint8Array;
  readonly modelled: ModelledRanges;
  readonly method: 'ppp' | 'dd';
  readonly leastSinElevation: number;
}

/** One satellite's rows so far. */
interface Track {
  readonly tracked: TrackedSatellite;
  /** The first of each arc. */
  readonly starts: number[];
  end: number;
  /** The rest is of the latest. */
  pass: number;
  windUpCycles: number;
}

/** `receptions` are in time order, which is also the order of the records and the states in memory. */
export function formArcs(
  satellites: readonly TrackedSatellite[],
  receptions: readonly Reception[],
  reduction: Reduction,
): { phases: PhaseTable; arcs: Arc[] } {
  const { series, screened, code, skies, ranges, method } = reduction;
  const counts = new Int32Array(SATELLITE_ID_LIMIT);
  ranges.states.forEach(({ satellite }) => counts[satellite]++);
  const tracks = Array.from<Track>({ length: SATELLITE_ID_LIMIT });
  let rowCount = 0;
  for (const tracked of satellites) {
    tracks[tracked.satellite] = { tracked, starts: [], end: rowCount, pass: 0, windUpCycles: Number.NaN };
    rowCount += counts[tracked.satellite];
  }
  const phases = emptyPhaseTable(rowCount);
  const records = new Int32Array(rowCount).fill(-1);
  receptions.forEach((reception) => {
    for (let range = reception.first; range < reception.end; range++)
      extend(tracks[ranges.states[range].satellite], range, reception, reduction, phases, records);
  });
  if (method === 'dd' || receptions.some(({ index }) => phaseBiasesAt(skies[index]))) {
    numerics().call('averageWideLanes', {
      ...series,
      screened,
      corrections: code.wideLaneCorrections(satellites),
      satelliteLimit: SATELLITE_ID_LIMIT,
      centres: records,
      reachS: EPOCH_INTERVAL_S / 2,
      means: phases.wideLaneCycles,
    });
  }
  const arcs = satellites.flatMap(({ satellite, carriers, firstRecord }) => {
    const { starts, end } = tracks[satellite];
    const signal = { satellite, carriers, phases, codeBiasSigmaM: code.biasSigmaM(firstRecord, carriers) };
    return starts.flatMap((first, i) => formArc(signal, first, starts[i + 1] ?? end));
  });
  return { phases, arcs };
}

function extend(
  track: Track,
  range: number,
  reception: Reception,
  reduction: Reduction,
  phases: PhaseTable,
  records: Int32Array,
): void {
  const { screened, skies, ranges, isSound, modelled, method, leastSinElevation } = reduction;
  const state = ranges.states[range];
  const record = ranges.record[range];
  if (isSound[range] === 0 || modelled.up[range] < leastSinElevation) return;
  if (!state.attitude.known || (method === 'ppp' && !state.clock.precise) || isGeostationary(state.orbit)) return;

  const pass = screened.passOf[record];
  const last = track.end - 1;
  const goesOn =
    track.pass === pass &&
    !isInterrupted(phases.epoch[last], phases.state[last], reception.index, state, skies, method === 'ppp');
  if (!goesOn) track.starts.push(track.end);
  const windUpCycles = modelled.windUpCycles[range];
  track.windUpCycles = windUpCycles + (goesOn ? Math.round(track.windUpCycles - windUpCycles) : 0);
  track.pass = pass;
  writeRow(phases, track, range, reception, reduction);
  records[track.end++] = record;
}

function writeRow(
  phases: PhaseTable,
  { tracked: { satellite, carriers }, end: row, windUpCycles }: Track,
  range: number,
  reception: Reception,
  { series, screened, code, ranges, modelled }: Reduction,
): void {
  const state = ranges.states[range];
  const record = ranges.record[range];
  const east = modelled.east[range];
  const north = modelled.north[range];
  const up = modelled.up[range];
  const phaseM =
    carriers.ionosphereFree1 * carriers.wavelength1M * series.phase1Cycles[record] +
    carriers.ionosphereFree2 * carriers.wavelength2M * series.phase2Cycles[record] +
    screened.phaseShiftM[reception.seriesEpoch] -
    carriers.narrowLaneM * windUpCycles;
  const { mapping, hydrostaticM, wetM } = reception.troposphere;
  const wetMapping = mapping.wet(up);
  const delayM = hydrostaticM * mapping.hydrostatic(up) + wetM * wetMapping;
  const perLevel = gradientMapping(up) / Math.max(Math.sqrt(east * east + north * north), 1e-9);
  const driftM = driftSigmaM(carriers, state.pattern.model.type);
  const sigmaM = phaseSigmaM(satellite, up, reception.shiftS);
  phases.epoch[row] = reception.index;
  phases.state[row] = state;
  phases.direction[0][row] = modelled.x[range];
  phases.direction[1][row] = modelled.y[range];
  phases.direction[2][row] = modelled.z[range];
  phases.east[row] = east;
  phases.north[row] = north;
  phases.up[row] = up;
  phases.aprioriDelayM[row] = delayM;
  phases.wetMapping[row] = wetMapping;
  phases.northMapping[row] = perLevel * north;
  phases.eastMapping[row] = perLevel * east;
  phases.misfitM[row] = phaseM - modelled.rangeM[range] - delayM - reception.clockM;
  phases.phaseMinusCodeM[row] = phaseM - ranges.codeM[range];
  phases.codeCorrectionCycles[row] = code.wideLaneCorrectionCycles(record, carriers);
  phases.attributes[row] = series.attributes[record];
  phases.sigmaM[row] = Math.sqrt(sigmaM * sigmaM + driftM * driftM);
  phases.drifts[row] = Number(driftM > 0);
}

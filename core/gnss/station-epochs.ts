/** Which of a receiver's epochs stands for each solved epoch, and where the satellites were then. */
import type { ObservationSeries } from '../model/observations.ts';
import { systemIndexOf } from '../model/satellite.ts';
import type { CorrectedCode } from './corrected-code.ts';
import { pairAt } from './observation-series.ts';
import { stateNumbers } from './range-model.ts';
import type { SatelliteState, SatelliteStates } from './satellite-states.ts';
import { carriersBySatellite, type TrackedSatellite } from './tracked-satellites.ts';

/** Up to here the range model carries a satellite along from its state, well within a millimetre. */
const NEAR_TAG_S = 1.5;
/** Half a minute and a drifting tag. Satellite clocks wander by a centimetre or two in that time. */
export const FURTHEST_TAG_S = 31;

/** One of the receiver's epochs that is solved. */
export interface StationEpoch {
  /** Its place among the window's solved epochs. */
  readonly index: number;
  readonly seriesEpoch: number;
  /** The time of the states less that of the solved epoch. */
  readonly shiftS: number;
  /** The time tag less the time of the states. */
  readonly tagOffsetS: number;
  /** Its ranges. */
  readonly first: number;
  readonly end: number;
}

/** A range is a record of a solved epoch whose satellite has a state. All but `epochs` are by range. */
export interface StationRanges {
  readonly epochs: readonly StationEpoch[];
  readonly states: readonly SatelliteState[];
  readonly stateNumbers: Float64Array;
  /** The constellation's place in `SYSTEMS`. */
  readonly system: readonly number[];
  /** In the observation series. */
  readonly record: readonly number[];
  readonly codeM: readonly number[];
}

/** A receiver that logs on the grid and misses a solved epoch has no stand-in for it, as that would be less exact. */
export function pickEpochs(
  series: ObservationSeries,
  intervalS: number,
  satellites: readonly TrackedSatellite[],
  skies: readonly SatelliteStates[],
  code: CorrectedCode,
): StationRanges {
  const tracked = carriersBySatellite(satellites);
  const { epochs, firstRecord } = series;
  const reachS = Math.min(intervalS / 2 + 1, FURTHEST_TAG_S);
  let at = 0;
  const ranges = {
    states: [] as SatelliteState[],
    system: [] as number[],
    record: [] as number[],
    codeM: [] as number[],
  };
  const picked = skies.flatMap((sky, index) => {
    while (at + 1 < epochs.length && Math.abs(epochs[at + 1] - sky.time) < Math.abs(epochs[at] - sky.time)) at++;
    const offsetS = epochs[at] - sky.time;
    if (Math.abs(offsetS) > reachS) return [];
    const shiftS = Math.abs(offsetS) > NEAR_TAG_S ? Math.round(offsetS) : 0;
    const stateOf = sky.shiftedBy(shiftS);
    const first = ranges.states.length;
    for (let record = firstRecord[at]; record < firstRecord[at + 1]; record++) {
      const satellite = series.satellite[record];
      const carriers = tracked[satellite];
      if (carriers?.pair !== pairAt(series, record)) continue;
      const state = stateOf(satellite);
      if (!state) continue;
      ranges.states.push(state);
      ranges.system.push(systemIndexOf(satellite));
      ranges.record.push(record);
      ranges.codeM.push(code.ionosphereFreeM(record, carriers));
    }
    const end = ranges.states.length;
    if (end - first >= 2) return [{ index, seriesEpoch: at, shiftS, tagOffsetS: offsetS - shiftS, first, end }];
    for (const column of Object.values(ranges)) column.length = first;
    return [];
  });
  return { ...ranges, epochs: picked, stateNumbers: stateNumbers(ranges.states) };
}

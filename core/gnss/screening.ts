/** Passes free of cycle slips, found at the full data rate by kernel/gnss/screening.as.ts. */
import { numerics } from '../kernel/numerics.ts';
import type { ObservationSeries } from '../model/observations.ts';
import { withPairColumn } from './observation-series.ts';
import { carrierColumns, type TrackedSatellite } from './tracked-satellites.ts';

export interface ScreenedSeries {
  /** The usual spacing of the epochs. */
  readonly intervalS: number;
  /** By record: a number for its pass, which is odd if that began at a cycle slip. 0 for a satellite that is not used. */
  readonly passOf: Int32Array;
  /** By record: the Melbourne–Wübbena combination, or NaN where it is an outlier. */
  readonly wideLaneCycles: Float64Array;
  /** By epoch: add it to both phases to make them follow the code through millisecond clock jumps. */
  readonly phaseShiftM: Float64Array;
}

export function screen(series: ObservationSeries, satellites: readonly TrackedSatellite[]): ScreenedSeries {
  const found = {
    passOf: new Int32Array(series.satellite.length),
    wideLaneCycles: new Float64Array(series.satellite.length),
    phaseShiftM: new Float64Array(series.epochs.length),
  };
  const given = { series: withPairColumn(series), carriers: carrierColumns(satellites) };
  return { intervalS: numerics().call('screenSeries', { ...given, ...found }), ...found };
}

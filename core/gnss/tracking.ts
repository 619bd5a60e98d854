/** How well a receiver tracked: figures that show equipment faults, from every record at the full data rate. */
import type { GpsSpan } from '../geodesy/time.ts';
import { numerics } from '../kernel/numerics.ts';
import type { ObservationSeries } from '../model/observations.ts';
import type { Tracking } from '../model/tracking.ts';
import { firstEpochFrom, withPairColumn } from './observation-series.ts';
import type { ScreenedSeries } from './screening.ts';
import { carrierColumns, type TrackedSatellite } from './tracked-satellites.ts';

/** `series` ends with the period, and may begin before it. */
export function trackingOver(
  period: GpsSpan,
  series: ObservationSeries,
  satellites: readonly TrackedSatellite[],
  screened: ScreenedSeries,
): Tracking {
  const firstEpoch = firstEpochFrom(series.epochs, period.start);
  const epochCount = series.epochs.length - firstEpoch;
  const figures = new Float64Array(6);
  const given = { ...series, series: withPairColumn(series), carriers: carrierColumns(satellites), screened };
  numerics().call('tallyTracking', { ...given, firstEpoch, figures });
  const [recordCount, slips, ...means] = figures;
  const [multipath1M, multipath2M, strength1DbHz, strength2DbHz] = means.map((mean) => (mean >= 0 ? mean : undefined));
  return {
    completeness: Math.min((epochCount * screened.intervalS) / Math.max(period.end - period.start, 1), 1),
    slips,
    multipath1M,
    multipath2M,
    strength1DbHz,
    strength2DbHz,
    satelliteCount: recordCount / Math.max(epochCount, 1),
  };
}

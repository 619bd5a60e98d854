/** Satellite clocks at one time, all from one product, so that they share a reference. */
import type { GpsSeconds } from '../geodesy/time.ts';
import { epochAtOrBefore } from './orbit-interpolation.ts';
import { CLOCK_EVENT, CLOCK_PREDICTED, type ClockTable, type OrbitTable } from '../model/products.ts';
import type { SatelliteId } from '../model/satellite.ts';

export interface SatelliteClock {
  readonly offsetS: number;
  /** Observed and tabulated at this very time. Any other value is only good for finding the receiver's clock. */
  readonly precise: boolean;
  /** The product marks a jump since its previous value. */
  readonly jumped: boolean;
}

/** The clock file that spans `time`, preferably from the producer of the orbits. */
export function clockTableAt(
  tables: readonly ClockTable[],
  orbits: OrbitTable,
  time: GpsSeconds,
): ClockTable | undefined {
  const cost = (table: ClockTable): number =>
    (table.agency.slice(0, 3) === orbits.agency.slice(0, 3) ? 0 : 2) + (time === table.epochs.at(-1) ? 1 : 0);
  return tables
    .filter(({ epochs }) => epochs[0] <= time && time <= epochs.at(-1)!)
    .sort((a, b) => cost(a) - cost(b))[0];
}

/**
 * From the clock file if there is one, and otherwise from the SP3. Undefined if neither has any value. `index` is the
 * same for every satellite.
 */
export function satelliteClock(
  satellite: SatelliteId,
  time: GpsSeconds,
  orbits: OrbitTable,
  clocks: ClockTable | undefined,
  index = epochAtOrBefore((clocks ?? orbits).epochs, time),
): SatelliteClock | undefined {
  const orbit = orbits.satellites.get(satellite);
  const clock = clocks?.satellites.get(satellite);
  const { epochs } = clocks ?? orbits;
  const offsetS = (clocks ? clock : orbit)?.clocksS[index] ?? Number.NaN;
  if (epochs[index] === time && !Number.isNaN(offsetS)) {
    if (clocks) return { offsetS, precise: true, jumped: clock?.breaks?.[index] === 1 };
    const flags = orbit?.flags[index] ?? 0;
    return { offsetS, precise: !(flags & CLOCK_PREDICTED), jumped: (flags & CLOCK_EVENT) !== 0 };
  }
  const roughS =
    (clock && alongLine(epochs, clock.clocksS, time)) ?? (orbit && alongLine(orbits.epochs, orbit.clocksS, time));
  return roughS === undefined ? undefined : { offsetS: roughS, precise: false, jumped: false };
}

/** On the line through the known values on either side of `time`, or through the two nearest on one side. */
function alongLine(epochs: Float64Array, values: Float64Array, time: GpsSeconds): number | undefined {
  const known = (from: number, step: number): number => {
    let index = from;
    while (index >= 0 && index < values.length && Number.isNaN(values[index])) index += step;
    return index < values.length ? index : -1;
  };
  const centre = epochAtOrBefore(epochs, time);
  let [before, after] = [known(centre, -1), known(centre + 1, 1)];
  if (before < 0 && after >= 0) before = known(after + 1, 1);
  else if (after < 0 && before >= 0) after = known(before - 1, -1);
  if (before < 0 || after < 0) return undefined;
  return (
    values[before] + ((values[after] - values[before]) * (time - epochs[before])) / (epochs[after] - epochs[before])
  );
}

/**
 * In seconds per second, from `time` to the next tabulated value in the direction of `shiftS`, or else in the other.
 * It is 0 where a gap or a jump lies on both sides.
 */
export function clockRate(
  satellite: SatelliteId,
  time: GpsSeconds,
  shiftS: number,
  orbits: OrbitTable,
  clocks: ClockTable | undefined,
): number {
  const clock = clocks?.satellites.get(satellite);
  const orbit = orbits.satellites.get(satellite);
  const { epochs } = clock && clocks ? clocks : orbits;
  const valuesS = (clock ?? orbit)?.clocksS ?? [];
  const jumpsAt = (index: number): boolean =>
    clock ? clock.breaks?.[index] === 1 : ((orbit?.flags[index] ?? 0) & CLOCK_EVENT) !== 0;
  const rates = [shiftS, -shiftS]
    .map((towardsS) => epochAtOrBefore(epochs, time + towardsS))
    .map((i) => (jumpsAt(i + 1) ? Number.NaN : (valuesS[i + 1] - valuesS[i]) / (epochs[i + 1] - epochs[i])));
  return rates.find(Number.isFinite) ?? 0;
}

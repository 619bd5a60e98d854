/** Whether the required products cover a period, and if not, a message that says which is missing and for when. */
import { MissingProductError } from '../base/errors.ts';
import { EPOCH_INTERVAL_S } from '../model/estimator-settings.ts';
import { formatGpsSpan, type GpsSeconds, type GpsSpan, gpsSeconds } from '../geodesy/time.ts';
import type { Products } from '../model/products.ts';
import { type SatelliteState, type SatelliteStates, satelliteStatesAt } from './satellite-states.ts';

const LEAST_SATELLITES = 5;
/** SP3 clocks come every 15 minutes, and a day's last is that long before its end. */
const LONGEST_CLOCK_GAP_S = 900;

/** The times in a period at which observations are solved. */
export function solvedEpochs(span: GpsSpan): GpsSeconds[] {
  const first = Math.ceil(span.start / EPOCH_INTERVAL_S);
  const count = Math.max(Math.ceil(span.end / EPOCH_INTERVAL_S) - first, 0);
  return Array.from({ length: count }, (_, i) => gpsSeconds((first + i) * EPOCH_INTERVAL_S));
}

const latestSkies = new WeakMap<Products, { span: GpsSpan; skies: readonly SatelliteStates[] }>();

/** The sky at each of `solvedEpochs`. Every station of a window asks for the same. */
export function skiesOver(products: Products, span: GpsSpan): readonly SatelliteStates[] {
  const latest = latestSkies.get(products);
  if (latest?.span.start === span.start && latest.span.end === span.end) return latest.skies;
  const skies = solvedEpochs(span).map((time) => satelliteStatesAt(products, time));
  latestSkies.set(products, { span, skies });
  return skies;
}

function hasEnough(sky: SatelliteStates, accept: (state: ReturnType<SatelliteStates['lookUp']>) => boolean): boolean {
  let count = 0;
  for (const satellite of sky.orbitTable?.satellites.keys() ?? []) {
    if (accept(sky.lookUp(satellite)) && ++count >= LEAST_SATELLITES) return true;
  }
  return false;
}

function isPrecise(state: SatelliteState | string): boolean {
  return typeof state !== 'string' && state.clock.precise;
}

export function hasPreciseClocks(sky: SatelliteStates): boolean {
  return hasEnough(sky, isPrecise);
}

/** Whether there are precise clocks throughout that part of `span` which has orbits: no method can solve the rest. */
export function preciseClocksCover(products: Products, span: GpsSpan): boolean {
  const skies = skiesOver(products, span).filter((sky) => hasEnough(sky, (state) => state !== 'orbit'));
  const precise = skies.filter(hasPreciseClocks);
  return skies.every((sky) => precise.some(({ time }) => Math.abs(time - sky.time) <= LONGEST_CLOCK_GAP_S));
}

function describeGiven(kind: string, tables: readonly { readonly epochs: Float64Array }[]): string {
  if (tables.length === 0) return `there is no ${kind} file for that time`;
  const start = gpsSeconds(Math.min(...tables.map(({ epochs }) => epochs[0])));
  const end = gpsSeconds(Math.max(...tables.map(({ epochs }) => epochs.at(-1)!)));
  return `the ${kind} files given run from ${formatGpsSpan({ start, end })}`;
}

function describeCorrections({ broadcast, realTime = [] }: Products): string {
  if (!broadcast) return '';
  if (realTime.length > 0) return `, and ${describeGiven('correction', realTime)}`;
  return broadcast.some(({ streams }) => streams.length > 0)
    ? ', and the corrections fit no ephemeris given: add a navigation file or a recording of ephemerides for their time'
    : ', and ephemerides serve only with corrections';
}

/** Whether real-time clocks are there throughout `span`, but for short gaps. */
export function realTimeClocksCover(products: Products, span: GpsSpan): boolean {
  const times = solvedEpochs(span);
  const served = times.filter((time) =>
    hasEnough(
      satelliteStatesAt(products, time),
      (state) => typeof state !== 'string' && !!state.realTime && isPrecise(state),
    ),
  );
  return (
    served.length > 0 && times.every((time) => served.some((other) => Math.abs(other - time) <= LONGEST_CLOCK_GAP_S))
  );
}

/** Throws unless the products allow a solution at some time in `span`. */
export function requireProducts(products: Products, span: GpsSpan, method: 'ppp' | 'dd'): void {
  const when = `for ${formatGpsSpan(span)} GPS time`;
  const skies = skiesOver(products, span);
  const anywhere = (accept: Parameters<typeof hasEnough>[1]): boolean => skies.some((sky) => hasEnough(sky, accept));

  if (!anywhere((state) => state !== 'orbit')) {
    throw new MissingProductError(
      'orbits',
      `No orbits ${when}: ${describeGiven('SP3', products.orbits)}${describeCorrections(products)}.`,
    );
  }
  if (products.antennas.length === 0) {
    throw new MissingProductError('antex', `No antenna models ${when}: no ANTEX file was given.`);
  }
  if (!anywhere((state) => state !== 'orbit' && state !== 'clock')) {
    const cause = `the SP3 has no clock values, and ${describeGiven('clock RINEX', products.clocks)}`;
    throw new MissingProductError('clocks', `No satellite clocks ${when}: ${cause}.`);
  }
  if (!anywhere((state) => typeof state !== 'string')) {
    throw new MissingProductError('antex', `The ANTEX has no satellite antennas ${when}. Use a newer one.`);
  }
  if (method === 'ppp' && !anywhere(isPrecise)) {
    const cause = `the SP3 clocks are predicted or not tabulated then, and ${describeGiven('clock RINEX', products.clocks)}`;
    throw new MissingProductError('clocks', `PPP needs precise clocks, and there are none ${when}: ${cause}.`);
  }
}

/** Finds the satellites in a station's records, and gives each its carriers. */
import { numerics } from '../kernel/numerics.ts';
import type { CarrierColumns } from '../kernel/numerics-binary.ts';
import {
  bandsOf,
  type GnssSystem,
  hasChannels,
  PAIR_INDEX_LIMIT,
  type PairIndex,
  SYSTEMS,
} from '../model/constellations.ts';
import type { ObservationSeries, StationObservations } from '../model/observations.ts';
import { SATELLITE_ID_LIMIT, type SatelliteId, satelliteNumber, systemIndexOf, systemOf } from '../model/satellite.ts';
import { withPairColumn } from './observation-series.ts';
import { type Carriers, carriersOf } from './signals.ts';

/** A satellite with records on its constellation's pair of bands. */
export interface TrackedSatellite {
  readonly satellite: SatelliteId;
  readonly carriers: Carriers;
  readonly firstRecord: number;
}

/** Undefined for a satellite that is not used. */
export function carriersBySatellite(satellites: readonly TrackedSatellite[]): readonly (Carriers | undefined)[] {
  const all = Array.from<Carriers | undefined>({ length: SATELLITE_ID_LIMIT });
  for (const { satellite, carriers } of satellites) all[satellite] = carriers;
  return all;
}

export function carrierColumns(satellites: readonly TrackedSatellite[]): CarrierColumns {
  const column = <Column extends Float64Array | Int32Array>(values: Column, name: keyof CarrierColumns): Column => {
    for (const { satellite, carriers } of satellites) values[satellite] = carriers[name];
    return values;
  };
  const doubles = (name: keyof CarrierColumns): Float64Array => column(new Float64Array(SATELLITE_ID_LIMIT), name);
  return {
    pair: column(new Int32Array(SATELLITE_ID_LIMIT).fill(-1), 'pair'),
    wavelength1M: doubles('wavelength1M'),
    wavelength2M: doubles('wavelength2M'),
    ionosphereFree1: doubles('ionosphereFree1'),
    ionosphereFree2: doubles('ionosphereFree2'),
    wideLaneM: doubles('wideLaneM'),
    narrowLaneM: doubles('narrowLaneM'),
  };
}

interface Track {
  readonly satellite: SatelliteId;
  readonly pair: PairIndex;
  readonly count: number;
  readonly firstRecord: number;
}

export function trackedSatellites(
  { header, series: given }: StationObservations,
  systems: readonly GnssSystem[],
): TrackedSatellite[] {
  const series = withPairColumn(given);
  const all = tracksOf(series).filter(({ satellite }) => systems.includes(systemOf(satellite)));
  const pairs = choosePairs(all);
  const chosen = all.filter(({ satellite, pair }) => pair === pairs[systemIndexOf(satellite)]);
  const channels = measureChannels(
    series,
    chosen.filter(({ satellite }) => hasChannels(systemOf(satellite))),
  );
  return chosen.flatMap(({ satellite, pair, firstRecord }) => {
    const channel = hasChannels(systemOf(satellite))
      ? (channels.get(satellite) ?? header.glonassChannels[satelliteNumber(satellite)])
      : 0;
    return channel === undefined ? [] : { satellite, firstRecord, carriers: carriersOf(satellite, channel, pair) };
  });
}

function tracksOf(series: Required<ObservationSeries>): Track[] {
  const counts = new Int32Array(SATELLITE_ID_LIMIT * PAIR_INDEX_LIMIT);
  const firstRecords = new Int32Array(counts.length);
  numerics().call('countTracks', { ...series, pairLimit: PAIR_INDEX_LIMIT, counts, firstRecords });
  const tracks: Track[] = [];
  for (let at = 0; at < counts.length; at++) {
    if (counts[at] === 0) continue;
    const satellite = Math.floor(at / PAIR_INDEX_LIMIT);
    tracks.push({ satellite, pair: at % PAIR_INDEX_LIMIT, count: counts[at], firstRecord: firstRecords[at] });
  }
  return tracks;
}

/**
 * By system, the pair with the most records. A constellation gets one pair because it gets one receiver clock, and a
 * receiver delays each band differently.
 */
function choosePairs(tracks: readonly Track[]): PairIndex[] {
  const counts = SYSTEMS.map(() => new Uint32Array(PAIR_INDEX_LIMIT));
  for (const { satellite, pair, count } of tracks) counts[systemIndexOf(satellite)][pair] += count;
  return counts.map((own) => own.indexOf(Math.max(...own)));
}

/** RINEX 2 headers give no GLONASS channels, and any table of them goes stale when a satellite is replaced. */
function measureChannels(series: Required<ObservationSeries>, tracks: readonly Track[]): Map<SatelliteId, number> {
  const channels = new Map<SatelliteId, number>();
  if (tracks.length === 0) return channels;
  const [wanted, wantedPairs] = [new Int32Array(SATELLITE_ID_LIMIT), new Int32Array(SATELLITE_ID_LIMIT)];
  for (const { satellite, pair, count } of tracks) [wanted[satellite], wantedPairs[satellite]] = [count, pair];
  const frequenciesHz = new Float64Array(SATELLITE_ID_LIMIT);
  numerics().call('measureFrequencies', { ...series, wanted, wantedPairs, frequenciesHz });
  for (const { satellite } of tracks) {
    const [band] = bandsOf(systemOf(satellite));
    const channel = (frequenciesHz[satellite] - band.frequencyHz) / band.channelStepHz;
    const isClear = Math.abs(channel - Math.round(channel)) < 0.25 && Math.abs(channel) < 24;
    if (isClear) channels.set(satellite, Math.round(channel));
  }
  return channels;
}

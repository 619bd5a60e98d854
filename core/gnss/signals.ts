/** A satellite's two carriers, and their combinations. */
import {
  type BandPair,
  bandsOf,
  CLOCK_PAIR,
  PAIR_INDEX_LIMIT,
  type PairIndex,
  SYSTEMS,
} from '../model/constellations.ts';
import { type SatelliteId, systemIndexOf, systemOf } from '../model/satellite.ts';
import { SPEED_OF_LIGHT_M_S } from './constants.ts';

/** The two carriers used for a satellite. */
export interface Carriers {
  readonly pair: PairIndex;
  readonly bands: BandPair;
  readonly wavelength1M: number;
  readonly wavelength2M: number;
  /** The ionosphere-free combination is `ionosphereFree1` × band 1 + `ionosphereFree2` × band 2. */
  readonly ionosphereFree1: number;
  readonly ionosphereFree2: number;
  readonly wideLaneM: number;
  /** Also what one cycle on both carriers adds to the ionosphere-free phase. */
  readonly narrowLaneM: number;
}

function combine(bands: BandPair, pair: PairIndex, channel: number): Carriers {
  const [frequency1Hz, frequency2Hz] = bands.map((band) => band.frequencyHz + channel * band.channelStepHz);
  const ionosphereFree1 = frequency1Hz ** 2 / (frequency1Hz ** 2 - frequency2Hz ** 2);
  return {
    pair,
    bands,
    wavelength1M: SPEED_OF_LIGHT_M_S / frequency1Hz,
    wavelength2M: SPEED_OF_LIGHT_M_S / frequency2Hz,
    ionosphereFree1,
    ionosphereFree2: 1 - ionosphereFree1,
    wideLaneM: SPEED_OF_LIGHT_M_S / (frequency1Hz - frequency2Hz),
    narrowLaneM: SPEED_OF_LIGHT_M_S / (frequency1Hz + frequency2Hz),
  };
}

const carriersByChannel = SYSTEMS.map(() => new Map<number, Carriers>());

/** The channel matters only to a system that has channels, and not to its ionosphere-free factors. */
export function carriersOf(satellite: SatelliteId, channel = 0, pair: PairIndex = CLOCK_PAIR): Carriers {
  const known = carriersByChannel[systemIndexOf(satellite)];
  const key = channel * PAIR_INDEX_LIMIT + pair;
  if (!known.has(key)) known.set(key, combine(bandsOf(systemOf(satellite), pair), pair, channel));
  return known.get(key)!;
}

/** What two codes take off the Melbourne–Wübbena combination, in cycles. */
export function wideLaneOfCodes(code1M: number, code2M: number, carriers: Carriers): number {
  const { wavelength1M, wavelength2M, narrowLaneM, wideLaneM } = carriers;
  return (narrowLaneM * (code1M / wavelength1M + code2M / wavelength2M)) / wideLaneM;
}

/** Antenna phase centres for the ionosphere-free combination, by the conventions of ANTEX 1.4. */
import { add, scale, subtract, type Vector3 } from '../geodesy/vector.ts';
import {
  allBandsOf,
  antexFrequency,
  type Band,
  bandsOf,
  CLOCK_PAIR,
  type GnssSystem,
  PAIR_INDEX_LIMIT,
  type PairIndex,
  SYSTEMS,
} from '../model/constellations.ts';
import type { AntennaCatalogue, AntennaModel, PhaseCentre } from '../model/products.ts';
import { type SatelliteId, systemIndexOf, systemOf } from '../model/satellite.ts';
import { type Carriers, carriersOf } from './signals.ts';

const MODEL_NAME_LENGTH = 16;
/** Spans the upper bands, and the lower ones, but not the gap between them. */
const FURTHEST_STAND_IN_HZ = 100e6;

export class IonosphereFreePattern {
  /** North, east, up for a receiver; x, y, z for a satellite. */
  readonly offsetM: Vector3;
  /** The first band's offset less the second's. */
  readonly bandDifferenceM: Vector3;
  readonly model: AntennaModel;
  /** The offset, the grid and the variations, as `Pattern` in kernel/gnss/range-model.as.ts reads them. */
  readonly numbers: Float64Array;

  constructor(
    model: AntennaModel,
    band1: PhaseCentre,
    band2: PhaseCentre,
    { ionosphereFree1, ionosphereFree2 }: Carriers,
    useAzimuth: boolean,
  ) {
    const [grid1, grid2] = useAzimuth ? [band1.variationsByAzimuthM, band2.variationsByAzimuthM] : [];
    const [first, second] = grid1 && grid2 ? [grid1, grid2] : [band1.variationsM, band2.variationsM];
    this.offsetM = add(scale(band1.offsetM, ionosphereFree1), scale(band2.offsetM, ionosphereFree2));
    this.bandDifferenceM = subtract(band1.offsetM, band2.offsetM);
    this.model = model;
    const grid = [
      model.firstAngleDeg,
      model.angleStepDeg,
      band1.variationsM.length,
      first === grid1 ? model.azimuthStepDeg : 0,
    ];
    const head = [...this.offsetM, ...grid];
    this.numbers = new Float64Array(head.length + first.length);
    this.numbers.set(head);
    this.numbers.set(
      first.map((value, i) => ionosphereFree1 * value + ionosphereFree2 * second[i]),
      head.length,
    );
  }
}

/** A receiver borrows from another system on the same frequency, and failing that from GPS. */
function receiverCentre({ frequencies }: AntennaModel, system: GnssSystem, band: Band): PhaseCentre | undefined {
  const alike = SYSTEMS.flatMap((other) =>
    allBandsOf(other)
      .filter(({ frequencyHz }) => frequencyHz === band.frequencyHz)
      .map((same) => antexFrequency(other, same)),
  );
  return [antexFrequency(system, band), ...alike, band.antexStandIn].map((code) => frequencies.get(code)).find(Boolean);
}

/** A satellite borrows from its nearest calibrated band: the IGS has no L5 for most of GPS, and no L2 for QZSS. */
function satelliteCentre({ frequencies }: AntennaModel, system: GnssSystem, band: Band): PhaseCentre | undefined {
  const distanceHz = (other: Band): number => Math.abs(other.frequencyHz - band.frequencyHz);
  return allBandsOf(system)
    .filter((other) => distanceHz(other) < FURTHEST_STAND_IN_HZ)
    .sort((a, b) => distanceHz(a) - distanceHz(b))
    .map((other) => frequencies.get(antexFrequency(system, other)))
    .find(Boolean);
}

const patterns = new WeakMap<AntennaModel, (IonosphereFreePattern | undefined)[]>();

/** The antenna's pattern for this satellite's pair of bands; undefined if one is not calibrated and has no stand-in. */
export function patternOf(
  model: AntennaModel,
  satellite: SatelliteId,
  pair: PairIndex = CLOCK_PAIR,
): IonosphereFreePattern | undefined {
  const key = systemIndexOf(satellite) * PAIR_INDEX_LIMIT + pair;
  const known = patterns.get(model) ?? [];
  if (known[key]) return known[key];
  const system = systemOf(satellite);
  const isReceiver = model.vehicle === '';
  const [band1, band2] = bandsOf(system, pair).map((band) =>
    isReceiver ? receiverCentre(model, system, band) : satelliteCentre(model, system, band),
  );
  if (!band1 || !band2) return undefined;
  known[key] = new IonosphereFreePattern(model, band1, band2, carriersOf(satellite, 0, pair), isReceiver);
  patterns.set(model, known);
  return known[key];
}

export interface ReceiverAntenna {
  readonly model: AntennaModel;
  /** The radome is not calibrated, and the bare antenna stands in, as is IGS practice. */
  readonly withoutRadome: boolean;
}

function hasGpsBands(model: AntennaModel | undefined): model is AntennaModel {
  return model !== undefined && model.frequencies.has('G01') && model.frequencies.has('G02');
}

/** Names the file and the cause, if the antenna's type mean is damaged. */
export function receiverAntennaFault(catalogues: readonly AntennaCatalogue[], antennaType: string): string | undefined {
  return catalogues.map((catalogue) => catalogue.receiverFault?.(antennaType)).find((fault) => fault !== undefined);
}

/** The antenna's own calibration in any file comes before a type mean. */
export function findReceiverAntenna(
  catalogues: readonly AntennaCatalogue[],
  antennaType: string,
  serial = '',
): ReceiverAntenna | undefined {
  const own = catalogues.map((catalogue) => catalogue.individual?.(antennaType, serial)).find(hasGpsBands);
  if (own) return { model: own, withoutRadome: false };
  const name = antennaType.slice(0, MODEL_NAME_LENGTH).trim();
  // Some headers put a single space before the radome.
  const misaligned = /^(\S+) +([A-Z0-9]{4})$/.exec(antennaType.trim());
  const candidates = [
    { type: antennaType, withoutRadome: false },
    ...(misaligned ? [{ type: misaligned[1].padEnd(MODEL_NAME_LENGTH) + misaligned[2], withoutRadome: false }] : []),
    { type: `${(misaligned?.[1] ?? name).padEnd(MODEL_NAME_LENGTH)}NONE`, withoutRadome: true },
  ];
  for (const { type, withoutRadome } of candidates) {
    for (const catalogue of catalogues) {
      const model = catalogue.receiver(type);
      if (hasGpsBands(model)) return { model, withoutRadome };
    }
    // The orbits and coordinates were made with the damaged calibration, so no other stands in for it.
    if (receiverAntennaFault(catalogues, type) !== undefined) return undefined;
  }
  return undefined;
}

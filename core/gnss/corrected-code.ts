/** A station's code observations with the satellites' code biases taken off. */
import type { GpsSeconds } from '../geodesy/time.ts';
import { type BandPair, bandsOf, CLOCK_PAIR, CONSTELLATIONS } from '../model/constellations.ts';
import type { ObservationSeries } from '../model/observations.ts';
import type { CodeBias } from '../model/products.ts';
import { SATELLITE_ID_LIMIT, systemOf } from '../model/satellite.ts';
import { type Carriers, wideLaneOfCodes } from './signals.ts';
import type { TrackedSatellite } from './tracked-satellites.ts';

/** The capitals, by their codes less this one's. */
const LETTERS = { base: 0x40, count: 32 };

export class CorrectedCode {
  /** Whether any observation asked for so far had a bias. */
  applied = false;
  readonly #series: ObservationSeries;
  readonly #biasesM = new Map<number, number>();

  /** Uses the biases that are valid at `time`. */
  constructor(series: ObservationSeries, biases: readonly CodeBias[], time: GpsSeconds) {
    this.#series = series;
    for (const { satellite, signal, biasM, validity } of biases) {
      if (validity && (time < validity.start || time >= validity.end)) continue;
      this.#biasesM.set(keyOf(satellite, signal.charCodeAt(1), signal.charCodeAt(2)), biasM);
    }
  }

  ionosphereFreeM(record: number, { ionosphereFree1, ionosphereFree2, bands }: Carriers): number {
    const { code1M, code2M } = this.#series;
    return (
      ionosphereFree1 * (code1M[record] - this.#biasM(record, bands, 0)) +
      ionosphereFree2 * (code2M[record] - this.#biasM(record, bands, 1))
    );
  }

  /** Add it to the Melbourne–Wübbena combination of the uncorrected code. */
  wideLaneCorrectionCycles(record: number, carriers: Carriers): number {
    const { bands } = carriers;
    return wideLaneOfCodes(this.#biasM(record, bands, 0), this.#biasM(record, bands, 1), carriers);
  }

  /** Each code's part of that, by satellite, band and letter. Empty if there are no biases. */
  wideLaneCorrections(satellites: readonly TrackedSatellite[]): Float64Array {
    if (this.#biasesM.size === 0) return new Float64Array(0);
    const cycles = new Float64Array(SATELLITE_ID_LIMIT * 2 * LETTERS.count);
    for (const { satellite, carriers } of satellites) {
      for (const [band, { digit }] of carriers.bands.entries()) {
        for (let letter = 0; letter < LETTERS.count; letter++) {
          const biasM = this.#biasesM.get(keyOf(satellite, digit.charCodeAt(0), LETTERS.base + letter)) ?? 0;
          const at = (2 * satellite + band) * LETTERS.count + letter;
          cycles[at] = band === 0 ? wideLaneOfCodes(biasM, 0, carriers) : wideLaneOfCodes(0, biasM, carriers);
        }
      }
    }
    return cycles;
  }

  /** How far the corrected ionosphere-free code may be from the one that the clocks refer to, all through an arc. */
  biasSigmaM(record: number, { pair, bands }: Carriers): number {
    const system = systemOf(this.#series.satellite[record]);
    const { codeBiasSigmaM, pairBiasSigmaM } = CONSTELLATIONS[system];
    const isLinked = (band: number): boolean =>
      bandsOf(system).includes(bands[band]) || this.#biasesM.has(this.#keyAt(record, bands, band));
    return pair === CLOCK_PAIR || (isLinked(0) && isLinked(1))
      ? codeBiasSigmaM
      : Math.hypot(codeBiasSigmaM, pairBiasSigmaM);
  }

  #keyAt(record: number, bands: BandPair, band: number): number {
    const attribute = (this.#series.attributes[record] >>> (8 * band)) & 0xff;
    return keyOf(this.#series.satellite[record], bands[band].digit.charCodeAt(0), attribute);
  }

  #biasM(record: number, bands: BandPair, band: number): number {
    if (this.#biasesM.size === 0) return 0;
    const biasM = this.#biasesM.get(this.#keyAt(record, bands, band));
    this.applied ||= biasM !== undefined;
    return biasM ?? 0;
  }
}

function keyOf(satellite: number, digit: number, attribute: number): number {
  return (satellite << 16) | (digit << 8) | attribute;
}

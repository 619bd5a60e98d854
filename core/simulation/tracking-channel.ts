/** One simulated receiver following one satellite: whole cycles, biases, noise and cycle slips. */
import { type ObservationRecord, packAttributes } from '../gnss/observation-series.ts';
import type { ModelledRanges } from '../gnss/range-model.ts';
import { bandsOf, type PairIndex } from '../model/constellations.ts';
import { systemOf } from '../model/satellite.ts';
import { type Carriers, carriersOf } from '../gnss/signals.ts';
import type { SimulatedSatellite } from './constellation.ts';
import type { SignalBiases } from './hardware-biases.ts';
import { delayPerTecuM } from './ionosphere.ts';
import type { Random } from './random.ts';

/** White noise on each band has σ² = floor² + (slant / sin e)². */
const PHASE_NOISE_M = { floor: 0.001, slant: 0.0008 };
const CODE_NOISE_M = { floor: 0.15, slant: 0.08 };
/** It shortens with the sine of the elevation. */
const TIME_BETWEEN_SLIPS_AT_ZENITH_S = 86_400;
const LARGEST_SLIP_CYCLES = 20;
const SHARE_OF_SLIPS_FLAGGED = 0.5;
const LARGEST_AMBIGUITY_CYCLES = 100;

function sigmaM({ floor, slant }: typeof PHASE_NOISE_M, sinElevation: number): number {
  return Math.sqrt(floor * floor + (slant * slant) / (sinElevation * sinElevation));
}

/** RINEX resolves thousandths of a metre or a cycle. */
function asWritten(value: number): number {
  return Math.round(value * 1000) / 1000;
}

export class TrackingChannel {
  readonly #random: Random;
  readonly #intervalS: number;
  readonly #carriers: Carriers;
  /** Code and phase are of the signals that precise clocks refer to, or else the band's usual ones. */
  readonly #attributes: number;
  readonly #delay1PerTecuM: number;
  readonly #delay2PerTecuM: number;
  readonly #biases: SignalBiases;
  readonly #record: ObservationRecord;
  #ambiguity1Cycles: number;
  #ambiguity2Cycles: number;
  #windUpCycles = 0;

  /** Locks on to a satellite that has just risen. */
  constructor(
    satellite: SimulatedSatellite,
    pair: PairIndex,
    sender: SignalBiases,
    receiver: SignalBiases,
    intervalS: number,
    random: Random,
  ) {
    this.#random = random;
    this.#intervalS = intervalS;
    const [band1, band2] = bandsOf(systemOf(satellite.id), pair);
    this.#attributes = packAttributes((band1.clock + band2.clock).repeat(2));
    this.#carriers = carriersOf(satellite.id, satellite.glonassChannel, pair);
    this.#delay1PerTecuM = delayPerTecuM(this.#carriers.wavelength1M);
    this.#delay2PerTecuM = delayPerTecuM(this.#carriers.wavelength2M);
    this.#biases = {
      code1M: sender.code1M + receiver.code1M,
      code2M: sender.code2M + receiver.code2M,
      phase1Cycles: sender.phase1Cycles + receiver.phase1Cycles,
      phase2Cycles: sender.phase2Cycles + receiver.phase2Cycles,
    };
    this.#ambiguity1Cycles = random.integerWithin(LARGEST_AMBIGUITY_CYCLES);
    this.#ambiguity2Cycles = random.integerWithin(LARGEST_AMBIGUITY_CYCLES);
    this.#record = {
      satellite: satellite.id,
      pair,
      code1M: 0,
      code2M: 0,
      phase1Cycles: 0,
      phase2Cycles: 0,
      attributes: this.#attributes,
      lossOfLock: 0,
      strength1DbHz: 0,
      strength2DbHz: 0,
    };
  }

  /** `delayM` is the troposphere and the receiver's clock. The record is overwritten by the next call. */
  measure(ranges: ModelledRanges, place: number, delayM: number, slantTecu: number): ObservationRecord {
    const random = this.#random;
    const record = this.#record;
    const biases = this.#biases;
    const up = ranges.up[place];
    const windUpCycles = ranges.windUpCycles[place];
    record.lossOfLock = 0;
    if (random.next() * TIME_BETWEEN_SLIPS_AT_ZENITH_S * up < this.#intervalS) this.#slip();
    this.#windUpCycles = windUpCycles + Math.round(this.#windUpCycles - windUpCycles);

    const pathM = ranges.rangeM[place] + delayM;
    const ionosphere1M = slantTecu * this.#delay1PerTecuM;
    const ionosphere2M = slantTecu * this.#delay2PerTecuM;
    const codeSigmaM = sigmaM(CODE_NOISE_M, up);
    const phaseSigmaM = sigmaM(PHASE_NOISE_M, up);
    const turns1 = (pathM - ionosphere1M + random.normal(phaseSigmaM)) / this.#carriers.wavelength1M;
    const turns2 = (pathM - ionosphere2M + random.normal(phaseSigmaM)) / this.#carriers.wavelength2M;
    record.code1M = asWritten(pathM + ionosphere1M + biases.code1M + random.normal(codeSigmaM));
    record.code2M = asWritten(pathM + ionosphere2M + biases.code2M + random.normal(codeSigmaM));
    record.phase1Cycles = asWritten(turns1 + this.#windUpCycles + this.#ambiguity1Cycles + biases.phase1Cycles);
    record.phase2Cycles = asWritten(turns2 + this.#windUpCycles + this.#ambiguity2Cycles + biases.phase2Cycles);
    record.strength1DbHz = Math.round(36 + 15 * up);
    record.strength2DbHz = record.strength1DbHz - 4;
    return record;
  }

  #slip(): void {
    this.#ambiguity1Cycles += this.#random.integerWithin(LARGEST_SLIP_CYCLES);
    this.#ambiguity2Cycles += this.#random.integerWithin(LARGEST_SLIP_CYCLES);
    if (this.#random.next() < SHARE_OF_SLIPS_FLAGGED) this.#record.lossOfLock = 1;
  }
}

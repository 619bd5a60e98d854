/** What the phase biases that come with the clocks take off one observation's wide lane and ionosphere-free phase. */
import type { GpsSeconds, GpsSpan } from '../geodesy/time.ts';
import { dot, norm } from '../geodesy/vector.ts';
import type { LaneBias, LaneBiases, PhaseBiases, SignalBias, SignalBiases } from '../model/phase-biases.ts';
import type { Products } from '../model/products.ts';
import type { SatelliteId } from '../model/satellite.ts';
import { patternOf } from './antenna.ts';
import type { Arc } from './arcs.ts';
import type { SatelliteStates } from './satellite-states.ts';
import { type Carriers, wideLaneOfCodes } from './signals.ts';
import type { SiteModel } from './site-model.ts';

/** The scatter between satellites of a civil code against the P code, in CODE's P1-C1 tables. */
const UNKNOWN_CODE_BIAS_SIGMA_M = 0.4;

export interface BiasTerms {
  /** Subtract it from the observation's `wideLaneCycles`. */
  readonly wideLaneCycles: number;
  readonly ionosphereFreeM: number;
  /** What code biases that no product gives leave in the wide lane, in cycles². */
  readonly unknownVariance: number;
  /** Within one set of biases, only terms with the same number can be differenced. */
  readonly datum: number;
}

/** Those of the table that gives the clocks at this time, and of no other. */
export function phaseBiasesAt(sky: SatelliteStates): PhaseBiases | undefined {
  return (sky.clockTable ?? sky.orbitTable)?.phaseBiases;
}

export function bandDigits({ bands }: Carriers): string {
  return bands[0].digit + bands[1].digit;
}

/** The terms of the rows from `first` up to `end`. */
export interface BiasStretch extends BiasTerms {
  readonly first: number;
  readonly end: number;
}

/** A satellite's signals, as a row of a `PhaseTable` has them. */
interface Signals {
  readonly satellite: SatelliteId;
  readonly attributes: number;
  readonly codeCorrectionCycles: number;
}

/**
 * For all of an arc, were it on the signals of `usualRow`, and without the antennas' offsets. Undefined if the biases
 * lack the satellite, a time or a signal. `times` are by epoch.
 */
export function biasTerms(
  biases: PhaseBiases,
  { satellite, carriers, phases, first, end }: Arc,
  usualRow: number,
  times: readonly GpsSeconds[],
  site: SiteModel,
  products: Products,
): BiasStretch[] | undefined {
  const limits = biasesOf<Dated>(biases.biases, satellite).flatMap(({ validity }) =>
    validity ? [validity.start, validity.end] : [],
  );
  const { attributes, codeCorrectionCycles, epoch } = phases;
  const signals = { satellite, attributes: attributes[usualRow], codeCorrectionCycles: codeCorrectionCycles[usualRow] };
  const stretches: BiasStretch[] = [];
  // The same biases are valid until the next limit of any, so they are looked up once for each such stretch.
  for (let from = first, to = first; from < end; from = to) {
    const time = times[epoch[from]];
    const terms =
      biases.kind === 'signals'
        ? signalTerms(biases, signals, time, carriers)
        : laneTerms(biases, signals, time, carriers, (signal) => hasCodeBias(products, satellite, signal, site));
    if (!terms) return undefined;
    const limit = Math.min(...limits.filter((each) => each >= time));
    to = times[epoch[end - 1]] < limit ? end : from + 1;
    while (to < end && times[epoch[to]] < limit) to++;
    stretches.push({ ...terms, first: from, end: to });
  }
  return stretches;
}

interface Dated {
  readonly satellite: SatelliteId;
  readonly validity?: GpsSpan | undefined;
}

const indexes = new WeakMap<readonly Dated[], Map<SatelliteId, Dated[]>>();

function biasesOf<Bias extends Dated>(biases: readonly Bias[], satellite: SatelliteId): Bias[] {
  if (!indexes.has(biases)) {
    const latestFirst = biases.toSorted((a, b) => (b.validity?.start ?? 0) - (a.validity?.start ?? 0));
    indexes.set(
      biases,
      Map.groupBy(latestFirst, (bias) => bias.satellite),
    );
  }
  return (indexes.get(biases)!.get(satellite) ?? []) as Bias[];
}

/** A satellite's biases at one time. Where one ends and the next begins, the next comes first. */
function validAt<Bias extends Dated>(biases: readonly Bias[], satellite: SatelliteId, time: GpsSeconds): Bias[] {
  return biasesOf(biases, satellite).filter(
    ({ validity }) => !validity || (validity.start <= time && time <= validity.end),
  );
}

/** Code 1, code 2, phase 1 and phase 2. */
function signalsOf({ attributes }: Signals, { bands }: Carriers): string[] {
  return [0, 1, 2, 3].map((i) => 'CCLL'[i] + bands[i % 2].digit + String.fromCharCode((attributes >>> (8 * i)) & 0xff));
}

/** What delays of the two codes and the two phases add to the Melbourne–Wübbena combination. */
function wideLaneOfDelays([code1M, code2M, phase1M, phase2M]: readonly number[], carriers: Carriers): number {
  return phase1M / carriers.wavelength1M - phase2M / carriers.wavelength2M - wideLaneOfCodes(code1M, code2M, carriers);
}

function signalTerms(
  { biases }: SignalBiases,
  signals: Signals,
  time: GpsSeconds,
  carriers: Carriers,
): BiasTerms | undefined {
  const valid = validAt<SignalBias>(biases, signals.satellite, time);
  // RINEX aligns the phases of a band, so producers list only some of them. Codes really differ.
  const biasesM = signalsOf(signals, carriers).map(
    (wanted) =>
      (
        valid.find(({ signal }) => signal === wanted) ??
        valid.find(({ signal }) => wanted[0] === 'L' && signal.startsWith(wanted.slice(0, 2)))
      )?.biasM ?? Number.NaN,
  );
  if (biasesM.some(Number.isNaN)) return undefined;
  return {
    // The code biases in the observation may be another producer's, so they are taken out again.
    wideLaneCycles: signals.codeCorrectionCycles + wideLaneOfDelays(biasesM, carriers),
    ionosphereFreeM: carriers.ionosphereFree1 * biasesM[2] + carriers.ionosphereFree2 * biasesM[3],
    unknownVariance: 0,
    datum: 0,
  };
}

function laneTerms(
  { biases, codes }: LaneBiases,
  signals: Signals,
  time: GpsSeconds,
  carriers: Carriers,
  isCorrected: (signal: string) => boolean,
): BiasTerms | undefined {
  const digits = bandDigits(carriers);
  const bias = validAt<LaneBias>(biases, signals.satellite, time).find(({ bands }) => bands === digits);
  if (!bias) return undefined;
  let unknownVariance = 0;
  for (let band = 0; band < 2 && codes !== 'observed'; band++) {
    const { digit, dcb } = carriers.bands[band];
    const attribute = String.fromCharCode((signals.attributes >>> (8 * band)) & 0xff);
    if (!dcb.includes(attribute) || isCorrected(`C${digit}${attribute}`)) continue;
    unknownVariance += wideLaneOfDelays([0, 0, 0, 0].with(band, UNKNOWN_CODE_BIAS_SIGMA_M), carriers) ** 2;
  }
  return {
    wideLaneCycles: bias.wideLaneCycles,
    ionosphereFreeM: bias.ionosphereFreeM,
    unknownVariance,
    datum: bias.datum,
  };
}

function hasCodeBias({ codeBiases }: Products, satellite: SatelliteId, wanted: string, site: SiteModel): boolean {
  return validAt(codeBiases, satellite, site.middle).some(({ signal }) => signal === wanted);
}

/**
 * What the antennas' offsets add to a row's wide lane. One that both bands share cancels. A satellite's bands differ
 * along its boresight, by up to half a cycle's worth.
 */
export function antennaCycles({ satellite, carriers, phases }: Arc, row: number, site: SiteModel): number {
  const { direction, north, east, up } = phases;
  const { pattern, orbit } = phases.state[row];
  const [sender, receiver] = [pattern.model, site.antenna?.model].map(
    (model) => (model && patternOf(model, satellite, carriers.pair)?.bandDifferenceM) ?? [0, 0, 0],
  );
  const cosNadir =
    dot([direction[0][row], direction[1][row], direction[2][row]], orbit.positionM) / norm(orbit.positionM);
  const longerM = -sender[2] * cosNadir - (receiver[0] * north[row] + receiver[1] * east[row] + receiver[2] * up[row]);
  return wideLaneOfDelays([longerM, 0, longerM, 0], carriers);
}

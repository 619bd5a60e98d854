/** The signals that a record may be made of, in the form that kernel/records/selection.as.ts describes. */
import { type PairIndex, SYSTEMS } from '../../model/constellations.ts';
import type { BandSignals, PhaseSignal, Signal } from './signal-choice.ts';

const CHARACTER_CODES = 256;
/** The bits of the header's `halfWavelength`, by band. */
const HALF_WAVELENGTH_BIT: Readonly<Record<string, number>> = { 1: 1, 2: 2 };

export interface PairSignals {
  readonly pair: PairIndex;
  readonly first: BandSignals;
  readonly second: BandSignals;
}

/** `signals` are by system, the best pair first. The plan is for the kernel's memory from `address` on. */
export function selectionPlan(signals: readonly (readonly PairSignals[])[], address: number): Uint8Array {
  const words = Array.from({ length: 2 * CHARACTER_CODES }, (_, i): number => (i % 2 === 0 ? -1 : 0));
  const append = (more: readonly number[]): number => address + 4 * (words.push(...more) - more.length);
  const addBand = ({ digit, codes, phases }: BandSignals): number =>
    append([
      HALF_WAVELENGTH_BIT[digit] ?? 0,
      codes.length,
      phases.length,
      0,
      ...[...codes, ...phases].flatMap(wordsOf),
    ]);
  SYSTEMS.forEach((system, place) => {
    words[2 * system.charCodeAt(0)] = place;
    words[2 * system.charCodeAt(0) + 1] = signals[place].reduceRight(
      (next, { pair, first, second }) => append([pair, next, addBand(first), addBand(second)]),
      0,
    );
  });
  return new Uint8Array(Int32Array.from(words).buffer);
}

function wordsOf({ type, attribute, divisor, strength }: Signal & Partial<PhaseSignal>): number[] {
  const divisors = Float64Array.of(divisor, strength?.divisor ?? 1);
  return [type, attribute, strength?.type ?? -1, 0, ...new Int32Array(divisors.buffer)];
}

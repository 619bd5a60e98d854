/**
 * Reduces each satellite's observations at one epoch to a dual-frequency record, and carries loss of lock forward.
 *
 * The plan is doubles and 32-bit words, written by core/formats/observations/selection-plan.ts. It opens with two words
 * for each character code: the system's place or −1, and the address of its first pair or 0. A pair is its index, the
 * address of the next or 0, and those of its two bands. A band is its bit of the half wavelengths, its counts of codes
 * and of phases, a spare word, and those signals, best first. A signal is its type, attribute, its strength's type or
 * −1, a spare word, and the divisors of itself and of its strength.
 */
import {
  COLUMN_BYTES,
  FINDINGS,
  HALF_WAVELENGTHS,
  IDS,
  INDICATORS,
  IS_SEEN,
  LOST_LOCKS,
  NUMBERS,
  PAIRS,
  PLAN,
  RECORDS,
  SYSTEMS,
  VALUES,
} from './record-memory.as';

const LETTER_G = 0x47;
const LOST_LOCK = 1;
/** In RINEX 3: a half-cycle slip is possible. In RINEX 2: the opposite of the declared wavelength factor holds. */
const HALF_CYCLE = 2;
/** Higher readings are in a receiver's own units. */
const MAX_STRENGTH_DBHZ = 70;
/** Bits of the lost locks for each band. */
const PHASES_PER_BAND = 16;
const BAND_BYTES = 16;
const SIGNAL_BYTES = 32;

function valueAt(row: i32, type: i32): f64 {
  return load<f64>(8 * (row + type), VALUES);
}

function measured(row: i32, signal: i32): f64 {
  return valueAt(row, load<i32>(signal)) / load<f64>(signal, 16);
}

function phaseOf(band: i32, place: i32): i32 {
  return band + BAND_BYTES + SIGNAL_BYTES * (load<i32>(band, 4) + place);
}

/** The best that is present, or 0. */
function chooseCode(row: i32, band: i32): i32 {
  for (let code = band + BAND_BYTES, end = phaseOf(band, 0); code < end; code += SIGNAL_BYTES)
    if (valueAt(row, load<i32>(code)) !== 0) return code;
  return 0;
}

/** The place of the best usable phase, or −1. Notes the loss of lock of every one. */
function choosePhase(row: i32, band: i32, locks: i32, firstBit: i32, halves: i32, isCounted: bool): i32 {
  const halfWavelength = <i32>((halves & load<i32>(band)) !== 0);
  let choice = -1;
  for (let k = 0, count = load<i32>(band, 8), phase = phaseOf(band, 0); k < count; k++, phase += SIGNAL_BYTES) {
    const type = load<i32>(phase);
    const indicator = <i32>load<u8>(row + type, INDICATORS);
    const isPresent = valueAt(row, type) !== 0;
    const isHalfCycle = isPresent && (indicator & HALF_CYCLE) >> 1 !== halfWavelength;
    if (indicator & LOST_LOCK || isHalfCycle) store<i32>(locks, load<i32>(locks) | (1 << (firstBit + k)));
    if (choice >= 0 || !isPresent) continue;
    if (!isHalfCycle) choice = k;
    else if (isCounted) store<i32>(FINDINGS + 8, load<i32>(FINDINGS + 8) + 1);
  }
  return choice;
}

function strengthDbHz(row: i32, phase: i32): i32 {
  const type = load<i32>(phase, 8);
  const strength = type < 0 ? 0 : floor(valueAt(row, type) / load<f64>(phase, 24) + 0.5);
  return strength > 0 && strength <= <f64>MAX_STRENGTH_DBHZ ? <i32>strength : 0;
}

function locksOf(satellite: i32, pair: i32): i32 {
  return LOST_LOCKS + 4 * (satellite * PAIRS + load<i32>(pair));
}

/** False if the satellite lacks a code or a phase of the pair. Pairs share phases, so only one counts half cycles. */
function fillRecord(record: i32, row: i32, satellite: i32, pair: i32, halves: i32, isCounted: bool): bool {
  const first = load<i32>(pair, 8);
  const second = load<i32>(pair, 12);
  const locks = locksOf(satellite, pair);
  const choice1 = inline.always(choosePhase(row, first, locks, 0, halves, isCounted));
  const choice2 = inline.always(choosePhase(row, second, locks, PHASES_PER_BAND, halves, isCounted));
  const code1 = inline.always(chooseCode(row, first));
  const code2 = inline.always(chooseCode(row, second));
  if (choice1 < 0 || choice2 < 0 || code1 === 0 || code2 === 0) return false;

  const phase1 = phaseOf(first, choice1);
  const phase2 = phaseOf(second, choice2);
  const codeAttributes = load<i32>(code1, 4) | (load<i32>(code2, 4) << 8);
  const phaseAttributes = load<i32>(phase1, 4) | (load<i32>(phase2, 4) << 8);
  const lost = (load<i32>(locks) >> choice1) | (load<i32>(locks) >> (PHASES_PER_BAND + choice2));
  // In the order, and with the types, of `allocateRecords`.
  store<u16>(2 * record, satellite, RECORDS);
  store<u8>(record, load<i32>(pair), RECORDS + COLUMN_BYTES);
  store<f64>(8 * record, measured(row, code1), RECORDS + 2 * COLUMN_BYTES);
  store<f64>(8 * record, measured(row, code2), RECORDS + 3 * COLUMN_BYTES);
  store<f64>(8 * record, measured(row, phase1), RECORDS + 4 * COLUMN_BYTES);
  store<f64>(8 * record, measured(row, phase2), RECORDS + 5 * COLUMN_BYTES);
  store<i32>(4 * record, codeAttributes | (phaseAttributes << 16), RECORDS + 6 * COLUMN_BYTES);
  store<u8>(record, lost & 1, RECORDS + 7 * COLUMN_BYTES);
  store<u8>(record, strengthDbHz(row, phase1), RECORDS + 8 * COLUMN_BYTES);
  store<u8>(record, strengthDbHz(row, phase2), RECORDS + 9 * COLUMN_BYTES);
  return true;
}

/**
 * Writes the complete records from place `first` on, and returns where they end. Unless the epoch `isKept` there are
 * none, and only loss of lock is noted.
 */
export function selectRecords(first: i32, count: i32, stride: i32, isVersion2: bool, isKept: bool): i32 {
  let observed = 0;
  let recorded = 0;
  let records = first;
  memory.fill(IS_SEEN, 0, IDS);
  for (let i = 0; i < count; i++) {
    const letter = <i32>load<u8>(i, SYSTEMS);
    const number = <i32>load<u8>(i, NUMBERS);
    const system = load<i32>(8 * letter, PLAN);
    if (system < 0 || number < 1 || number >= 64) continue;
    observed |= 1 << system;
    const satellite = 64 * system + number;
    if (load<u8>(satellite, IS_SEEN)) continue;
    store<u8>(satellite, 1, IS_SEEN);

    const halves = isVersion2 && letter === LETTER_G ? <i32>load<u8>(number, HALF_WAVELENGTHS) : 0;
    const best = load<i32>(8 * letter, PLAN + 4);
    let pair = best;
    while (pair !== 0 && !fillRecord(records, i * stride, satellite, pair, halves, pair === best))
      pair = load<i32>(pair, 4);
    if (pair === 0) continue;
    // The worse pairs are not looked at, so their lock cannot be vouched for.
    for (let worse = load<i32>(pair, 4); worse !== 0; worse = load<i32>(worse, 4))
      store<i32>(locksOf(satellite, worse), ~0);
    if (!isKept) continue;
    store<i32>(locksOf(satellite, pair), 0);
    recorded |= 1 << system;
    records++;
  }
  store<i32>(FINDINGS, load<i32>(FINDINGS) | observed);
  store<i32>(FINDINGS + 4, load<i32>(FINDINGS + 4) | recorded);
  return records;
}

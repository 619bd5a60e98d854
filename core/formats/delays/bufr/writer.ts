/** Writes compressed BUFR edition 4 messages of sequence 3 07 022: WMO-No. 306, volume I.2, FM 94. */
import type { DelaySeries } from '../../../model/delay-series.ts';
import { INCREMENT_WIDTH_BITS } from '../../bufr/columns.ts';
import { BitWriter } from './bit-writer.ts';
import {
  ELEMENTS,
  MISSING,
  NAME_OCTETS,
  PATH_ELEMENTS,
  SEQUENCE_DESCRIPTOR,
  SLOTS,
  type Slot,
  storedInteger,
} from './sequence.ts';
import { type Subset, subsetsOf, VALUE_OF } from './subset.ts';

/** The most that a message on the GTS has been seen to hold. */
export const SUBSETS_PER_MESSAGE = 446;
/** A binary bulletin may have 500,000 octets, with its envelope. */
const LARGEST_BULLETIN_MESSAGE_OCTETS = 499_900;
const LARGEST_SUBSET_COUNT = 65_535;

const EDITION = 4;
const MASTER_TABLE_VERSION = 13;
const SURFACE_LAND_CATEGORY = 0;
const GROUND_GNSS_SUB_CATEGORY = 14;
const OBSERVED_AND_COMPRESSED = 0b1100_0000;
const LARGEST_UPDATE_NUMBER = 255;
const SECTION_OCTETS = { indicator: 8, identification: 22, description: 10, dataHeader: 4, end: 4 } as const;

export interface BufrOrigin {
  /** WMO common code table C-11. */
  readonly centre: number;
  readonly subCentre: number;
  /** 0 for the original message. Anything above 255 is written as 255. */
  readonly updateNumber: number;
}

/** As many messages as it takes, in the order of the series and their samples. Each holds one solution. */
export function writeBufrMessages(allSeries: readonly DelaySeries[], origin: BufrOrigin): Uint8Array[] {
  const messages: Uint8Array[] = [];
  for (const solution of Map.groupBy(allSeries, (series) => series.processing.solutionCode).values()) {
    const subsets = solution.flatMap(subsetsOf);
    for (let first = 0; first < subsets.length; first += SUBSETS_PER_MESSAGE) {
      messages.push(message(subsets.slice(first, first + SUBSETS_PER_MESSAGE), origin));
    }
  }
  return messages;
}

/**
 * The messages of a GTS file, in order of time. Each holds one solution at one time, which its heading names. All
 * revisions of a time share the 24 letters of `CCx`, so a revision's messages are as few as the GTS allows.
 */
export function writeBulletinMessages(allSeries: readonly DelaySeries[], origin: BufrOrigin): Uint8Array[] {
  const mostSubsets = origin.updateNumber === 0 ? SUBSETS_PER_MESSAGE : LARGEST_SUBSET_COUNT;
  const messagesOf = (subsets: readonly Subset[]): Uint8Array[] => {
    const whole = subsets.length <= mostSubsets ? message(subsets, origin) : undefined;
    if (whole && whole.length <= LARGEST_BULLETIN_MESSAGE_OCTETS) return [whole];
    const cut = whole ? Math.ceil(subsets.length / 2) : mostSubsets;
    return [...messagesOf(subsets.slice(0, cut)), ...messagesOf(subsets.slice(cut))];
  };
  const inOrder = allSeries.flatMap(subsetsOf).sort((a, b) => a.date.getTime() - b.date.getTime());
  const groups = Map.groupBy(inOrder, ({ date, series }) => `${date.getTime()} ${series.processing.solutionCode}`);
  return [...groups.values()].flatMap(messagesOf);
}

function message(subsets: readonly Subset[], origin: BufrOrigin): Uint8Array {
  const data = compressedData(subsets);
  const out = new BitWriter();
  out.writeAscii('BUFR');
  out.write(
    Object.values(SECTION_OCTETS).reduce((sum, octets) => sum + octets, data.length),
    24,
  );
  out.write(EDITION, 8);
  writeIdentification(out, origin, new Date(Math.min(...subsets.map(({ date }) => date.getTime()))));
  writeDescription(out, subsets.length);
  out.write(SECTION_OCTETS.dataHeader + data.length, 24);
  out.write(0, 8);
  out.writeOctets(data);
  out.writeAscii('7777');
  return out.evenOctets();
}

/** Section 1. */
function writeIdentification(out: BitWriter, origin: BufrOrigin, earliest: Date): void {
  out.write(SECTION_OCTETS.identification, 24);
  out.write(0, 8); // Master table: meteorology
  out.write(origin.centre, 16);
  out.write(origin.subCentre, 16);
  out.write(Math.min(origin.updateNumber, LARGEST_UPDATE_NUMBER), 8);
  out.write(0, 8); // No section 2
  out.write(SURFACE_LAND_CATEGORY, 8);
  out.write(GROUND_GNSS_SUB_CATEGORY, 8); // International
  out.write(GROUND_GNSS_SUB_CATEGORY, 8); // Local
  out.write(MASTER_TABLE_VERSION, 8);
  out.write(0, 8); // No local tables
  out.write(earliest.getUTCFullYear(), 16);
  out.write(earliest.getUTCMonth() + 1, 8);
  out.write(earliest.getUTCDate(), 8);
  out.write(earliest.getUTCHours(), 8);
  out.write(earliest.getUTCMinutes(), 8);
  out.write(0, 8); // Second
}

/** Section 3. */
function writeDescription(out: BitWriter, subsetCount: number): void {
  out.write(SECTION_OCTETS.description, 24);
  out.write(0, 8); // Reserved
  out.write(subsetCount, 16);
  out.write(OBSERVED_AND_COMPRESSED, 8);
  out.write(SEQUENCE_DESCRIPTOR, 16);
  out.write(0, 8); // Padding
}

/** Regulation 94.6.3: for each element a base, the width of the increments, and an increment for each subset. */
function compressedData(subsets: readonly Subset[]): Uint8Array {
  const out = new BitWriter();
  writeNames(out, subsets);
  const column = new Int32Array(subsets.length);
  const mostPaths = subsets.reduce((most, { paths }) => Math.max(most, paths.length), 0);
  for (const slot of SLOTS) {
    // Most of the slots are for slants, which few stations give: all subsets then have the same nothing.
    const count = slot.group >= mostPaths && PATH_ELEMENTS.includes(slot.name) ? 1 : subsets.length;
    writeColumn(out, filled(column.subarray(0, count), subsets, slot), ELEMENTS[slot.name].bits);
  }
  return out.evenOctets();
}

function filled(column: Int32Array, subsets: readonly Subset[], { name, group }: Slot): Int32Array {
  const element = ELEMENTS[name];
  const valueOf = VALUE_OF[name];
  for (let i = 0, count = column.length; i < count; i++) column[i] = storedInteger(valueOf(subsets[i], group), element);
  return column;
}

function writeNames(out: BitWriter, subsets: readonly Subset[]): void {
  const allAlike = subsets.every(({ name }) => name === subsets[0].name);
  out.writeAscii(allAlike ? subsets[0].name : '\0'.repeat(NAME_OCTETS));
  out.write(allAlike ? 0 : NAME_OCTETS, INCREMENT_WIDTH_BITS);
  if (!allAlike) for (const { name } of subsets) out.writeAscii(name);
}

/** `MISSING` comes out as all ones in any width. */
function writeColumn(out: BitWriter, column: Int32Array, bits: number): void {
  let [smallest, largest, allAlike] = [MISSING, MISSING, true];
  for (let i = 0; i < column.length; i++) {
    const stored = column[i];
    if (stored !== column[0]) allAlike = false;
    if (stored !== MISSING && (smallest === MISSING || stored < smallest)) smallest = stored;
    if (stored > largest) largest = stored;
  }
  const incrementBits = allAlike ? 0 : 32 - Math.clz32(largest - smallest + 1);
  out.write(smallest, bits);
  out.write(incrementBits, INCREMENT_WIDTH_BITS);
  if (allAlike) return;
  for (let i = 0; i < column.length; i++)
    out.write(column[i] === MISSING ? MISSING : column[i] - smallest, incrementBits);
}

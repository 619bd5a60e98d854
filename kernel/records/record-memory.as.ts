/** Where the kernel of observation records keeps what, in bytes. */

const SATELLITES = 1000;
const TYPES = 200;
const LETTERS = 26;

/** A layout is the count of types, the count of those wanted, and their places, a byte each. */
export const LAYOUT_BYTES = 256;

/** Each call's input and output. The text has room for reading past its end. */
export const TEXT = 64;
export const TEXT_BYTES = 262144;
/** An epoch, as `Epoch` has it. */
export const SYSTEMS = TEXT + TEXT_BYTES + 128;
export const NUMBERS = SYSTEMS + SATELLITES;
export const INDICATORS = NUMBERS + SATELLITES;
export const VALUES = INDICATORS + SATELLITES * TYPES;

/** Room for the ids of eight constellations, each with eight pairs of bands. */
export const IDS = 512;
export const PAIRS = 8;
/** What selection has found since they were cleared: a bit for each system observed, the same for those with records, and a count of half cycles. */
export const FINDINGS = VALUES + 8 * SATELLITES * TYPES;
/** By satellite number. */
export const HALF_WAVELENGTHS = FINDINGS + 16;
export const IS_SEEN = HALF_WAVELENGTHS + 128;
/** By satellite and pair, 32 bits. */
export const LOST_LOCKS = IS_SEEN + IDS;
/** The selected records: ten columns, each with room for doubles. */
export const RECORDS = LOST_LOCKS + 4 * IDS * PAIRS;
export const MOST_RECORDS = 4096;
export const COLUMN_BYTES = 8 * MOST_RECORDS;
/** See selection.as.ts. */
export const PLAN = RECORDS + 10 * COLUMN_BYTES;
export const PLAN_BYTES = 65536;

/** A run of routine epochs: each one's time and where its records end, and then three words of how it ended. */
export const MOST_EPOCHS = 512;
export const TIMES = PLAN + PLAN_BYTES;
export const RECORD_ENDS = TIMES + 8 * MOST_EPOCHS;
export const RUN = RECORD_ENDS + 4 * MOST_EPOCHS;
/** Of the lines of the epoch that is being read. */
export const LINE_FEEDS = RUN + 16;
/** Of the line that is being read, with room for a last block of spaces. */
export const FIELDS = LINE_FEEDS + 4 * SATELLITES;
/** The last epoch's line, and the next one's while it is in doubt. */
export const EPOCH_LINE_BYTES = 3040;
export const EPOCH_LINE = FIELDS + 4 * (TYPES + 72);
export const NEXT_LINE = EPOCH_LINE + EPOCH_LINE_BYTES;

/** One Hatanaka file's state, in one piece: where it ends, the layouts, each satellite's place, and from `ARCS` on their arcs. */
export const STATE = NEXT_LINE + EPOCH_LINE_BYTES;
export const LAYOUTS = STATE + 8;
export const PLACES = LAYOUTS + LETTERS * LAYOUT_BYTES;
export const ARCS = PLACES + 4 * LETTERS * 100;

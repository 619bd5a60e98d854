/**
 * A batch's record, as the handler that keeps changing it holds it. The stations are packed once, and those that change
 * are appended. The start of the file then keeps its bytes, so a warm handler decodes only what other writers have
 * added, and encodes only what it has changed. What is stored always decides: memory only spares work.
 */
import { appendedSchema, type BatchState, openState, restSchema, storedStateSchema } from './batch-state.ts';
import { GzipBlocks } from './gzip.ts';
import { decodeJson, decodeRecord } from './records.ts';
import { packStations, type Stations } from './station-columns.ts';
import { isSameProgress, type StationProgress } from './station-progress.ts';
import { StationRows } from './station-rows.ts';

/** The stations are packed again when the changes come to this share of them, which bounds the record's size. */
const MOST_CHANGES_SHARE = 0.5;
/** The list begins with an empty item, so that a comma can go before every other. */
const CHANGES_START = '"changes":[{}';

const openedSchema = storedStateSchema.transform((stored) => ({ stored, state: openState(stored) }));

/** The stations as `blocks` has them. */
interface Held extends Readonly<Stations> {
  /** Of its rows, by which to tell those that have been altered. */
  readonly ids: string[];
  readonly copies: StationProgress[];
  /** The file up to its last change. */
  blocks: GzipBlocks;
  changeCount: number;
}

function hold({ expected, stations, expectedPlacesM }: Stations, blocks: GzipBlocks, changeCount: number): Held {
  const { ids, progress } = StationRows.of(stations);
  const copies = progress.map((one) => ({ ...one }));
  return { expected: [...expected], stations, expectedPlacesM, ids: [...ids], copies, blocks, changeCount };
}

function packed(state: Stations): Held {
  const start = `{"format":3,"columns":${JSON.stringify(packStations(state))},${CHANGES_START}`;
  return hold(state, GzipBlocks.NONE.with(Buffer.from(start)), 0);
}

/** False if more has changed than can be appended, and then `held` is of no further use. */
function append(held: Held, { expected, stations, expectedPlacesM }: Stations): boolean {
  if (expectedPlacesM !== held.expectedPlacesM || expected.length !== held.expected.length) return false;
  const { ids, progress } = StationRows.of(stations);
  if (!beginsWith(expected, held.expected) || !beginsWith(ids, held.ids)) return false;
  const changes: Record<string, StationProgress> = {};
  const countBefore = held.changeCount;
  for (let row = 0; row < ids.length; row++) {
    if (row < held.copies.length && isSameProgress(held.copies[row], progress[row])) continue;
    if (++held.changeCount > MOST_CHANGES_SHARE * Math.max(ids.length, expected.length)) return false;
    held.ids[row] = ids[row];
    held.copies[row] = changes[ids[row]] = { ...progress[row] };
  }
  if (held.changeCount > countBefore) held.blocks = held.blocks.with(Buffer.from(`,${JSON.stringify(changes)}`));
  return true;
}

function beginsWith(ids: readonly string[], start: readonly string[]): boolean {
  return start.every((id, row) => id === ids[row]);
}

/**
 * For one key and one user at a time. The stations of a state may be altered between `decode` and the next `encode`,
 * and at no other time.
 */
export class BatchRecord {
  #held: Held | undefined;
  #isLent = false;

  get isEmpty(): boolean {
    return !this.#held;
  }

  decode(key: string, bytes: Uint8Array): BatchState {
    const held = this.#isLent ? undefined : this.#held;
    this.#held = undefined;
    this.#isLent = true;
    return (held && this.#caughtUp(held, key, bytes)) ?? this.#whole(key, bytes);
  }

  encode(state: BatchState): Uint8Array {
    const known = this.#held?.stations === state.stations ? this.#held : undefined;
    this.#held = undefined;
    const held = known && (!this.#isLent || append(known, state)) ? known : packed(state);
    this.#held = held;
    this.#isLent = false;
    // Parsing puts the properties in one order, so a state that has not changed gives the bytes that it was read from.
    const rest = JSON.stringify({ appendAt: held.blocks.mark, ...restSchema.parse(state) });
    return held.blocks.with(Buffer.from(`],${rest.slice(1)}\n`)).file();
  }

  #whole(key: string, bytes: Uint8Array): BatchState {
    const { stored, state } = decodeRecord(openedSchema, key, bytes);
    if (stored.format !== 3) return state;
    const blocks = GzipBlocks.upTo(stored.appendAt, bytes);
    const changeCount = stored.changes.reduce((sum, changes) => sum + Object.keys(changes).length, 0);
    this.#held = blocks && hold(state, blocks, changeCount);
    return state;
  }

  /** Undefined unless the file begins as it did. */
  #caughtUp(held: Held, key: string, bytes: Uint8Array): BatchState | undefined {
    const added = held.blocks.restOf(bytes);
    if (!added) return undefined;
    const json = Buffer.concat([Buffer.from(`{${CHANGES_START}`), added]);
    const { changes, appendAt, ...rest } = decodeJson(appendedSchema, key, json);
    const blocks = changes.length > 1 ? GzipBlocks.upTo(appendAt, bytes) : held.blocks;
    if (!blocks) return undefined;
    const { expected, stations, expectedPlacesM, ids, copies } = held;
    for (const [id, progress] of changes.flatMap((some) => Object.entries(some))) {
      const row = StationRows.of(stations).put(id, progress);
      ids[row] = id;
      copies[row] = { ...progress };
      held.changeCount++;
    }
    this.#held = { ...held, blocks };
    return { ...rest, format: 1, expected: [...expected], stations, expectedPlacesM };
  }
}

/**
 * A batch's stations as lists, kept beside the record that has them by id. A visit to a batch passes over them several
 * times, and listing the keys of so large an object takes longer than all the rest of it.
 */
import type { StationProgress } from './station-progress.ts';

/** Stations come and go only through `StationRows`. */
export type ProgressById = Readonly<Record<string, StationProgress>>;

const known = new WeakMap<ProgressById, StationRows>();

export class StationRows {
  readonly #byId: Record<string, StationProgress>;
  readonly #ids: string[];
  readonly #progress: StationProgress[];
  readonly #rows: Map<string, number>;

  static of(stations: ProgressById): StationRows {
    const rows = known.get(stations) ?? new StationRows(stations);
    known.set(stations, rows);
    return rows;
  }

  private constructor(stations: ProgressById) {
    this.#byId = stations;
    this.#ids = Object.keys(stations);
    this.#progress = this.#ids.map((id) => stations[id]);
    this.#rows = new Map(this.#ids.map((id, row) => [id, row]));
  }

  get ids(): readonly string[] {
    return this.#ids;
  }

  /** In the order of `ids`. */
  get progress(): readonly StationProgress[] {
    return this.#progress;
  }

  /** Gives its row. A newcomer's is the last. */
  put(id: string, progress: StationProgress): number {
    const row = this.#rows.get(id) ?? this.#ids.push(id) - 1;
    this.#rows.set(id, row);
    this.#byId[id] = this.#progress[row] = progress;
    return row;
  }

  remove(id: string): void {
    const row = this.#rows.get(id);
    if (row === undefined) return;
    this.#rows.delete(id);
    delete this.#byId[id];
    this.#ids.splice(row, 1);
    this.#progress.splice(row, 1);
    for (let later = row; later < this.#ids.length; later++) this.#rows.set(this.#ids[later], later);
  }
}

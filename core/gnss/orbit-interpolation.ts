/** Satellite positions and velocities from SP3 tables, by Lagrange interpolation in a non-rotating frame. */
import type { GpsSeconds } from '../geodesy/time.ts';
import type { Vector3 } from '../geodesy/vector.ts';
import { CLOCK_PREDICTED, MANOEUVRE, ORBIT_PREDICTED, type OrbitTable } from '../model/products.ts';
import type { SatelliteId } from '../model/satellite.ts';
import { EARTH_ROTATION_RAD_S } from './constants.ts';

const NODE_COUNT = 10;

export interface OrbitState {
  readonly positionM: Vector3;
  /** In the non-rotating frame that coincides with the Earth-fixed one at this instant. */
  readonly velocityMS: Vector3;
  readonly predicted: boolean;
  readonly accuracyM: number | undefined;
}

interface Node {
  readonly table: OrbitTable;
  readonly index: number;
}

/** The index of the last epoch at or before `time`, or -1. */
export function epochAtOrBefore(epochs: Float64Array, time: number): number {
  let [low, high] = [-1, epochs.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (epochs[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

function intervalS(table: OrbitTable): number {
  return table.epochs[1] - table.epochs[0];
}

/** Lower is better: observed before predicted, and the freshest of the predictions. */
function predictionAgeS(table: OrbitTable, time: GpsSeconds): number {
  const orbits = [...table.satellites.values()];
  const mostly = (flag: number, index: number): boolean =>
    2 * orbits.filter((orbit) => orbit.flags[index] & flag).length > orbits.length;
  const now = epochAtOrBefore(table.epochs, time);
  if (!mostly(ORBIT_PREDICTED, now)) return mostly(CLOCK_PREDICTED, now) ? 1 : 0;
  let first = now;
  while (first > 0 && mostly(ORBIT_PREDICTED, first - 1)) first--;
  return 2 + time - table.epochs[first];
}

/** The tables that reach `time`, best first. Of equals, the one given first wins. */
function rankTables(tables: readonly OrbitTable[], time: GpsSeconds): OrbitTable[] {
  const reaching = tables.filter(
    (table) => table.epochs.length > 1 && table.epochs[0] <= time && time < table.epochs.at(-1)! + intervalS(table),
  );
  if (reaching.length < 2) return reaching;
  // A daily file that also lists the next midnight gives way there to the next day's file.
  const cost = (table: OrbitTable): number => predictionAgeS(table, time) + (time === table.epochs.at(-1) ? 0.5 : 0);
  return reaching.sort((a, b) => cost(a) - cost(b));
}

/** The nodes around `time`. Past the table's ends they come from its producer's neighbouring tables, if any. */
function chooseNodes(table: OrbitTable, tables: readonly OrbitTable[], time: GpsSeconds): Node[] | undefined {
  const centre = epochAtOrBefore(table.epochs, time);
  const nodes: Node[] = [];
  let before = 0;
  for (let index = centre - NODE_COUNT + 1; index < centre + NODE_COUNT; index++) {
    const node = index >= 0 && index < table.epochs.length ? { table, index } : borrowNode(table, index, tables);
    if (node) nodes.push(node);
    if (node && index <= centre) before++;
  }
  if (nodes.length < NODE_COUNT || (before === nodes.length && time > table.epochs[centre])) return undefined;
  const first = Math.min(Math.max(before - NODE_COUNT / 2, 0), nodes.length - NODE_COUNT);
  const chosen = nodes.slice(first, first + NODE_COUNT);
  const spanS = timeOf(chosen[NODE_COUNT - 1]) - timeOf(chosen[0]);
  return spanS <= NODE_COUNT * intervalS(table) ? chosen : undefined;
}

function borrowNode(table: OrbitTable, index: number, tables: readonly OrbitTable[]): Node | undefined {
  const nearest = index < 0 ? 0 : table.epochs.length - 1;
  const time = table.epochs[nearest] + (index - nearest) * intervalS(table);
  for (const other of tables) {
    const found = epochAtOrBefore(other.epochs, time);
    if (other.agency === table.agency && other.epochs[found] === time) return { table: other, index: found };
  }
  return undefined;
}

function timeOf(node: Node): number {
  return node.table.epochs[node.index];
}

/** Interpolates every satellite at one time. The weights are worked out once. */
export class OrbitInterpolator {
  readonly table: OrbitTable;
  readonly #nodes: readonly Node[];
  readonly #nearest: number;
  readonly #weights: number[] = [];
  readonly #rates: number[] = [];
  readonly #cos: number[] = [];
  readonly #sin: number[] = [];

  /** Undefined if no table covers the time. */
  static at(tables: readonly OrbitTable[], time: GpsSeconds): OrbitInterpolator | undefined {
    for (const table of rankTables(tables, time)) {
      const nodes = chooseNodes(table, tables, time);
      if (nodes) return new OrbitInterpolator(table, nodes, time);
    }
    return undefined;
  }

  private constructor(table: OrbitTable, nodes: readonly Node[], time: GpsSeconds) {
    this.table = table;
    this.#nodes = nodes;
    this.#nearest = epochAtOrBefore(table.epochs, time);
    const offsetsS = nodes.map((node) => timeOf(node) - time);
    for (let i = 0; i < NODE_COUNT; i++) {
      let weight = 1;
      let rate = 0;
      for (let j = 0; j < NODE_COUNT; j++) {
        if (j === i) continue;
        const separationS = offsetsS[i] - offsetsS[j];
        rate = (weight - rate * offsetsS[j]) / separationS;
        weight *= -offsetsS[j] / separationS;
      }
      this.#weights.push(weight);
      this.#rates.push(rate);
      this.#cos.push(Math.cos(EARTH_ROTATION_RAD_S * offsetsS[i]));
      this.#sin.push(Math.sin(EARTH_ROTATION_RAD_S * offsetsS[i]));
    }
  }

  /** Undefined if a node is missing or marks a manoeuvre. */
  stateOf(satellite: SatelliteId): OrbitState | undefined {
    const own = this.table.satellites.get(satellite);
    if (!own) return undefined;
    const positionM: [number, number, number] = [0, 0, 0];
    const velocityMS: [number, number, number] = [0, 0, 0];
    for (let i = 0; i < NODE_COUNT; i++) {
      const { table, index } = this.#nodes[i];
      const orbit = table === this.table ? own : table.satellites.get(satellite);
      if (!orbit || orbit.flags[index] & MANOEUVRE) return undefined;
      const x = this.#cos[i] * orbit.positionsM[3 * index] - this.#sin[i] * orbit.positionsM[3 * index + 1];
      const y = this.#sin[i] * orbit.positionsM[3 * index] + this.#cos[i] * orbit.positionsM[3 * index + 1];
      const z = orbit.positionsM[3 * index + 2];
      positionM[0] += this.#weights[i] * x;
      positionM[1] += this.#weights[i] * y;
      positionM[2] += this.#weights[i] * z;
      velocityMS[0] += this.#rates[i] * x;
      velocityMS[1] += this.#rates[i] * y;
      velocityMS[2] += this.#rates[i] * z;
    }
    if (Number.isNaN(positionM[0])) return undefined;
    const predicted = (own.flags[this.#nearest] & ORBIT_PREDICTED) !== 0;
    return { positionM, velocityMS, predicted, accuracyM: own.accuracyM };
  }
}

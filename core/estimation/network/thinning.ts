/**
 * A network's equations at every third epoch, each with the weight of its neighbours. A third of the satellite clocks
 * are a small share of the dense algebra, and what lasts for many epochs keeps nearly the same covariance: ambiguities, coordinates
 * and orbit corrections. That serves to decide by, but never to publish.
 */
import type { LeastSquaresProblem } from '../../algebra/least-squares.ts';
import { PackedGroups } from '../../algebra/packed-groups.ts';
import type { PhaseEquations } from '../phase-equations.ts';
import type { NetworkModel } from './network-model.ts';

/** No more epochs than lie between ZTD knots. */
const STRIDE = 3;
const LEAST_WEIGHT_KEPT = 0.95;

/** Its misfits are zero. Undefined if some station's observations are too sparse to stand for their neighbours. */
export function thinnedProblem({ problem, stations, satellites }: NetworkModel): LeastSquaresProblem | undefined {
  const groups = stations.map(({ equations, station }) =>
    keptGroups(equations.groups, pooledWeights(equations, station.arcs.length)),
  );
  if (groups.some(({ weights }, i) => sumOf(weights) < LEAST_WEIGHT_KEPT * sumOf(problem.groups[i].weights)))
    return undefined;
  const dropped = new Set(satellites.clocks.filter(({ epoch }) => !isKept(epoch)).map(({ parameter }) => parameter));
  const steps = problem.steps.map(({ constraints }) => ({
    constraints: constraints.filter(({ parameters }) => !dropped.has(parameters[0])),
  }));
  return { parameterCount: problem.parameterCount, partStarts: problem.partStarts, steps, groups };
}

function isKept(epoch: number): boolean {
  return epoch % STRIDE === 0;
}

function sumOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** An observation that is dropped shares its weight between the kept ones of its arc on either side, by nearness. */
function pooledWeights(
  { groups: { weights }, phases, rows, arcPlaces }: PhaseEquations,
  arcCount: number,
): Float64Array {
  const epochs = rows.map((row) => phases.epoch[row]);
  const slots = Math.floor(epochs[epochs.length - 1] / STRIDE) + 2;
  const slotOf = (i: number): number => arcPlaces[i] * slots + Math.floor(epochs[i] / STRIDE);
  const keptAt = new Int32Array(arcCount * slots).fill(-1);
  for (let i = 0; i < epochs.length; i++) if (isKept(epochs[i])) keptAt[slotOf(i)] = i;
  const pooled = new Float64Array(epochs.length);
  for (let i = 0; i < epochs.length; i++) {
    const before = keptAt[slotOf(i)];
    const after = keptAt[slotOf(i) + 1];
    const laterShare = before < 0 ? 1 : after < 0 ? 0 : (epochs[i] % STRIDE) / STRIDE;
    if (before >= 0) pooled[before] += (1 - laterShare) * weights[i];
    if (after >= 0) pooled[after] += laterShare * weights[i];
  }
  return pooled;
}

function keptGroups(all: PackedGroups, weights: Float64Array): PackedGroups {
  const { firstGroupOfStep: groups, firstEquationOfGroup: equations, firstTermOfEquation: terms } = all;
  const steps = [...groups.keys()].slice(0, -1);
  const groupStarts = new Int32Array(groups.length);
  const [equationStarts, termStarts] = [[0], [0]];
  const keep = (starts: Int32Array, from: number, to: number, kept: number[]): void => {
    for (let i = from; i < to; i++) kept.push(kept[kept.length - 1] + starts[i + 1] - starts[i]);
  };
  for (const step of steps) {
    if (isKept(step)) {
      keep(equations, groups[step], groups[step + 1], equationStarts);
      keep(terms, equations[groups[step]], equations[groups[step + 1]], termStarts);
    }
    groupStarts[step + 1] = equationStarts.length - 1;
  }
  const kept = PackedGroups.empty(groupStarts, Int32Array.from(equationStarts), Int32Array.from(termStarts));
  const [allTerms, keptTerms] = [all.firstTermOfStep, kept.firstTermOfStep];
  for (const step of steps.filter(isKept)) {
    const [from, to] = [allTerms[step], allTerms[step + 1]];
    kept.parameters.set(all.parameters.subarray(from, to), keptTerms[step]);
    kept.partials.set(all.partials.subarray(from, to), keptTerms[step]);
    kept.weights.set(
      weights.subarray(equations[groups[step]], equations[groups[step + 1]]),
      equationStarts[groupStarts[step]],
    );
  }
  return kept;
}

/** Between packed groups and equations as objects, which tests can read. */
import { PackedGroups } from '../../core/algebra/packed-groups.ts';

function starts(lists) {
  const sums = new Int32Array(lists.length + 1);
  for (const [i, list] of lists.entries()) sums[i + 1] = sums[i] + list.length;
  return sums;
}

export function pack(groupsByStep) {
  const equations = groupsByStep.flat(2);
  const terms = equations.map(({ parameters }) => parameters);
  const packed = PackedGroups.empty(starts(groupsByStep), starts(groupsByStep.flat()), starts(terms));
  packed.parameters.set(terms.flat());
  packed.partials.set(equations.flatMap(({ partials }) => partials));
  packed.misfits.set(equations.map(({ misfit }) => misfit));
  packed.weights.set(equations.map(({ weight }) => weight));
  return packed;
}

const between = (firsts, i) => Array.from({ length: firsts[i + 1] - firsts[i] }, (_, k) => firsts[i] + k);

export function groupsAt(packed, step) {
  return between(packed.firstGroupOfStep, step).map((group) =>
    between(packed.firstEquationOfGroup, group).map((index) => ({
      index,
      parameters: between(packed.firstTermOfEquation, index).map((term) => packed.parameters[term]),
      partials: between(packed.firstTermOfEquation, index).map((term) => packed.partials[term]),
      misfit: packed.misfits[index],
      weight: packed.weights[index],
    })),
  );
}

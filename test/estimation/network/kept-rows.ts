import { formArc } from '../../../core/gnss/arcs.ts';

export const rowsOf = ({ first, end }) => Array.from({ length: end - first }, (_, i) => first + i);

/** A copy of a reduced station with only the observations for which `isKept(satellite, epoch)`. */
export function withKeptRows(station, isKept) {
  const kept = station.arcs.map((arc) => rowsOf(arc).filter((row) => isKept(arc.satellite, station.phases.epoch[row])));
  const rows = kept.flat();
  const pick = (column) => column.constructor.from(rows, (row) => column[row]);
  const phases = Object.fromEntries(
    Object.entries(station.phases).map(([name, column]) => [
      name,
      name === 'direction' ? column.map(pick) : pick(column),
    ]),
  );
  let end = 0;
  const arcs = station.arcs.flatMap((arc, i) => formArc({ ...arc, phases }, end, (end += kept[i].length)));
  return { ...station, phases, arcs };
}

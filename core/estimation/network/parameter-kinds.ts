/** The parameters that do the same at every station. Raised together, they do little that satellite clocks could not. */
import type { Substitutes } from '../../algebra/substitution.ts';
import type { Arc } from '../../gnss/arcs.ts';
import { systemOf } from '../../model/satellite.ts';
import type { StationParameters } from '../station-parameters.ts';

/**
 * An orbit's error goes into the ambiguities by an amount that varies across the network, so theirs are alike only
 * within a region. Eight regions halve the iterations; more make each one dear.
 */
const HALVINGS = 3;

export function parameterKinds(stations: readonly StationParameters[], substitutes: Substitutes): number[][] {
  const coordinates = [0, 1, 2].map((axis) =>
    stations.flatMap((station) => [...new Set([station.coordinates + axis, station.lastCoordinates + axis])]),
  );
  const knots = (['zenith', 'north', 'east'] as const).flatMap((quantity) => {
    const all = stations.flatMap(({ troposphere }) => troposphere[quantity].knots());
    return [...Map.groupBy(all, ({ knot }) => knot).values()].map((same) => same.map(({ parameter }) => parameter));
  });
  // Once a system is fixed, few of its ambiguities are left, and they move with those that stand for many stations.
  const fixed = stations.flatMap(({ ambiguities }) => [...ambiguities].filter(([, each]) => substitutes.has(each)));
  const fixedSystems = new Set(fixed.map(([{ satellite }]) => systemOf(satellite)));
  const ambiguities = regionsOf(stations, HALVINGS).flatMap((region) =>
    ambiguityKinds(
      region
        .flatMap((station) => [...station.ambiguities])
        .filter(([{ satellite }]) => !fixedSystems.has(systemOf(satellite))),
    ),
  );
  return [...coordinates, ...knots, ...ambiguities];
}

/** Halves them again and again, along the axis on which they lie furthest apart. */
function regionsOf(stations: readonly StationParameters[], halvings: number): (readonly StationParameters[])[] {
  if (halvings === 0 || stations.length < 2) return [stations];
  const along = (axis: number, { station }: StationParameters): number => station.site.markerM[axis];
  const extents = [0, 1, 2].map((axis) => {
    const placesM = stations.map((each) => along(axis, each));
    return Math.max(...placesM) - Math.min(...placesM);
  });
  const axis = extents.indexOf(Math.max(...extents));
  const sorted = stations.toSorted((a, b) => along(axis, a) - along(axis, b));
  const middle = sorted.length >> 1;
  return [sorted.slice(0, middle), sorted.slice(middle)].flatMap((half) => regionsOf(half, halvings - 1));
}

/** Those of one satellite, for as long as arcs overlap. */
function ambiguityKinds(floating: [Arc, number][]): number[][] {
  floating.sort(([a], [b]) => a.satellite - b.satellite || a.firstEpoch - b.firstEpoch);
  const kinds: number[][] = [];
  let reach = { satellite: -1, epoch: 0 };
  for (const [{ satellite, firstEpoch, lastEpoch }, parameter] of floating) {
    if (satellite !== reach.satellite || firstEpoch > reach.epoch) {
      kinds.push([]);
      reach = { satellite, epoch: 0 };
    }
    kinds.at(-1)!.push(parameter);
    reach.epoch = Math.max(reach.epoch, lastEpoch);
  }
  return kinds;
}

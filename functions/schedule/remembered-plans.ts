/** Every invocation asks for the plans afresh, and a warm handler mostly has them from the one before. */
import { isDeepStrictEqual } from 'node:util';
import { isSameVector } from '../../core/geodesy/vector.ts';
import {
  type Cluster,
  type PlannedStation,
  planClusters,
  planReferenceCluster,
} from '../../core/processing/clusters/plan.ts';
import type { ClusterSettings } from '../../core/processing/clusters/settings.ts';

type Stations = readonly PlannedStation[];
type Planner<Plan> = (stations: Stations, settings: ClusterSettings) => Plan;

function areSame(a: Stations, b: Stations): boolean {
  const isSame = (one: PlannedStation, other: PlannedStation): boolean =>
    one === other || (one.id === other.id && isSameVector(one.markerM, other.markerM));
  return a.length === b.length && a.every((one, i) => isSame(one, b[i]));
}

/** `structuredClone` would copy the ids too, and a copy of an id is slow to look up. */
function copyOfCluster({ id, members, anchors, spares }: Cluster): Cluster {
  return { id, members: [...members], anchors: [...anchors], spares: [...spares] };
}

function remembering<Plan>(planner: Planner<Plan>, copyOf: (plan: Plan) => Plan): Planner<Plan> {
  let latest: { stations: Stations; readonly settings: ClusterSettings; readonly plan: Plan } | undefined;
  return (stations, settings) => {
    if (!latest || !isDeepStrictEqual(latest.settings, settings) || !areSame(latest.stations, stations))
      latest = { stations, settings, plan: planner(stations, settings) };
    // Most of these very objects come again, and are then quicker to compare.
    latest.stations = stations;
    return copyOf(latest.plan);
  };
}

export const rememberedPlan = remembering(planClusters, (plan) => plan.map(copyOfCluster));
export const rememberedReference = remembering(planReferenceCluster, copyOfCluster);

/**
 * The jobs that a batch sends. Without precise clocks, `nextJobs` is asked afresh with the stations and results at hand.
 * A job is sent only if its inputs differ from those that it last had.
 */
import { MILLIS_PER_MINUTE } from '../../core/geodesy/time.ts';
import { type Cluster, REFERENCE_CLUSTER_ID } from '../../core/processing/clusters/plan.ts';
import { nextJobs, type ResultsSoFar, type SolveStatus } from '../../core/processing/clusters/policy.ts';
import type { ClusterSettings } from '../../core/processing/clusters/settings.ts';
import type { Configuration } from '../settings/configuration.ts';
import type { Envelope } from '../messages/queues.ts';
import type { BatchState, ClusterProgress } from '../storage/batch-state.ts';
import type { StationProgress } from '../storage/station-progress.ts';
import { StationRows } from '../storage/station-rows.ts';
import { digestOf } from '../storage/digest.ts';
import { isSettled, reachesShare } from './progress.ts';
import { rememberedPlan, rememberedReference } from './remembered-plans.ts';
import { Roster } from './roster.ts';

/** After the cut-off, observations are gathered for this long, so that a trickle does not solve a cluster per file. */
export const LONGEST_GATHERING_S = 15;
/** Clusters take over from a reference job that has been silent for this long. */
const CLOCK_PATIENCE_MS = 2 * MILLIS_PER_MINUTE;

/** Updates the state as if its `jobs` were sent. */
export class BatchJobs {
  readonly jobs: Envelope[] = [];
  /** When to look again, if any job is being held back. */
  due = Infinity;
  /** The stations whose own job, or whose home cluster, has been solved from their present observations. */
  readonly solved = new Set<string>();
  readonly #state: BatchState;
  readonly #settings: ClusterSettings;
  readonly #cutOff: number;
  readonly #now: number;
  readonly #hasEnough: boolean;
  #madeRoster: Roster | undefined;

  constructor(state: BatchState, configuration: Configuration, cutOff: number, now: number) {
    const { clusters, revisionDelaySeconds, earlyReleaseShare } = configuration;
    const hasEnough = reachesShare(state, earlyReleaseShare);
    this.#state = state;
    this.#settings = clusters;
    this.#cutOff = cutOff;
    this.#now = now;
    this.#hasEnough = hasEnough;

    const gatheredAt = (state.observedAt ?? -Infinity) + 1000 * Math.min(LONGEST_GATHERING_S, revisionDelaySeconds);
    if (state.route?.method === 'ppp')
      for (const station of StationRows.of(state.stations).ids) this.#requestAlone(station);
    else if (this.#roster.isUnknown) this.#lookAgainAt(cutOff);
    else if ((now >= cutOff || this.#roster.isProvisional) && now < gatheredAt) this.#lookAgainAt(gatheredAt);
    else {
      state.observedAt = undefined;
      this.#carryOut();
      if (this.#roster.isProvisional) this.#lookAgainAt(cutOff);
    }
  }

  /** PPP needs none. */
  get #roster(): Roster {
    return (this.#madeRoster ??= new Roster(this.#state, this.#now >= this.#cutOff, this.#hasEnough));
  }

  #lookAgainAt(time: number): void {
    this.due = Math.min(this.due, time);
  }

  #carryOut(results?: ResultsSoFar, clocksKey?: string): void {
    const state = this.#state;
    const method = state.route?.method ?? 'dd';
    const jobs = nextJobs(method, this.#roster.stations, this.#settings, results, rememberedPlan, rememberedReference);
    if (jobs.reference) return this.#followReference(jobs.reference);

    // Some of the roster may still be to come.
    for (const station of jobs.alone) if (station in state.stations) this.#requestAlone(station, clocksKey);
    const clusters = jobs.clusters.filter(
      (cluster) => this.#roster.awaits(cluster) || cluster.members.some((station) => station in state.stations),
    );
    for (const cluster of clusters) {
      if (!isSolved(this.#request(cluster))) continue;
      for (const station of cluster.members) if (jobs.sources.get(station) === 'clusters') this.solved.add(station);
    }
    const { ids, progress: allProgress } = StationRows.of(state.stations);
    allProgress.forEach((progress, row) => {
      const source = jobs.sources.get(ids[row]);
      if (source === undefined) return;
      if (source === 'reference' || (source === 'alone' && isSolved(progress))) this.solved.add(ids[row]);
      if (progress.source !== source) state.changedAt ??= this.#now;
      progress.source = source;
    });
    const kept = new Set(clusters.map(({ id }) => id));
    for (const [id, { result }] of Object.entries(state.clusters)) {
      if (kept.has(id) || (results && id === REFERENCE_CLUSTER_ID)) continue;
      if (result) state.changedAt ??= this.#now;
      delete state.clusters[id];
    }
  }

  #followReference(cluster: Cluster): void {
    const reference = this.#request(cluster);
    if (!reference) return;
    const answer = isSettled(reference) ? reference.result : undefined;
    const givenUpAt = reference.sentAt + CLOCK_PATIENCE_MS;
    if (!answer && this.#now < givenUpAt) return this.#lookAgainAt(givenUpAt);
    const { clocksKey, standIns = [] } = answer ?? {};
    const statusAlone = (station: string): SolveStatus | undefined => {
      const progress = this.#state.stations[station];
      return isSettled(progress) && progress.clocksKey === clocksKey ? progress.result?.status : undefined;
    };
    const inReference = [...this.#roster.toSolve(cluster), ...standIns];
    this.#carryOut({ hasClocks: clocksKey !== undefined, inReference, statusAlone }, clocksKey);
  }

  #requestAlone(station: string, clocksKey?: string): void {
    const progress = this.#state.stations[station];
    if (progress.clocksKey !== clocksKey) progress.generation = progress.requested + 1;
    progress.clocksKey = clocksKey;
    const { generation, requested, complete } = progress;
    if (isSolved(progress)) this.solved.add(station);
    if (generation === requested) return;
    if (!complete && this.#now < this.#cutOff) return this.#lookAgainAt(this.#cutOff);
    progress.requested = generation;
    const { batch } = this.#state;
    this.jobs.push({ queue: 'solve', message: { kind: 'ppp', batch, station, generation, clocksKey } });
  }

  /** Undefined while the cluster waits for its stations. */
  #request(cluster: Cluster): ClusterProgress | undefined {
    const solved = this.#roster.awaits(cluster) ? [] : this.#roster.toSolve(cluster);
    if (solved.length === 0) {
      this.#lookAgainAt(this.#cutOff);
      return undefined;
    }
    const state = this.#state;
    const { id } = cluster;
    const members = id === REFERENCE_CLUSTER_ID ? solved : cluster.members.filter((one) => one in state.stations);
    const anchors = solved.filter((station) => !members.includes(station));
    const spares = cluster.spares.filter((station) => station in state.stations && !solved.includes(station));
    const digest = (...lists: string[][]): string =>
      digestOf(lists.map((list) => list.map((station) => [station, state.stations[station].changeCount]))).slice(0, 16);
    const [inputs, spareInputs] = [digest(members, anchors), digest(spares)];
    const last: ClusterProgress | undefined = state.clusters[id];
    if (last?.inputs === inputs && (!last.result?.standIns || last.spareInputs === spareInputs)) return last;
    const generation = ++state.clusterJobCount;
    this.jobs.push({
      queue: 'network',
      message: { kind: 'cluster', batch: state.batch, cluster: id, generation, members, anchors, spares },
    });
    return (state.clusters[id] = { inputs, spareInputs, generation, sentAt: this.#now, result: last?.result });
  }
}

function isSolved(progress: StationProgress | ClusterProgress | undefined): boolean {
  return isSettled(progress) && progress?.result?.status === 'solved';
}

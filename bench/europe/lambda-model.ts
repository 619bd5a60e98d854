/** A model of one hour's work on Lambda, from measured processor times and requests. Nothing here was timed on AWS. */
import { LONGEST_GATHERING_S } from '../../functions/schedule/batch-jobs.ts';
import { NETWORK_ALLOWANCE_MS } from '../../functions/schedule/plan.ts';
import { configurationSchema } from '../../functions/settings/configuration.ts';
import { FUNCTIONS } from '../../functions/topology/topology.ts';
import { type Measurement, type Pass, sumOf, type Usage } from './measurement.ts';

export const ASSUMED = {
  /** Every environment is cold each hour. It is the most that the cold-start benchmark allows. */
  coldStartS: 1.5,
  getS: 0.025,
  putS: 0.05,
  sqsSendS: 0.015,
  bytesPerS: 80e6,
  /** From an object's creation to its message, and from a message to its invocation. */
  notificationS: 1,
  pollS: 0.1,
  /** Lambda's scaling on a standard queue: 5 invocations at once, and 300 more a minute. */
  firstConcurrency: 5,
  addedPerS: 5,
  /** What a queue with a batching window may wait when it is quiet, however short the window. */
  quietWindowS: 20,
  memoryOfOneCoreMb: 1769,
} as const;

/** What `init` sets for the sake of the bill. */
export const THRIFTY = { roleSecrets: false, sharedResults: true, triageUploads: true } as const;
export const DEFAULTS = configurationSchema.parse(THRIFTY);

export const READS_IN_FLIGHT = 32;

/** A pass at the modelled size. Requests and logs are those of one invocation. */
export interface Stage extends Pick<Pass, 'name' | 'gets' | 'puts' | 'logBytes'> {
  readonly messages: number;
  readonly invocations: number;
  /** Of all the invocations. */
  readonly sqsSends: number;
  readonly waitS: number;
  readonly invocationS: number;
  readonly longestS: number;
}

/** The reference cluster stays one job, and all the stations beside it are solved alone. */
function jobsOf(pass: Pass, { route, stations: measured }: Measurement, stations: number): number {
  if (pass.name === 'solve') return stations - (measured - pass.messages);
  const scaled = (pass.messages * stations) / measured;
  if (pass.name !== 'network') return scaled;
  return route === 'dd' ? Math.ceil(Math.max(scaled, stations / DEFAULTS.clusters.size)) : pass.messages;
}

/** Without the time that its bytes take. */
export function waitOfS({ gets, puts, sqsSends }: Usage['chained']): number {
  return gets * ASSUMED.getS + puts * ASSUMED.putS + sqsSends * ASSUMED.sqsSendS;
}

function stageOf(pass: Pass, messages: number, invocations: number, share: number, byteShare = share): Stage {
  const waitS = waitOfS(pass.chained) / pass.invocations + (byteShare * pass.chained.bytes) / ASSUMED.bytesPerS;
  return {
    name: pass.name,
    messages,
    invocations,
    gets: pass.gets * share,
    puts: pass.puts / pass.invocations,
    logBytes: pass.logBytes * share,
    sqsSends: (pass.sqsSends * invocations) / pass.invocations,
    waitS,
    invocationS: waitS,
    longestS: waitS,
  };
}

export function withWork(stage: Stage, meanS: number, longestS: number): Stage {
  const slowness = Math.max(1, ASSUMED.memoryOfOneCoreMb / FUNCTIONS[stage.name].memoryMb);
  return {
    ...stage,
    invocationS: stage.waitS + slowness * meanS,
    longestS: stage.waitS + slowness * longestS,
  };
}

/**
 * `triage`, `ingest`, `solve` and `network` get more invocations of the same size, and `aggregate` and `deliver` larger ones.
 * `schedule` gets both, since each invocation rewrites the whole batch. Fixed costs grow too, which overstates a small run.
 */
export function stagesOf(measurement: Measurement, stations: number): Stage[] {
  const { passes, stations: measured } = measurement;
  const growth = stations / measured;
  let [jobGrowth, addedResults] = [growth, 0];
  return passes.map((pass) => {
    const { name } = pass;
    const { batchSize } = FUNCTIONS[name];
    if (name === 'triage' || name === 'ingest' || name === 'network' || name === 'solve') {
      const messages = jobsOf(pass, measurement, stations);
      const invocations = Math.ceil(messages / batchSize);
      const share = messages / invocations / pass.messages;
      jobGrowth = messages / pass.messages;
      if (name === 'network' || name === 'solve') addedResults += invocations - pass.invocations;
      const meanS = share * pass.cpuS;
      return withWork(stageOf(pass, messages, invocations, share), meanS, Math.max(meanS, pass.longestCpuS));
    }
    const messages = name === 'schedule' ? pass.messages * jobGrowth : pass.messages;
    const invocations = name === 'schedule' ? Math.ceil(messages / batchSize) : pass.invocations;
    const stage = stageOf(pass, messages, invocations, 1 / pass.invocations, growth / pass.invocations);
    const cpuS = (growth * pass.cpuS) / pass.invocations;
    if (name === 'schedule') return withWork({ ...stage, sqsSends: pass.sqsSends * growth }, cpuS, cpuS);
    const reads = name === 'aggregate' ? addedResults : 0;
    const seconds = cpuS + (reads / READS_IN_FLIGHT) * ASSUMED.getS;
    return withWork({ ...stage, gets: stage.gets + reads }, seconds, seconds);
  });
}

/** Hands each invocation to the environment that can start it first. The last is taken to be the longest. */
export function drain({ name, invocations, invocationS, longestS }: Stage): { seconds: number; environments: number } {
  // Writers of one record take turns, however many there are.
  const most = name === 'schedule' ? 1 : FUNCTIONS[name].maxConcurrency;
  const freeAtS: number[] = [];
  let lastStartS = 0;
  for (let started = 0; started < invocations; started++) {
    const addedAtS = Math.max(0, freeAtS.length + 1 - ASSUMED.firstConcurrency) / ASSUMED.addedPerS;
    const soonestS = Math.min(...freeAtS);
    const isNew = freeAtS.length < most && addedAtS + ASSUMED.coldStartS < soonestS;
    lastStartS = isNew ? addedAtS + ASSUMED.coldStartS : soonestS;
    freeAtS[isNew ? freeAtS.length : freeAtS.indexOf(soonestS)] = lastStartS + invocationS;
  }
  return { seconds: lastStartS + longestS, environments: freeAtS.length };
}

export interface Latency {
  readonly steps: readonly { readonly name: string; readonly seconds: number }[];
  readonly totalS: number;
  /** If every batching window lasts as long as Lambda allows itself. */
  readonly withQuietQueuesS: number;
}

/** All files come in the same instant, and no stage starts before the one before it has ended. */
export function latencyOf(stages: readonly Stage[]): Latency {
  let quietS = 0;
  const steps = stages.map((stage) => {
    const { name } = stage;
    const windowS = FUNCTIONS[name].batchingWindowSeconds ?? 0;
    if (windowS > 0) quietS += Math.max(0, ASSUMED.quietWindowS - windowS);
    return { name, seconds: ASSUMED.pollS + windowS + drain(stage).seconds };
  });
  const totalS = steps.reduce((sum, { seconds }) => sum + seconds, Number(ASSUMED.notificationS));
  return { steps, totalS, withQuietQueuesS: totalS + quietS };
}

/** Files come evenly from the batch's end on. */
export const USUAL_HOUR = { spreadS: 900, missingShare: 0.03 } as const;

/**
 * From the batch's end to its delivery, when files are spread and some never come. No work is taken to be done before
 * the last file that is waited for, since nearly every cluster lacks a station or gains one late.
 */
export function usualLatencyS(stages: readonly Stage[], earlyReleaseShare: number): number {
  const { spreadS, missingShare } = USUAL_HOUR;
  const { steps } = latencyOf(stages);
  const publishing = stages.findIndex(({ name }) => name === 'aggregate');
  const [solveS, publishS] = [steps.slice(1, publishing), steps.slice(publishing)].map((part) =>
    sumOf(part, ({ seconds }) => seconds),
  );
  const deadlineS = 60 * DEFAULTS.deadlineMinutes;
  const byDeadlineS = Math.max(deadlineS, deadlineS - NETWORK_ALLOWANCE_MS / 1000 + solveS);
  const earlyS = spreadS + ASSUMED.notificationS + stages[0].longestS + LONGEST_GATHERING_S + solveS;
  return publishS + (earlyReleaseShare <= 1 - missingShare ? Math.min(earlyS, byDeadlineS) : byDeadlineS);
}

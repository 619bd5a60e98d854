/** A model of a month's bill, for one upload a station and hour. Nothing here was billed by AWS. */
import { SQS_BATCH_ENTRIES } from '../../functions/aws/sqs-queues.ts';
import { METRIC_UNITS } from '../../functions/runtime/metrics.ts';
import { PRICES_USD } from '../../functions/campaign-state/cost.ts';
import {
  COLD_STORAGE,
  deployedNames,
  FUNCTION_NAMES,
  type FunctionName,
  FUNCTIONS,
} from '../../functions/topology/topology.ts';
import { ASSUMED, DEFAULTS, drain, type Stage, stagesOf, withWork } from './lambda-model.ts';
import { type Saved, sumOf } from './measurement.ts';

/** Without the viewer, which is off by default. */
const DEPLOYED = deployedNames(FUNCTION_NAMES, DEFAULTS);
export const HOURS_PER_MONTH = 730;
const BYTES_PER_GB = 2 ** 30;
export const ARRIVAL_SPREAD_S = 300;
/** Lambda's own lines, the logger's context and an embedded metric. */
const LOG_BYTES_PER_INVOCATION = 1500;
/** The context and the metric again, for each further upload of an invocation. */
const LOG_BYTES_PER_UPLOAD = 700;
const ACCESS_LOG = { bytesPerRequest: 600, months: 3 };
/** Five long polls of 20 s on every queue. */
const IDLE_POLLS_PER_HOUR = DEPLOYED.length * 5 * 180;
/** Five of the batch's, and for each function its dead letters, its queue's age and two kinds of error. */
const ALARM_METRICS = 5 + 4 * DEPLOYED.length;
/** The functions that run by the clock, with their mostly idle invocations. */
const TICK_S = 2;

/** So much in each hour, and what it leaves in S3. */
export interface HourlyUse {
  readonly invocations?: number;
  readonly gbSeconds?: number;
  readonly gets?: number;
  readonly puts?: number;
  readonly sqsRequests?: number;
  readonly logBytes?: number;
  readonly expiringBytes?: number;
  readonly keptBytes?: number;
  /** Kept under a prefix whose large objects move to colder storage. */
  readonly originals?: { readonly count: number; readonly bytesEach: number };
}

export type ItemsUsd = Readonly<Record<string, number>>;

export function totalOf(items: ItemsUsd): number {
  return sumOf(Object.values(items), (usd) => usd);
}

/** None is under the size that cold storage bills at least, and none is deleted within its 90 days. */
function isMoved(bytes: number): boolean {
  return bytes > COLD_STORAGE.largerThanBytes;
}

/** Storage is that at the middle of the month. The first month is 1. */
export function priced(uses: readonly HourlyUse[], month: number): ItemsUsd {
  const monthly = (part: Exclude<keyof HourlyUse, 'originals'>): number =>
    HOURS_PER_MONTH * sumOf(uses, (use) => use[part] ?? 0);
  const age = month - 0.5;
  const warmMonths = COLD_STORAGE.afterDays / 30;
  const originalsUsd = sumOf(uses, ({ originals: { count, bytesEach } = { count: 0, bytesEach: 0 } }) => {
    const coldMonths = isMoved(bytesEach) ? Math.max(0, age - warmMonths) : 0;
    const gbUsd = (age - coldMonths) * PRICES_USD.s3GbMonth + coldMonths * PRICES_USD.s3ColdGbMonth;
    const moveUsd = coldMonths > 0 ? PRICES_USD.s3ColdTransition : 0;
    return HOURS_PER_MONTH * count * ((bytesEach / BYTES_PER_GB) * gbUsd + moveUsd);
  });
  const standardBytes =
    monthly('keptBytes') * age +
    monthly('expiringBytes') * Math.min(age, 1) +
    (monthly('gets') + monthly('puts')) * ACCESS_LOG.bytesPerRequest * Math.min(age, ACCESS_LOG.months);
  const logGb = (monthly('logBytes') + monthly('invocations') * LOG_BYTES_PER_INVOCATION) / BYTES_PER_GB;
  return {
    Lambda: monthly('gbSeconds') * PRICES_USD.lambdaArmGbSecond + monthly('invocations') * PRICES_USD.lambdaRequest,
    'S3 writes': monthly('puts') * PRICES_USD.s3PutOrList,
    'S3 reads': monthly('gets') * PRICES_USD.s3Get,
    'S3 storage': (standardBytes / BYTES_PER_GB) * PRICES_USD.s3GbMonth + originalsUsd,
    SQS: monthly('sqsRequests') * PRICES_USD.sqsRequest,
    Logs: logGb * (PRICES_USD.logsIngestedGb + PRICES_USD.logsGbMonth),
  };
}

export function gbSecondsOf(name: FunctionName, seconds: number): number {
  return (seconds * FUNCTIONS[name].memoryMb) / 1024;
}

/** In an hour. */
export function ticksOf(name: FunctionName): number {
  return 60 / (FUNCTIONS[name].everyMinutes ?? Infinity);
}

export function windowsIn(spreadS: number, name: FunctionName = 'schedule'): number {
  return spreadS / (FUNCTIONS[name].batchingWindowSeconds ?? 1);
}

/** Each of Lambda's first pollers gathers for a window of its own. Every invocation reads the operators' record and sends. */
function spreadTriage(stage: Stage, spreadS: number): Stage {
  const gathered = Math.min(ASSUMED.firstConcurrency * windowsIn(spreadS, stage.name), Math.ceil(stage.messages));
  const share = Math.min(1, stage.invocations / gathered);
  return {
    ...stage,
    invocations: stage.invocations / share,
    gets: (stage.gets - 1) * share + 1,
    puts: stage.puts * share,
    logBytes: stage.logBytes * share,
    sqsSends: stage.sqsSends / share,
    invocationS: stage.waitS + (stage.invocationS - stage.waitS) * share,
  };
}

/** `schedule` is invoked once a batching window while uploads come, and not once for 1,000 messages. */
export function spreadStagesOf(measurement: Saved, stations: number, spreadS: number): Stage[] {
  const { trickle, passes } = measurement;
  // The trickle is measured without the SDK, so a request is given all that `ingest` takes for each of its own.
  const [ingest] = passes;
  const requestS = ingest.cpuS / (ingest.gets + ingest.puts + ingest.sqsSends);
  return stagesOf(measurement, stations).map((stage) => {
    if (stage.name === 'triage') return spreadTriage(stage, spreadS);
    const invocations = Math.min(windowsIn(spreadS), Math.ceil(stage.messages));
    if (stage.name !== 'schedule' || invocations <= stage.invocations) return stage;
    const requests = stage.gets + stage.puts + stage.sqsSends / invocations;
    const cpuS = (trickle.cpuS * stations) / trickle.stations + requests * requestS;
    return withWork({ ...stage, invocations }, cpuS, cpuS);
  });
}

/** Of a stage that runs so many times an hour. */
export function useOf(stage: Stage, times = 1): HourlyUse {
  const invocations = times * stage.invocations;
  const coldS = times * drain(stage).environments * ASSUMED.coldStartS;
  const receives = Math.max(invocations, (times * stage.messages) / SQS_BATCH_ENTRIES);
  const furtherUploads = stage.name === 'triage' ? times * stage.messages - invocations : 0;
  return {
    invocations,
    gbSeconds: gbSecondsOf(stage.name, invocations * stage.invocationS + coldS),
    gets: invocations * stage.gets,
    puts: invocations * stage.puts,
    // What is received is deleted.
    sqsRequests: times * stage.sqsSends + 2 * receives,
    logBytes: invocations * stage.logBytes + furtherUploads * LOG_BYTES_PER_UPLOAD,
  };
}

/** `uploadBytes` models files of another size than the measured, in storage alone. */
export function billOf(
  measurement: Saved,
  stations: number,
  month: number,
  uploadBytes = measurement.uploadBytes,
): ItemsUsd {
  const { kept, expiring } = measurement.storedBytes;
  const growth = stations / measurement.stations;
  const ticks = DEPLOYED.map((name): HourlyUse => {
    const invocations = ticksOf(name);
    return { invocations, gbSeconds: gbSecondsOf(name, invocations * TICK_S) };
  });
  const uses: HourlyUse[] = [
    ...spreadStagesOf(measurement, stations, ARRIVAL_SPREAD_S).map((stage) => useOf(stage)),
    ...ticks,
    // The upload itself, and S3's notification of it.
    { puts: stations, sqsRequests: stations + IDLE_POLLS_PER_HOUR },
    {
      originals: { count: 2 * stations, bytesEach: uploadBytes },
      keptBytes: growth * kept - 2 * stations * measurement.uploadBytes,
      expiringBytes: growth * expiring,
    },
  ];
  return {
    ...priced(uses, month),
    Monitoring:
      ALARM_METRICS * PRICES_USD.alarmMetricMonth +
      Object.keys(METRIC_UNITS).length * PRICES_USD.metricMonth +
      PRICES_USD.dashboardMonth +
      PRICES_USD.kmsKeyMonth,
  };
}

/** What cold storage adds, once, to reading a year's originals again. */
export function retrievalUsd(stations: number, uploadBytes: number): number {
  const each = PRICES_USD.s3ColdGet + (uploadBytes / BYTES_PER_GB) * PRICES_USD.s3ColdRetrievedGb;
  return isMoved(uploadBytes) ? 12 * HOURS_PER_MONTH * stations * each : 0;
}

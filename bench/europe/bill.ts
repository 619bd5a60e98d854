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
import { packingOf } from './packing.ts';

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
/** Five long polls of 20 s, on each queue. */
const IDLE_POLLS_PER_HOUR = 5 * 180;
/** A function's are its dead letters, its queue's age and two kinds of error. */
const ALARM_METRICS = { ofBatches: 5, ofFunction: 4 };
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
  readonly deletes?: number;
  /** Bytes times the months that they have spent in the class, at the month's middle. */
  readonly warmByteMonths?: number;
  readonly coldByteMonths?: number;
  readonly coldMoves?: number;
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
    monthly('warmByteMonths') +
    (monthly('gets') + monthly('puts') + monthly('deletes')) *
      ACCESS_LOG.bytesPerRequest *
      Math.min(age, ACCESS_LOG.months);
  const packsUsd =
    (monthly('coldByteMonths') / BYTES_PER_GB) * PRICES_USD.s3ColdGbMonth +
    monthly('coldMoves') * PRICES_USD.s3ColdTransition;
  const logGb = (monthly('logBytes') + monthly('invocations') * LOG_BYTES_PER_INVOCATION) / BYTES_PER_GB;
  return {
    Lambda: monthly('gbSeconds') * PRICES_USD.lambdaArmGbSecond + monthly('invocations') * PRICES_USD.lambdaRequest,
    'S3 writes': monthly('puts') * PRICES_USD.s3PutOrList,
    'S3 reads': monthly('gets') * PRICES_USD.s3Get,
    'S3 storage': (standardBytes / BYTES_PER_GB) * PRICES_USD.s3GbMonth + originalsUsd + packsUsd,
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

/** Where the SDK was not measured, a request is given all that ingesting takes for each of its own. */
function requestSecondsOf({ passes: [ingesting] }: Saved): number {
  return ingesting.cpuS / (ingesting.gets + ingesting.puts + ingesting.sqsSends);
}

/** `schedule` is invoked once a batching window while uploads come, and not once for 1,000 messages. */
export function spreadStagesOf(measurement: Saved, stations: number, spreadS: number): Stage[] {
  const { trickle } = measurement;
  const requestS = requestSecondsOf(measurement);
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

/** Of the uploads and originals, from the third month on. */
export function packedUseOf(stations: number, bytesEach: number, month: number, requestS: number): HourlyUse {
  const { invocations, seconds, gets, puts, deletes, packs, indexBytes, warmDays, coldAfterDays } = packingOf(
    stations,
    bytesEach,
    requestS,
  );
  const monthsOf = (days: number): number => (24 * days) / HOURS_PER_MONTH;
  return {
    invocations,
    gbSeconds: gbSecondsOf('pack', seconds),
    gets,
    puts,
    deletes,
    sqsRequests: 3 * invocations,
    keptBytes: indexBytes,
    warmByteMonths: stations * bytesEach * monthsOf(warmDays),
    coldByteMonths: stations * bytesEach * (month - 0.5 - monthsOf(coldAfterDays)),
    coldMoves: packs,
  };
}

interface Variant {
  /** Models files of another size than the measured, in storage and packing alone. */
  readonly uploadBytes?: number;
  readonly isPacked?: boolean;
}

export function billOf(
  measurement: Saved,
  stations: number,
  month: number,
  { uploadBytes = measurement.uploadBytes, isPacked = false }: Variant = {},
): ItemsUsd {
  const deployed: FunctionName[] = isPacked ? [...DEPLOYED, 'pack'] : DEPLOYED;
  const { kept, expiring } = measurement.storedBytes;
  const growth = stations / measurement.stations;
  const ticks = deployed.map((name): HourlyUse => {
    const invocations = ticksOf(name);
    return { invocations, gbSeconds: gbSecondsOf(name, invocations * TICK_S) };
  });
  const uses: HourlyUse[] = [
    ...spreadStagesOf(measurement, stations, ARRIVAL_SPREAD_S).map((stage) => useOf(stage)),
    ...ticks,
    // The upload itself, and S3's notification of it.
    { puts: stations, sqsRequests: stations + deployed.length * IDLE_POLLS_PER_HOUR },
    isPacked
      ? packedUseOf(stations, uploadBytes, month, requestSecondsOf(measurement))
      : { originals: { count: 2 * stations, bytesEach: uploadBytes } },
    {
      keptBytes: growth * kept - 2 * stations * measurement.uploadBytes,
      expiringBytes: growth * expiring,
    },
  ];
  return {
    ...priced(uses, month),
    Monitoring:
      (ALARM_METRICS.ofBatches + deployed.length * ALARM_METRICS.ofFunction) * PRICES_USD.alarmMetricMonth +
      Object.keys(METRIC_UNITS).length * PRICES_USD.metricMonth +
      PRICES_USD.dashboardMonth +
      PRICES_USD.kmsKeyMonth,
  };
}

/** What cold storage adds, once, to reading a year's originals again. */
export function retrievalUsd(stations: number, uploadBytes: number, isPacked = false): number {
  // A packed file is first looked for loose, and then found by two listings and an index.
  const finding = isPacked ? 2 * (PRICES_USD.s3PutOrList + PRICES_USD.s3Get) : 0;
  const each = finding + PRICES_USD.s3ColdGet + (uploadBytes / BYTES_PER_GB) * PRICES_USD.s3ColdRetrievedGb;
  return isPacked || isMoved(uploadBytes) ? 12 * HOURS_PER_MONTH * stations * each : 0;
}

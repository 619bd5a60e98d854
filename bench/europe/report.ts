/** A measured hour and its models, as text and as figures. */
import type { Figure } from '../figure.ts';
import { billOf, retrievalUsd, totalOf } from './bill.ts';
import { centreExtrasOf } from './centre.ts';
import { latencyOf, stagesOf, usualLatencyS } from './lambda-model.ts';
import type { Saved } from './measurement.ts';
import { PACK_AFTER_DAYS } from './packing.ts';

const MODELLED_STATIONS = [300, 3000, 30_000];
export const TARGET = { stations: 3000, latencyS: 120, firstMonthUsd: 115, twelfthMonthUsd: 150 };
const AIM = { firstMonthUsd: 90, twelfthMonthUsd: 110 };
const EARLY_SHARE = 0.95;
/** A 24th of real days in Hatanaka and gzip: BRMU in 2016, and ESBC with all systems in 2020. */
const REAL_UPLOADS_KB = { small: 28, large: 168 };

const tenths = (value: number): number => Number(value.toFixed(1));

export function printReport(measurement: Saved): void {
  const { route, stations, hardware, ztdRmsMm, passes } = measurement;
  console.log(`\n${route}: measured with ${stations} simulated stations on ${hardware}`);
  console.log(`ZTD against the simulated truth: ${ztdRmsMm.toFixed(1)} mm RMS`);
  console.log(`An upload has ${(measurement.uploadBytes / 1000).toFixed(0)} kB`);
  console.table(
    passes.map(({ name, invocations, cpuS, longestCpuS, gets, puts }) => ({
      function: name,
      invocations,
      'CPU s': tenths(cpuS),
      'longest s': tenths(longestCpuS),
      GETs: gets,
      PUTs: puts,
    })),
  );
  console.log(`${route}: modelled on Lambda, in seconds and US dollars a month`);
  const table: Record<string, Record<string, number>> = {};
  for (const size of MODELLED_STATIONS) {
    const stages = stagesOf(measurement, size);
    const { steps, totalS, withQuietQueuesS } = latencyOf(stages);
    const [first, twelfth] = [1, 12].map((month) => billOf(measurement, size, month));
    const packed = billOf(measurement, size, 12, { isPacked: true });
    const [firstExtras, twelfthExtras] = [1, 12].map((month) => centreExtrasOf(measurement, size, month));
    const rows: [string, number][] = [
      ...steps.map(({ name, seconds }, index): [string, number] => [`${index + 1}. ${name}, s`, seconds]),
      ['Latency, s', totalS],
      ['Latency with quiet queues, s', withQuietQueuesS],
      ["Usual hour, s from the batch's end", usualLatencyS(stages, 1)],
      [`The same, released at ${EARLY_SHARE}`, usualLatencyS(stages, EARLY_SHARE)],
      ...Object.entries(first).map(([item, usd]): [string, number] => [`${item}, $`, usd]),
      ['First month, $', totalOf(first)],
      ['Twelfth month, every key kept, $', totalOf(twelfth)],
      ['Of that storage, $', twelfth['S3 storage']],
      ...Object.values(REAL_UPLOADS_KB).map((kb): [string, number] => [
        `Twelfth month, files of ${kb} kB, $`,
        totalOf(billOf(measurement, size, 12, { uploadBytes: 1000 * kb })),
      ]),
      ['Retrieving a year of the larger, once, $', retrievalUsd(size, 1000 * REAL_UPLOADS_KB.large)],
      [`Twelfth month, packed after ${PACK_AFTER_DAYS} days, $`, totalOf(packed)],
      ['Of that storage, packed, $', packed['S3 storage']],
      ...Object.values(REAL_UPLOADS_KB).map((kb): [string, number] => [
        `Packed, files of ${kb} kB, $`,
        totalOf(billOf(measurement, size, 12, { uploadBytes: 1000 * kb, isPacked: true })),
      ]),
      ['Retrieving a packed year, once, $', retrievalUsd(size, measurement.uploadBytes, true)],
      ...Object.entries(firstExtras).map(([item, usd]): [string, number] => [`+ ${item}, $`, usd]),
      ['Full centre, first month, $', totalOf(first) + totalOf(firstExtras)],
      ['Full centre, twelfth month, $', totalOf(twelfth) + totalOf(twelfthExtras)],
    ];
    for (const [label, value] of rows) table[label] = { ...table[label], [`${size} stations`]: tenths(value) };
  }
  console.table(table);
}

export function targetFigures(measurement: Saved): Figure[] {
  const { stations, latencyS, firstMonthUsd, twelfthMonthUsd } = TARGET;
  const figure = (what: string, value: number, unit: string, limit: number, aimFor = limit): Figure => ({
    measure: `Modelled ${what}, 3,000 stations by ${measurement.route}`,
    value,
    unit,
    mustReach: limit,
    aimFor,
    better: 'lower',
  });
  const twelfth = (how: string, isPacked: boolean): Figure => {
    const usd = totalOf(billOf(measurement, stations, 12, { isPacked }));
    return figure(`twelfth month ${how}`, usd, 'USD', twelfthMonthUsd, AIM.twelfthMonthUsd);
  };
  return [
    figure('latency', latencyOf(stagesOf(measurement, stations)).totalS, 's', latencyS),
    figure('first month', totalOf(billOf(measurement, stations, 1)), 'USD', firstMonthUsd, AIM.firstMonthUsd),
    twelfth('with every key kept', false),
    twelfth('with packAfterDays', true),
  ];
}

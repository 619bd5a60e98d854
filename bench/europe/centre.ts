/** What a full centre pays beside the hourly path. The revisions rerun measured stages. All other work is assumed. */
import { PRICES_USD } from '../../functions/campaign-state/cost.ts';
import { FUNCTIONS, type FunctionName } from '../../functions/topology/topology.ts';
import {
  ARRIVAL_SPREAD_S,
  gbSecondsOf,
  HOURS_PER_MONTH,
  type HourlyUse,
  type ItemsUsd,
  priced,
  spreadStagesOf,
  ticksOf,
  totalOf,
  useOf,
} from './bill.ts';
import { DEFAULTS, stagesOf, USUAL_HOUR } from './lambda-model.ts';
import type { Saved } from './measurement.ts';

/** Shares are of the stations. */
const CENTRE = {
  presigned: { providers: 10, share: 1 / 2 },
  sources: { hosts: 5, share: 1 / 3 },
  /** Of a mirror and a hub. */
  otherLogins: 2,
  products: { filesPerDay: 48, bytesEach: 2e6 },
  weather: { share: 1 / 3, bytesEach: 3000 },
  lateShare: 0.01,
} as const;

/** So many invocations an hour, each of one message. */
function runs(name: FunctionName, count: number, each: { seconds: number; gets: number; puts: number }): HourlyUse {
  return {
    invocations: count,
    gbSeconds: gbSecondsOf(name, count * each.seconds),
    gets: count * each.gets,
    puts: count * each.puts,
    sqsRequests: 3 * count,
  };
}

export function centreExtrasOf(measurement: Saved, stations: number, month: number): ItemsUsd {
  const { presigned, sources, otherLogins, products, weather, lateShare } = CENTRE;
  const usd = (...uses: HourlyUse[]): number => totalOf(priced(uses, month));
  const stages = stagesOf(measurement, stations);
  const spreadUsd = (spreadS: number): number =>
    usd(...spreadStagesOf(measurement, stations, spreadS).map((one) => useOf(one)));
  const polls = sources.hosts * ticksOf('collect');
  const [collected, sensors, files] = [sources.share * stations, weather.share * stations, products.filesPerDay / 24];
  // A late station has its clusters solved again, and a late reference station every station.
  const { size, anchors, referenceSize } = DEFAULTS.clusters;
  const solvedAgain = 1 - (1 - lateShare) ** (measurement.route === 'dd' ? size + anchors : referenceSize);
  const revision = stages
    .slice(1)
    .map((stage) => useOf(stage, stage.name === 'network' || stage.name === 'solve' ? solvedAgain : 1));

  return {
    'Secrets Manager':
      (presigned.providers + sources.hosts + otherLogins) * PRICES_USD.secretMonth +
      HOURS_PER_MONTH * (polls + ticksOf('fetch') + 2) * PRICES_USD.secretRead,
    'Presigned inboxes': usd({ gets: presigned.share * stations, puts: presigned.share * stations }),
    'Fetching products': usd(
      runs('fetch', ticksOf('fetch'), { seconds: 20, gets: 20, puts: 0 }),
      runs('intake', files, { seconds: 5, gets: 5, puts: 5 }),
      { originals: { count: files, bytesEach: products.bytesEach }, keptBytes: files * products.bytesEach },
    ),
    Sources: usd(
      runs('collect', ticksOf('collect'), { seconds: 0.5, gets: sources.hosts, puts: 0 }),
      runs('collect', polls, { seconds: 3, gets: 4, puts: 3 }),
      { gbSeconds: gbSecondsOf('collect', 0.5 * collected), gets: 2 * collected },
    ),
    // Ingesting writes a part in place of a station-hour, and is otherwise taken to do what it does for observations.
    'Weather uploads': usd(
      useOf(stages[0], weather.share),
      runs('collate', USUAL_HOUR.spreadS / (FUNCTIONS.collate.batchingWindowSeconds ?? 1), {
        seconds: 0.5,
        gets: 2,
        puts: 1,
      }),
      { puts: sensors, gets: sensors, sqsRequests: sensors, keptBytes: 3 * sensors * weather.bytesEach },
    ),
    // Each round lists a station's hours in two pages. A day is solved by rapid products, and again by final ones.
    'Daily coordinates': usd(
      runs('coordinates', stations * ticksOf('coordinates'), { seconds: 0.4, gets: 4, puts: 2 }),
      { gbSeconds: gbSecondsOf('coordinates', stations / 12), gets: (30 * stations) / 12, puts: (2 * stations) / 12 },
    ),
    'Spread arrivals': spreadUsd(USUAL_HOUR.spreadS) - spreadUsd(ARRIVAL_SPREAD_S),
    Revisions: usd(...revision),
  };
}

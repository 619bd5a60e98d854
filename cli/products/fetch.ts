/** `gnssmet products fetch`. */
import {
  type GpsSeconds,
  type GpsSpan,
  gpsSeconds,
  SECONDS_PER_DAY,
  type UtcMillis,
  utcMillis,
  utcToGps,
} from '../../core/geodesy/time.ts';
import type { FetchedKind } from '../../core/processing/products/catalogue.ts';
import { spanUpTo } from '../../functions/fetch/fetch.ts';
import { type FetchReport, fetchSpan } from '../../functions/fetch/fetch-span.ts';
import type { FetchEvent } from '../../functions/fetch/mirrors.ts';
import { bucketShelf, type Shelf } from '../../functions/fetch/shelf.ts';
import type { FetchSettings, Mirror } from '../../functions/settings/fetch.ts';
import { EXIT_STATUS, type ExitStatus, UsageError } from '../terminal/exit-status.ts';
import { loadConfiguration } from '../options/configuration-file.ts';
import { createOutputFolder } from '../output/output-folder.ts';
import { Progress } from '../terminal/progress.ts';
import { type ConnectionOptions, withConnection } from '../remote/connection.ts';
import { folderShelf } from '../output/folder-shelf.ts';

export interface FetchOptions extends ConnectionOptions {
  readonly out?: string;
  /** The starts of the first and the last day. */
  readonly from?: GpsSeconds;
  readonly to?: GpsSeconds;
  readonly mirror?: readonly Mirror[];
  readonly skip?: readonly FetchedKind[];
  readonly config?: string;
}

export async function runFetch(options: FetchOptions): Promise<ExitStatus> {
  const { out, stack, local, config } = options;
  if (out === undefined && stack === undefined && local === undefined)
    throw new UsageError('say where the products go: --out <folder>, --local or --stack <name>');
  const now = utcMillis(Date.now());
  const span = spanOf(options, now);
  const progress = new Progress();
  const given = (await loadConfiguration(config)).fetch;

  async function fetchTo(shelf: Shelf, configured: FetchSettings): Promise<ExitStatus> {
    const counts = { fetched: 0, held: 0, problem: 0 };
    function onEvent(event: FetchEvent): void {
      counts[event.kind]++;
      if (event.kind === 'problem') progress.warn(`${event.url}: ${event.reason}`);
      if (event.kind === 'fetched') progress.note(`fetched ${event.url} (${Math.ceil(event.sizeBytes / 1000)} kB)`);
    }
    const report = await fetchSpan(span, { settings: narrowed(configured, options), shelf, now, onEvent });
    for (const { what, isNeeded } of report.missing) progress[isNeeded ? 'fail' : 'warn'](`no mirror gave ${what}`);
    process.stdout.write(`${describeDays(report)}${counts.fetched} fetched, ${counts.held} already there\n`);
    const hasNoOrbits = report.days.length > 0 && report.days.every(({ productClass }) => !productClass);
    if (hasNoOrbits || counts.fetched + counts.held === 0) return EXIT_STATUS.nothingUsable;
    return report.missing.some(({ isNeeded }) => isNeeded) ? EXIT_STATUS.partial : EXIT_STATUS.done;
  }

  if (out === undefined) {
    return withConnection(options, ({ services }) =>
      fetchTo(bucketShelf(services), config === undefined ? services.configuration.fetch : given),
    );
  }
  await createOutputFolder(out);
  const shelf = folderShelf(out, given.maxMegabytes * 1e6, (text) => progress.warn(text));
  return fetchTo(shelf, given);
}

function spanOf({ from, to = from }: FetchOptions, now: UtcMillis): GpsSpan {
  if (to === undefined) return spanUpTo(now, 1);
  if (from === undefined) throw new UsageError('--to needs --from');
  if (to < from) throw new UsageError('--to is before --from');
  if (from >= utcToGps(now)) throw new UsageError('--from is in the future');
  return { start: from, end: gpsSeconds(Math.min(to + SECONDS_PER_DAY, utcToGps(now))) };
}

function narrowed(settings: FetchSettings, { mirror = settings.mirrors, skip = [] }: FetchOptions): FetchSettings {
  const mirrors = mirror.map((one) => ({ ...one, holds: one.holds.filter((kind) => !skip.includes(kind)) }));
  return { ...settings, mirrors };
}

/** A line for each run of days of one class. */
function describeDays({ days }: FetchReport): string {
  const firsts = days.flatMap((day, i) => (i === 0 || day.productClass !== days[i - 1].productClass ? [i] : []));
  return firsts
    .map((first, run) => {
      const last = (firsts.at(run + 1) ?? days.length) - 1;
      const dates = last === first ? days[first].date : `${days[first].date} to ${days[last].date}`;
      return `${dates}: ${days[first].productClass ?? 'no'} orbits\n`;
    })
    .join('');
}

/** `gnssmet reprocess`: takes the same steps as the campaign function does for a request in the bucket. */
import { setTimeout as sleep } from 'node:timers/promises';
import { orderCampaign, readDefinition, readProgress, startCampaign } from '../../functions/campaign-state/control.ts';
import { dryRun } from '../../functions/campaign-state/dry-run.ts';
import {
  parseStartRequest,
  RequestError,
  SETTING_NAMES,
  type StartRequest,
} from '../../functions/settings/campaign-request.ts';
import { type CampaignSummary, summarise } from '../../functions/campaign-state/summary.ts';
import { campaignNameSchema } from '../../functions/messages/reprocess.ts';
import type { Services } from '../../functions/runtime/services.ts';
import { CAMPAIGN_PREFIX } from '../../functions/storage/campaign.ts';
import { foldersUnder } from '../../functions/storage/listing.ts';
import { configurationSchema } from '../../functions/settings/configuration.ts';
import { EXIT_STATUS, type ExitStatus, exitStatusOf, UsageError } from '../terminal/exit-status.ts';
import { DEFAULT_FORMATS } from '../../core/processing/delivery/batch-paths.ts';
import { formatsToJoin, type JoinOptions } from '../options/join-options.ts';
import { writeJoinedFiles } from '../output/joined-files.ts';
import { readJson } from '../options/configuration-file.ts';
import { Progress } from '../terminal/progress.ts';
import type { ConnectionOptions } from '../remote/connection.ts';
import { counted, labelledLines } from '../terminal/terminal-text.ts';
import { claimFolder, download } from './download.ts';
import { describeCampaign, describeDryRun, progressLine } from './report.ts';

const FIRST_POLL_MS = 200;
const LONGEST_POLL_MS = 10_000;

export interface ReprocessOptions extends ConnectionOptions, JoinOptions {
  readonly name?: string;
  readonly from?: string;
  readonly to?: string;
  readonly only?: readonly string[];
  readonly method?: string;
  readonly config?: string;
  readonly formats?: readonly string[];
  readonly solutionCode?: string;
  readonly dryRun?: boolean;
  readonly cancel?: boolean;
  readonly resume?: boolean;
  readonly wait?: boolean;
  readonly out?: string;
  readonly json?: boolean;
}

export type Task =
  | { readonly action: 'list' }
  | { readonly action: 'show' | 'cancel' | 'resume'; readonly name: string }
  | { readonly action: 'start'; readonly name: string; readonly request: StartRequest };

interface Outcome {
  readonly text: string;
  readonly exitStatus: ExitStatus;
}

/** Finds what is wrong with the arguments before anything is connected to. */
export async function readTask(options: ReprocessOptions, progress = new Progress()): Promise<Task> {
  const { name, from, to, only, method, formats, solutionCode, join, dryRun: isDry, cancel, resume } = options;
  if (options.per && !join) throw new UsageError('--per goes only with --join');
  if (join && options.out === undefined) throw new UsageError('--join goes only with --out');
  const starts = [from, to, only, method, formats, solutionCode, options.config, isDry].some(
    (given) => given !== undefined,
  );
  if (name === undefined) {
    if (starts || cancel || resume || options.wait || options.out !== undefined)
      throw new UsageError('give the campaign a --name');
    return { action: 'list' };
  }
  const problem = campaignNameSchema.safeParse(name).error?.issues[0];
  if (problem) throw new UsageError(`--name: ${problem.message}`);
  if (!starts) return { action: cancel ? 'cancel' : resume ? 'resume' : 'show', name };
  if (from === undefined || to === undefined) throw new UsageError('give --from and --to, the first and the last day');
  const given = options.config === undefined ? undefined : await readSettings(options.config, progress);
  const config =
    solutionCode === undefined ? given : { ...given, producer: { ...(given?.producer as object), solutionCode } };
  const published = join ? formatsToJoin(formats ?? DEFAULT_FORMATS) : formats;
  return asUsage(() => ({
    action: 'start',
    name,
    request: parseStartRequest({ name, from, to, only, method, formats: published, config, dryRun: isDry }),
  }));
}

/** The file may be a whole configuration, of which much has no bearing on a campaign. */
async function readSettings(path: string, progress: Progress): Promise<Record<string, unknown>> {
  const given = await readJson(path);
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new UsageError(`${path}: is not a JSON object`);
  if ('$schema' in given) delete given.$schema;
  const ignored = Object.keys(given).filter(
    (name) => Object.hasOwn(configurationSchema.shape, name) && !SETTING_NAMES.includes(name),
  );
  if (ignored.length > 0) progress.warn(`${path}: a campaign takes no ${ignored.join(', ')} of its own`);
  return Object.fromEntries(Object.entries(given).filter(([name]) => !ignored.includes(name)));
}

async function asUsage<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RequestError ? new UsageError(error.message) : error;
  }
}

export function runReprocess(task: Task, options: ReprocessOptions, services: Services): Promise<Outcome> {
  const progress = new Progress();
  return asUsage(() => run(task, options, services, progress)).finally(() => progress.finish());
}

async function run(
  task: Task,
  { wait, out, json, join, per }: ReprocessOptions,
  services: Services,
  progress: Progress,
): Promise<Outcome> {
  const printed = (value: unknown, text: string, exitStatus: ExitStatus = EXIT_STATUS.done): Outcome => ({
    text: json ? `${JSON.stringify(value, undefined, 2)}\n` : text,
    exitStatus,
  });
  if (task.action === 'list') {
    const all: CampaignSummary[] = [];
    for await (const folder of foldersUnder(services.bucket('state'), CAMPAIGN_PREFIX)) {
      all.push(await summaryOf(folder.slice(CAMPAIGN_PREFIX.length, -1), services));
    }
    return printed(
      all,
      labelledLines(all.map((one) => [one.name, [progressLine(one)]])) || 'There are no campaigns.\n',
    );
  }
  if (task.action === 'start' && task.request.dryRun) {
    progress.update('Listing the archive');
    const estimate = await dryRun(task.request, services);
    return printed(estimate, describeDryRun(estimate));
  }

  const { name, action } = task;
  if (task.action !== 'start') await readDefinition(name, services);
  if (out !== undefined) await claimFolder(out, name);
  if (task.action === 'start') await startCampaign(task.request, services.now(), services);
  if (action === 'cancel' || action === 'resume') {
    // It is the latest order, even if this machine's clock is behind that of the last.
    const { orderedAt } = await readProgress(await readDefinition(name, services), services);
    await orderCampaign({ action, name }, Math.max(services.now(), orderedAt + 1), services);
  }
  const waits = wait ?? (out !== undefined && action !== 'show');
  const summary = waits ? await follow(name, services, progress) : await summaryOf(name, services);
  const files = out === undefined ? undefined : await download(summary, out, services, progress);
  const joined = out !== undefined && join ? await writeJoinedFiles(out, name, { join, per }, progress) : undefined;
  const into = joined ? `, and joined them into ${counted(joined.paths.length, 'file')}` : '';
  const written = files === undefined ? '' : `Wrote ${counted(files, 'file')} to ${out}${into}\n`;
  const { published, incomplete, 'no-data': empty } = summary.days;
  const status = exitStatusOf(published + incomplete, summary.dayCount - published - empty + (joined?.failures ?? 0));
  const isJudged = action !== 'cancel' && (waits || out !== undefined);
  return printed({ ...summary, files }, describeCampaign(summary) + written, isJudged ? status : EXIT_STATUS.done);
}

async function summaryOf(name: string, services: Services): Promise<CampaignSummary> {
  const definition = await readDefinition(name, services);
  return summarise(definition, await readProgress(definition, services));
}

async function follow(name: string, services: Services, progress: Progress): Promise<CampaignSummary> {
  for (let pauseMs = FIRST_POLL_MS; ; pauseMs = Math.min(pauseMs * 1.1, LONGEST_POLL_MS)) {
    const summary = await summaryOf(name, services);
    if (summary.state !== 'running') return summary;
    progress.update(`${name}: ${progressLine(summary)}`);
    await sleep(pauseMs);
  }
}

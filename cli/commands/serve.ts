/** `gnssmet serve`. */
import { existsSync } from 'node:fs';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Configuration } from '../../functions/settings/configuration.ts';
import { headingWarnings } from '../../functions/settings/gts-headings.ts';
import { everySourceOf, withoutNetworkSources } from '../../functions/settings/sources.ts';
import { DEFAULT_STATE_DIR } from '../remote/local-names.ts';
import { DELIVERED_FOLDER } from '../local/server/delivered-files.ts';
import { VIEWER_PATH } from '../local/server/viewer-route.ts';
import { loadConfiguration } from '../options/configuration-file.ts';
import { timedLog } from '../terminal/terminal-log.ts';
import { labelledLines } from '../terminal/terminal-text.ts';
import { wholeNumber } from '../options/whole-number.ts';

const DESCRIPTION = `Keeps the pipeline running on this machine, in real time, with no AWS account, and shows its live page.

It listens on loopback only. Files, queues and dead letters are in the state folder, and survive a restart or a kill. \
Other commands reach it with --local <folder>.`;

const EXAMPLES = `
Examples:
  gnssmet serve
  gnssmet serve --state /var/lib/gnssmet --config centre.json --fetch`;

const KEPT_CONFIGURATION = 'configuration.json';
/** What an operator watches for. `--verbose` adds the rest. */
const NEWS = /^(upload|stream connected|files collected|product|batch delivered|campaign|validated)/;

interface ServeOptions {
  readonly state: string;
  readonly config?: string;
  readonly port?: number;
  readonly fetch?: boolean;
  readonly solvers?: number;
  readonly verbose?: boolean;
}

function sourceLines({ sources }: Configuration, fetches: boolean): string[] {
  const allowed = everySourceOf(fetches ? { sources } : withoutNetworkSources({ sources }));
  const lines = allowed.map(({ name, enabled, isStream }, at) => {
    const verb = isStream ? 'streamed' : 'polled';
    if (enabled) return `${name}: ${verb}`;
    return `${name}: ${sources[at].enabled ? `not ${verb}; --fetch turns that on` : 'turned off'}`;
  });
  return lines.length > 0 ? lines : ['none'];
}

function greeting(
  endpoint: string,
  { state, fetch }: ServeOptions,
  configuration: Configuration,
  configurationPath: string | undefined,
): string {
  const folder = /^[\w./-]+$/.test(state) ? state : `'${state.replaceAll("'", `'\\''`)}'`;
  const local = state === DEFAULT_STATE_DIR ? '--local' : `--local ${folder}`;
  const running = labelledLines([
    ['Listening', [endpoint]],
    ['Live page', [`${endpoint}${VIEWER_PATH}`]],
    ['State', [state]],
    ['Configuration', [configurationPath ?? 'the defaults']],
    ['Products', [fetch ? 'fetched from the mirrors, on schedule' : 'not fetched; --fetch turns that on']],
    ['Sources', sourceLines(configuration, fetch === true)],
    ['Delivered files', [join(state, DELIVERED_FOLDER)]],
  ]);
  const next = labelledLines([
    ['  Give it products', [`gnssmet products add <files> ${local}`]],
    ['  Send observations', [`gnssmet upload <files> --provider <name> ${local}`]],
    ['  See how it goes', [`gnssmet status ${local}`]],
  ]);
  return `${running}\nNext, in another terminal:\n${next}\nCtrl-C stops it. The next start carries on from there.\n`;
}

async function serve(options: ServeOptions): Promise<void> {
  const { state: stateDir, config, port, fetch: fetches, solvers: solverCount, verbose = false } = options;
  // A restart that forgot --config must not go on with other stations and destinations.
  const kept = join(stateDir, KEPT_CONFIGURATION);
  const configurationPath = config ?? (existsSync(kept) ? kept : undefined);
  const given = await loadConfiguration(configurationPath);
  const configuration = {
    ...given,
    fetch: { ...given.fetch, enabled: fetches === true },
    // The opt-in guards a deployment. Here the page is on loopback, like the buckets that it shows.
    viewer: { ...given.viewer, enabled: true },
  };
  // A log that cannot be written, on a full disk perhaps, costs its lines and not the pipeline.
  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners('error').on('error', () => {});
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  const { startServer } = await import('../local/server/server.ts');
  const log = timedLog((message) => verbose || NEWS.test(message));
  for (const warning of headingWarnings(configuration)) log.warn(warning, {});
  const server = await startServer({ stateDir, configuration, port, fetches, solverCount, log });
  try {
    if (config !== undefined) {
      await writeFile(`${kept}.part`, await readFile(config), { flush: true });
      await rename(`${kept}.part`, kept);
    }
    process.stdout.write(greeting(server.endpoint, options, configuration, configurationPath));
    await stopped;
  } finally {
    await server.close();
  }
}

export function defineCommand(command: Command): void {
  command
    .description(DESCRIPTION)
    .option('--state <folder>', 'where everything is kept; one server at a time', DEFAULT_STATE_DIR)
    .option('--config <json>', 'the settings of a deployment (default: those last given for this folder)')
    .option(
      '--port <number>',
      'the port on 127.0.0.1 (default: that of the last run, or a free one)',
      wholeNumber(0, 65_535),
    )
    .option('--fetch', 'fetch products from the mirrors, and collect from sources and streams on the network')
    .option('--solvers <count>', 'processes that solve (default: the cores, less one if over two)', wholeNumber(1, 256))
    .option('--verbose', 'log every step')
    .addHelpText('after', EXAMPLES)
    .action(serve);
}

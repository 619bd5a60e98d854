/** The `gnssmet` command. Only the module of the command that was asked for is loaded. */
import { Command, CommanderError } from 'commander';
import { GnssmetError } from '../core/base/errors.ts';
import { VERSION } from '../core/base/version.ts';
import { EXIT_STATUS, type ExitStatus, UsageError } from './terminal/exit-status.ts';
import { printable } from './terminal/terminal-text.ts';

interface CommandEntry {
  readonly summary: string;
  /** `defineCommand` adds the description, arguments and action. The action sets `process.exitCode`. */
  readonly load: () => Promise<{ defineCommand(command: Command): void }>;
}

const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  solve: {
    summary: 'estimate zenith delays and coordinates, in one process',
    load: () => import('./commands/solve.ts'),
  },
  process: {
    summary: 'run the cloud pipeline on this machine, batch by batch',
    load: () => import('./commands/process.ts'),
  },
  init: {
    summary: 'write a starting configuration for a centre',
    load: () => import('./commands/init.ts'),
  },
  serve: {
    summary: 'keep the pipeline running on this machine',
    load: () => import('./commands/serve.ts'),
  },
  stream: {
    summary: 'collect NTRIP streams for a running pipeline',
    load: () => import('./commands/stream.ts'),
  },
  deploy: {
    summary: 'deploy the pipeline to AWS',
    load: () => import('./commands/deploy.ts'),
  },
  upload: {
    summary: 'send files as a provider, and wait for their receipts',
    load: () => import('./commands/upload.ts'),
  },
  access: {
    summary: 'write the file that lets a provider upload',
    load: () => import('./commands/access.ts'),
  },
  stations: {
    summary: 'import and list the station register',
    load: () => import('./commands/stations.ts'),
  },
  products: {
    summary: 'fetch orbits, clocks and models from public mirrors',
    load: () => import('./commands/products.ts'),
  },
  status: {
    summary: 'show late stations, batch latency, quarantine and dead letters',
    load: () => import('./commands/status.ts'),
  },
  withdraw: {
    summary: 'take an upload out of use, or restore it',
    load: () => import('./commands/withdraw.ts'),
  },
  retrieve: {
    summary: 'get an upload back from the archive',
    load: () => import('./commands/retrieve.ts'),
  },
  redrive: {
    summary: 'retry dead letters and quarantined uploads',
    load: () => import('./commands/redrive.ts'),
  },
  exclude: {
    summary: 'keep a station or satellite out of the solutions for a period',
    load: () => import('./commands/exclude.ts'),
  },
  override: {
    summary: "let the register override a station's wrong header",
    load: () => import('./commands/override.ts'),
  },
  'solve-again': {
    summary: 'have the batches of a period solved again',
    load: () => import('./commands/solve-again.ts'),
  },
  actions: {
    summary: 'list what operators have ordered, or undo it',
    load: () => import('./commands/actions.ts'),
  },
  reingest: {
    summary: 'read the kept originals again, for signals that were left out',
    load: () => import('./commands/reingest.ts'),
  },
  reprocess: {
    summary: 'solve the archive again, as a named campaign',
    load: () => import('./commands/reprocess.ts'),
  },
  view: {
    summary: 'show results as maps and series, in a browser',
    load: () => import('./commands/view.ts'),
  },
  password: {
    summary: 'make a password for the deployed page',
    load: () => import('./commands/password.ts'),
  },
  map: {
    summary: 'draw water vapour as PNG, SVG, GeoJSON or NetCDF',
    load: () => import('./commands/map.ts'),
  },
  trend: {
    summary: 'remove steps from long series, and fit their trends',
    load: () => import('./commands/trend.ts'),
  },
  validate: {
    summary: 'compare with sondes, models, instruments or other solutions',
    load: () => import('./commands/validate.ts'),
  },
  convert: {
    summary: 'turn COST-716, BUFR or SINEX_TRO files into one of these or CSV',
    load: () => import('./commands/convert.ts'),
  },
  inspect: {
    summary: 'describe a file of data or products',
    load: () => import('./commands/inspect.ts'),
  },
  simulate: {
    summary: 'write a synthetic network with known delays',
    load: () => import('./commands/simulate.ts'),
  },
};

const HELP_FOOTER = `
Examples:
  gnssmet inspect ZIMM00CHE_R_20210010000_01D_30S_MO.crx.gz
  gnssmet solve obs/ --products products/ --products igs20.atx --out out/
  gnssmet process obs/ --products products/ --stations stations.csv --out out/
  gnssmet convert out/bufr/ --to csv --out delays.csv

Exit status:
  0 done   1 nothing usable   2 wrong usage   3 some inputs failed, the rest were delivered`;

async function run(args: readonly string[]): Promise<void> {
  const program = new Command('gnssmet')
    .description('GNSS meteorology: RINEX in, zenith total delays out as COST-716 and BUFR.')
    .version(VERSION)
    .showHelpAfterError('Add --help for the options and examples.')
    .addHelpText('after', HELP_FOOTER)
    .exitOverride();
  const wanted = args.find((argument) => Object.hasOwn(COMMANDS, argument));
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name === wanted) (await load()).defineCommand(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

/** Anything but a usage mistake or a `GnssmetError` is a fault of ours, and keeps its stack trace. */
function report(error: unknown): ExitStatus {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT_STATUS.done : EXIT_STATUS.wrongUsage;
  if (!(error instanceof GnssmetError)) throw error;
  process.stderr.write(`error: ${printable(error.message)}\n`);
  return error instanceof UsageError ? EXIT_STATUS.wrongUsage : EXIT_STATUS.nothingUsable;
}

// A reader that leaves early, such as `head`, is no reason to stop writing files.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

// No top-level await: the launcher loads this with require().
run(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = report(error);
});

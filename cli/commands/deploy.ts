/** `gnssmet deploy`: synthesises the stack offline, and only then hands it to the CDK command. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { GnssmetError } from '../../core/base/errors.ts';
import { headingWarnings } from '../../functions/settings/gts-headings.ts';
import { DEPLOYMENT_NAME, NAME_RULE } from '../../functions/topology/stack-outputs.ts';
import { loadConfiguration } from '../options/configuration-file.ts';
import { requireWritableFolder } from '../output/output-folder.ts';
import { printable } from '../terminal/terminal-text.ts';

const DEFAULT_CONFIGURATION = 'gnssmet.config.json';

const CLOUDFRONT_NOTICE = `The live page needs CloudFront, which AWS may refuse to a new account until its support has verified it.
A refusal rolls back this whole deployment, and a first deployment then leaves no pipeline.
In such an account, deploy without viewer.enabled first, and then with it: a refusal then undoes only the page.
`;

interface Options {
  readonly config?: string;
  readonly name: string;
  readonly out?: string;
  readonly bootstrap?: boolean;
  readonly dryRun?: boolean;
}

export function defineCommand(command: Command): void {
  command
    .description('Deploys the pipeline to the account and region of your AWS credentials (see AWS_PROFILE).')
    .option('--config <file>', `the configuration (default: ${DEFAULT_CONFIGURATION}, if there is one)`)
    .option('--name <name>', 'the name of the stack', stackName, 'gnssmet')
    .option('--out <folder>', 'where the template and the functions go (default: cdk.out)')
    .option('--bootstrap', 'first prepare the account and region for the CDK, which each needs once')
    .option('--dry-run', 'synthesise and check the stack, without credentials or a network')
    .argument('[cdk options...]', 'passed to "cdk deploy", after --')
    .addHelpText('after', '\nExamples:\n  gnssmet deploy --dry-run\n  gnssmet deploy --config centre.json --bootstrap')
    .action(deploy);
}

function stackName(text: string): string {
  if (DEPLOYMENT_NAME.test(text)) return text;
  throw new InvalidArgumentError(NAME_RULE);
}

/** `npm run deploy` runs in the checkout's root, but a path means what it meant where the user typed it. */
function typedPath(path: string): string {
  return resolve((process.env.npm_package_name === 'gnssmet' && process.env.INIT_CWD) || '.', path);
}

/** The CDK is large and most users never deploy, so its packages are optional peers. */
function peerFolder(name: string): string {
  const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const folder = folders.map((one) => join(one, name)).find((one) => existsSync(one));
  if (folder) return folder;
  throw new GnssmetError(
    `deploy needs the package ${name}. Where gnssmet is installed, run "npm install aws-cdk-lib constructs aws-cdk", with -g if it is global`,
  );
}

function runCdk(cdk: string, assembly: string, args: string[]): boolean {
  const { status } = spawnSync(process.execPath, [cdk, ...args, '--no-notices', '--app', assembly], {
    stdio: 'inherit',
    env: { ...process.env, CDK_DISABLE_CLI_TELEMETRY: 'true' },
  });
  process.exitCode = status ?? 1;
  return status === 0;
}

async function deploy(cdkOptions: string[], { config, name, out, bootstrap, dryRun }: Options): Promise<void> {
  const path = config === undefined ? [resolve(DEFAULT_CONFIGURATION)].find(existsSync) : typedPath(config);
  const configuration = await loadConfiguration(path);
  for (const peer of ['aws-cdk-lib', 'constructs']) peerFolder(peer);
  const cdk = dryRun ? undefined : join(peerFolder('aws-cdk'), 'bin/cdk');
  const assembly = out === undefined ? resolve(process.env.CDK_OUTDIR ?? 'cdk.out') : typedPath(out);
  await requireWritableFolder(assembly);

  process.stderr.write(`Synthesising ${name} with ${printable(path ?? 'the default configuration')}\n`);
  const { createApp } = await import('../../infra/app.ts');
  createApp(name, { configuration }, assembly).synth();
  process.stderr.write(`The template and the functions are in ${printable(assembly)}\n`);
  // Otherwise the CDK command prints them.
  if (dryRun) for (const warning of headingWarnings(configuration)) process.stderr.write(`Warning: ${warning}\n`);
  if (configuration.viewer.enabled) process.stderr.write(CLOUDFRONT_NOTICE);

  if (cdk && (!bootstrap || runCdk(cdk, assembly, ['bootstrap']))) runCdk(cdk, assembly, ['deploy', ...cdkOptions]);
}

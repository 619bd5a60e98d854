/** Builds dist/: the command with its dependencies bundled in, the libraries with their types, the handlers and the page. */
import { execFile } from 'node:child_process';
import { globSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { build, type Metafile } from 'esbuild';
import * as z from 'zod';
import { configurationSchema } from '../functions/settings/configuration.ts';
import { buildHandlers } from './build-handlers.ts';
import { buildPage } from './build-page.ts';
import { buildSolve, buildSolveBytecode, HDF5_ENTRY } from './build-solve.ts';
import { NODE_BUNDLE } from './bundle-options.ts';
import { thirdPartyNotices } from './third-party-notices.ts';

const ROOT = resolve(import.meta.dirname, '..');
const DIST = join(ROOT, 'dist');

/** Split at every import(), so that a command loads only its own code. */
async function bundleCommand(entryPoints: Record<string, string>): Promise<Metafile> {
  const { metafile } = await build({
    ...NODE_BUNDLE,
    absWorkingDir: ROOT,
    entryPoints,
    outdir: join(DIST, 'cli'),
    splitting: true,
    external: [...NODE_BUNDLE.external, 'aws-cdk-lib', 'constructs'],
    // cdk-nag names each rule after its file. The pack that deploy uses gives them all other names.
    define: { ...NODE_BUNDLE.define, __filename: 'import.meta.filename' },
    metafile: true,
  });
  return metafile;
}

async function buildCommand(): Promise<void> {
  // Flat, so that a worker lies beside whichever chunk starts it.
  const workers = globSync('cli/**/*-worker.ts', { cwd: ROOT }).map((path) => [basename(path, '.ts'), path]);
  const { 'pool-worker': _, ...otherWorkers } = Object.fromEntries(workers) as Record<string, string>;
  const metafile = await bundleCommand({ main: 'cli/main.ts', ...otherWorkers, ...HDF5_ENTRY });
  await buildSolve(join(DIST, 'cli'));
  await buildSolveBytecode(join(DIST, 'cli'));
  await writeFile(join(DIST, 'third-party-notices.txt'), thirdPartyNotices(ROOT, Object.keys(metafile.inputs)));
}

async function buildLibrary(): Promise<void> {
  await build({
    absWorkingDir: ROOT,
    entryPoints: ['core/index.ts', 'core/reports.ts', 'functions/settings/configuration.ts', 'infra/index.ts'],
    outdir: DIST,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    // No launcher stands before the library: it runs under the importer's Node.
    target: 'node20',
    // The coastlines are JSON, which Node imports only with its attribute (since 20.10).
    supported: { 'import-attributes': true },
    inject: ['scripts/map-group-by.ts'],
  });
}

async function buildDeclarations(): Promise<void> {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  await promisify(execFile)(process.execPath, [tsc, '--project', join(ROOT, 'tsconfig.build.json')]);
}

async function writeFolder(folder: string, files: ReadonlyMap<string, Uint8Array>): Promise<void> {
  await mkdir(join(DIST, folder));
  for (const [name, bytes] of files) await writeFile(join(DIST, folder, name), bytes);
}

/** Of what a user writes, so nothing with a default is required. Rules that span several fields are not in it. */
async function buildJsonSchema(): Promise<void> {
  const schema = z.toJSONSchema(configurationSchema, { io: 'input', target: 'draft-7' });
  await writeFile(join(DIST, 'configuration.schema.json'), JSON.stringify(schema, undefined, 2));
}

await rm(DIST, { recursive: true, force: true });
await mkdir(DIST);
await Promise.all([
  buildCommand(),
  buildLibrary(),
  buildDeclarations(),
  buildJsonSchema(),
  writeFolder('handlers', buildHandlers()),
  writeFolder('viewer', buildPage()),
]);

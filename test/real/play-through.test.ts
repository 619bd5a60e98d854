/** A day of netherlands-2021 through the real commands and `gnssmet serve`, from upload to reprocessing. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../cli/local/server/server.ts';
import { loadConfiguration } from '../../cli/options/configuration-file.ts';
import { withConnection } from '../../cli/remote/connection.ts';
import { readDelayFile } from '../../core/formats/delays/delay-file.ts';
import { readDefinition, readProgress } from '../../functions/campaign-state/control.ts';
import { deliveredSeries } from '../cli/delivered-series.ts';
import { scratchFolder } from '../cli/scratch-folder.ts';
import { sharedData } from './shared-data.ts';

const MAIN = new URL('../../cli/main.ts', import.meta.url).pathname;
const inSet = (path: string) => sharedData(`sets/netherlands-2021/${path}`);
const observations = (code: string) => inSet(`obs/${code.toLowerCase()}0010.21${code === 'ZIMM' ? 'o' : 'd'}.gz`);
const PRODUCTS = [inSet('products'), sharedData('models/igs14.atx.gz')];
const MET = inSet('met');
const PUNCTUAL = ['DELF', 'EIJS', 'ROVN', 'WSRA'];
const LATE = ['ZEGV', 'ZIMM'];
const CONFIGURATION = {
  stations: [
    ...PUNCTUAL.map((code) => ({ provider: 'alpha', code })),
    ...LATE.map((code) => ({ provider: 'beta', code, expected: false })),
  ],
  windowHours: 1,
  revisionDelaySeconds: 1,
  reprocessing: { stationsPerJob: 1 },
};
const NOON_BUFR = 'bufr/bufr_h_t_202101011200_202101011259_mult_xgmt.bufr';

function gnssmet(...args: string[]): Promise<{ status: unknown; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [MAIN, ...args], (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
    onTestFinished(() => void child.kill());
  });
}

async function serve(...args: string[]) {
  const child = spawn(process.execPath, [MAIN, 'serve', '--solvers', '1', ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(child, 'exit');
  async function stop(signal: NodeJS.Signals) {
    if (child.kill(signal)) await exited;
  }
  onTestFinished(() => stop('SIGTERM'));
  expect(String(await Promise.race([once(child.stdout, 'data'), exited]))).toContain('Listening');
  return stop;
}

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 200_000, interval: 50 });

function samplesIn(folder: string) {
  return new Map(
    deliveredSeries(folder).flatMap(({ site, samples }) =>
      samples.map((sample) => [`${site.code} ${sample.time}`, sample]),
    ),
  );
}

test('two providers upload, a batch is revised, and a killed campaign ends as solve does', async () => {
  const corrupt = readFileSync(observations('ZEGV')).fill(0xff, 20);
  const at = scratchFolder([
    { path: 'centre.json', bytes: JSON.stringify(CONFIGURATION) },
    { path: 'zegv0010.21d.gz', bytes: corrupt },
  ]);
  const local = ['--local', at('state')];
  const products = PRODUCTS.flatMap((path) => ['--products', path]);
  const solving = gnssmet('solve', inSet('obs'), ...products, '--met', MET, '--out', at('solved'));
  const stop = await serve('--state', at('state'), '--config', at('centre.json'));
  const noon = () => {
    const bytes = readFileSync(at('state/delivered/downstream', NOON_BUFR));
    const codes = readDelayFile(bytes, NOON_BUFR).series.map(({ site }) => site.code);
    // The update number is octet 9 of section 1, which follows the 8 octets of section 0.
    return { codes: [...new Set(codes)], update: bytes[16] };
  };
  expect(await gnssmet('products', 'add', ...PRODUCTS, ...local)).toMatchObject({ status: 0 });

  // The batch goes out with the punctual provider. The other's first file is corrupt.
  const [punctual, spoilt] = await Promise.all([
    gnssmet('upload', ...PUNCTUAL.map(observations), '--provider', 'alpha', ...local),
    gnssmet('upload', at('zegv0010.21d.gz'), '--provider', 'beta', ...local),
  ]);
  expect(punctual).toMatchObject({ status: 0, stdout: expect.stringContaining('4 accepted') });
  expect(spoilt).toMatchObject({ status: 1, stdout: expect.stringMatching(/rejected[^]*fix: zegv0010/) });
  await eventually(() => expect(noon().codes).toEqual(PUNCTUAL));
  const first = noon();

  // The late provider revises it.
  expect(await gnssmet('upload', ...LATE.map(observations), MET, '--provider', 'beta', ...local)).toMatchObject({
    status: 0,
  });
  await eventually(() => expect(noon().codes).toEqual([...PUNCTUAL, ...LATE]));
  expect(noon().update).toBeGreaterThan(first.update);

  // The server is killed when the campaign has planned the day and solved one of its six stations.
  const campaign = ['reprocess', '--name', 'repro', ...local];
  const starting = gnssmet(...campaign, '--from', '2021-01-01', '--to', '2021-01-01');
  await withConnection({ local: at('state') }, ({ services }) =>
    eventually(async () => {
      expect((await readProgress(await readDefinition('repro', services), services)).jobsDone).toBeGreaterThan(1);
    }),
  );
  await stop('SIGKILL');
  expect(await starting).toMatchObject({ status: 0 });
  const configuration = await loadConfiguration(at('centre.json'));
  const idle = await startServer({ stateDir: at('state'), configuration, runsFunctions: false });
  const midway = await gnssmet(...campaign, '--json');
  await idle.close();
  expect(JSON.parse(midway.stdout)).toMatchObject({ state: 'running', days: { published: 0, open: 1 } });

  const stopAgain = await serve('--state', at('state'));
  expect(await gnssmet(...campaign, '--resume', '--out', at('repro'))).toMatchObject({ status: 0 });
  await stopAgain('SIGTERM');

  expect(await solving).toMatchObject({ status: 0 });
  const [ours, theirs] = [samplesIn(at('repro/cost716')), samplesIn(at('solved/cost716'))];
  expect(theirs.size).toBe(6 * 96);
  expect([...ours.keys()]).toEqual([...theirs.keys()]);
  const differencesMm = [...theirs].map(([key, { ztd }]) => 1000 * Math.abs(ours.get(key)!.ztd!.valueM - ztd!.valueM));
  // The files give tenths of a millimetre, which are not exact in binary.
  expect(Math.max(...differencesMm)).toBeLessThanOrEqual(0.1 + 1e-9);
  const vapour = (samples) => [...samples.values()].flatMap(({ waterVapourKgPerM2 }) => waterVapourKgPerM2 ?? []);
  expect(vapour(ours).length).toBeGreaterThan(0);
  expect(vapour(ours)).toEqual(vapour(theirs));
});

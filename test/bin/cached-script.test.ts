import { spawnSync } from 'node:child_process';
import { globSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const RUNNER = resolve(import.meta.dirname, '../../bin/cached-script.js');

function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'cached script '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const script = join(folder, 'program.cjs');
  const run = (word, { workedUs = 1e6, env = {} } = {}) => {
    writeFileSync(script, `process.stdout.write((() => require('node:path').basename('/${word}'))());`);
    const start = `process.cpuUsage = () => ({ user: ${workedUs} }); require('node:module').enableCompileCache();
      require(process.argv[1]).runCachedScript(process.argv[2]);`;
    const options = { encoding: 'utf8', env: { ...process.env, NODE_COMPILE_CACHE: join(folder, 'cache'), ...env } };
    return spawnSync(process.execPath, ['-e', start, RUNNER, script], options).stdout;
  };
  return { script, run, cached: () => globSync(join(folder, 'cache/*/gnssmet-*')) };
}

test('bytecode is kept once, and is not used for another script of the same length', () => {
  const { run, cached } = setUp();

  expect(run('one')).toBe('one');
  const written = statSync(cached()[0]).ino;
  expect(run('one')).toBe('one');

  expect(statSync(cached()[0]).ino).toBe(written);
  expect(run('two')).toBe('two');
  expect(cached()).toHaveLength(1);
});

test('bytecode beside the script serves a first run, and gives way when it is of another', () => {
  const { script, run, cached } = setUp();
  run('one');
  renameSync(cached()[0], `${script}.bytecode`);

  expect([run('one'), cached().length]).toEqual(['one', 0]);
  expect([run('two'), cached().length]).toEqual(['two', 1]);
});

test.each([
  ['cut', (bytes) => bytes.subarray(0, 2)],
  ['changed', (bytes) => Buffer.from(bytes.toString('latin1').replace('/one', '/bad'), 'latin1')],
])('bytecode that was %s is made again', (_, spoil) => {
  const { run, cached } = setUp();
  run('one');
  writeFileSync(cached()[0], spoil(readFileSync(cached()[0])));

  expect(run('one')).toBe('one');
  expect(readFileSync(cached()[0], 'latin1')).toContain('/one');
});

test("none is kept from a short run, or if Node's own cache is disabled", () => {
  const { run, cached } = setUp();

  expect(run('one', { workedUs: 1000 })).toBe('one');
  expect(run('one', { env: { NODE_DISABLE_COMPILE_CACHE: '1' } })).toBe('one');
  expect(cached()).toEqual([]);
});

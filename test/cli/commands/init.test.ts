import { existsSync, readFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, it, onTestFinished, vi } from 'vitest';
import { defineCommand } from '../../../cli/commands/init.ts';
import { ANCHORS } from '../../../cli/init/anchors.ts';
import { loadConfiguration } from '../../../cli/options/configuration-file.ts';
import { scratchFolder } from '../scratch-folder.ts';

async function init(out: string, ...args: string[]) {
  vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => void vi.restoreAllMocks());
  const command = new Command().exitOverride();
  defineCommand(command);
  await command.parseAsync(['--out', out, ...args], { from: 'user' });
}

it.each(Object.keys(ANCHORS))('writes a valid configuration for %s, with anchors and an age limit', async (region) => {
  const out = scratchFolder()('centre.json');
  await init(out, '--region', region, '--provider', 'national', '--solution-code', 'ABCD');

  const configuration = await loadConfiguration(out);
  expect(configuration).toMatchObject({
    producer: { solutionCode: 'ABCD', status: 'test' },
    fetch: { enabled: true },
    destinations: [{ maxAgeHours: 6 }],
  });
  expect(configuration.providers[0].name).toBe('national');
  const codes = new Set(configuration.sources.flatMap(({ stations }) => stations.map((name) => name.slice(0, 4))));
  expect(codes.size).toBeGreaterThan(configuration.clusters.anchors);
});

it('replaces a file only with --force, and writes nothing invalid', async () => {
  const path = scratchFolder([{ path: 'mine.json', bytes: '{}' }]);
  await expect(init(path('mine.json'))).rejects.toThrow('exists');
  expect(readFileSync(path('mine.json'), 'utf8')).toBe('{}');
  await init(path('mine.json'), '--force');
  expect(readFileSync(path('mine.json'), 'utf8')).toContain('BRUX00BEL');

  await expect(init(path('new.json'), '--provider', 'Not Valid')).rejects.toThrow('lower-case');
  expect(existsSync(path('new.json'))).toBe(false);
});

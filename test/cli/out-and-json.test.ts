import { readdirSync } from 'node:fs';
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { expect, it, onTestFinished, vi } from 'vitest';
import { readJson } from '../../cli/options/configuration-file.ts';
import { checkOutput } from '../../cli/output/output-file.ts';
import { createOutputFolder, requireWritableFolder } from '../../cli/output/output-folder.ts';
import { runTrend } from '../../cli/trend/run.ts';
import { scratchFolder } from './scratch-folder.ts';

/** Permissions do not bind root, so a read-only mount is played. */
function mountReadOnly() {
  const { mkdtemp } = files;
  const refusal = Object.assign(new Error('read-only'), { code: 'EROFS' });
  const played = vi
    .spyOn(files, 'mkdtemp')
    .mockImplementation((prefix) => (prefix.includes('mounted') ? Promise.reject(refusal) : mkdtemp(prefix)));
  syncBuiltinESMExports();
  onTestFinished(() => {
    played.mockRestore();
    syncBuiltinESMExports();
  });
}

const JSON_TEXT = '{"name":"Zürich"}';

it.each([
  Buffer.from(`\ufeff${JSON_TEXT}`),
  Buffer.from(`\ufeff${JSON_TEXT}\r\n`, 'utf16le'),
  Buffer.from(`\ufeff${JSON_TEXT}`, 'utf16le').swap16(),
  Buffer.from(JSON_TEXT, 'utf16le'),
  Buffer.from(JSON_TEXT, 'utf16le').swap16(),
  Buffer.from(JSON_TEXT, 'latin1'),
])('reads JSON however it is saved (%#)', async (bytes) => {
  expect(await readJson(scratchFolder([{ path: 'c.json', bytes }])('c.json'))).toEqual({ name: 'Zürich' });
});

it('finds an unwritable --out before any input is read', async () => {
  mountReadOnly();
  const at = scratchFolder([{ path: 'mounted/file', bytes: '' }]);
  const refusal = /^--out .*: the file system is read-only/;

  await expect(createOutputFolder(at('mounted'))).rejects.toThrow(refusal);
  await expect(checkOutput(at('mounted/new/map.png'), [])).rejects.toThrow(refusal);
  await expect(runTrend([at('absent.csv')], { out: at('mounted'), search: false })).rejects.toThrow(refusal);
  await expect(requireWritableFolder(at('mounted/file'))).rejects.toThrow(/is a file, not a folder/);
});

it('leaves nothing behind when it tries --out', async () => {
  const at = scratchFolder();
  await requireWritableFolder(at('a/b'));
  await checkOutput(at('map.png'), []);
  expect(readdirSync(at())).toEqual([]);
});

import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { packed, startCentre } from './centre.ts';

function scratch() {
  const root = mkdtempSync(join(tmpdir(), 'gnssmet watched-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  function write(path: string, content: string | Uint8Array) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return { root, write, url: `${pathToFileURL(root).href}/` };
}

it('collects a watched folder whole, but for what is still being written', async () => {
  const { root, write, url } = scratch();
  write('day/whole 100%.gz', packed('whole'));
  for (const name of ['growing.rnx', 'next.rnx.part', '.hidden']) write(name, 'one\n');
  const centre = await startCentre([{ provider: 'own', url }]);

  expect(await centre.poll()).toEqual(['own/day/whole 100%.gz']);
  appendFileSync(join(root, 'growing.rnx'), 'two\n');
  expect([await centre.poll(1), await centre.poll(1), await centre.poll(1)]).toEqual([[], ['own/growing.rnx'], []]);
  write('day/whole 100%.gz', packed('a correction'));
  expect(await centre.poll(1)).toEqual(['own/day/whole 100%.gz']);
});

it('does not upload a packed file again when its own record of it has expired', async () => {
  const { write, url } = scratch();
  write('a.gz', packed('whole'));
  const { pipeline, poll } = await startCentre([{ provider: 'own', url }]);
  expect(await poll()).toEqual(['own/a.gz']);
  await pipeline.step('ingest');

  for (const bucket of ['uploads', 'state'] as const)
    for (const key of await pipeline.list(bucket)) await pipeline.services.delete({ bucket, key }, '*');

  expect(await poll(5)).toEqual([]);
  write('a.gz', packed('a correction'));
  expect(await poll(5)).toEqual(['own/a.gz']);
});

it('keeps each version of a file whose name never changes', async () => {
  const { write, url } = scratch();
  const centre = await startCentre([{ provider: 'own', url: `${url}latest.csv.gz` }]);
  write('latest.csv.gz', packed('nine'));
  const first = await centre.poll();
  write('latest.csv.gz', packed('nine and ten'));
  expect(new Set([...first, ...(await centre.poll(5))]).size).toBe(2);
});

it('reports a folder that is not there', async () => {
  const centre = await startCentre([{ provider: 'own', url: `${scratch().url}mistyped/` }]);
  await centre.poll();
  expect(await centre.states()).toMatchObject([
    { condition: 'failing', lastError: { reason: expect.stringMatching(/mistyped\/: there is no such folder/) } },
  ]);
});

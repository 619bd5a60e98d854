/** On the store of `serve`, which unlike the emulator keeps versions and tests the condition of a deletion. */
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { poll } from '../../../cli/local/event-source.ts';
import { HANDLERS } from '../../../cli/local/handlers.ts';
import { withPermissions } from '../../../cli/local/permissions.ts';
import { runningServer } from '../../cli/local/server/running-server.ts';
import { scratchFolder } from '../../cli/scratch-folder.ts';
import { rinex } from '../network.ts';
import { DAY, keysIn, PACKING } from './kept.ts';

const MAIN = resolve(import.meta.dirname, '../../../cli/main.ts');

it('spares an upload that is replaced at the last moment, and the command gets a packed one back', async () => {
  const { connection, services, stateDir } = await runningServer(PACKING);
  const uploads = services.bucket('uploads');
  const later = {
    ...services,
    now: () => Date.now() + 8 * DAY,
    async delete(at, etag) {
      if (at.key === 'alpha/1.rnx') await uploads.put(at.key, rinex(1, 1, 2));
      return services.delete(at, etag);
    },
  };
  async function drain(name) {
    const handler = HANDLERS[name](withPermissions(name, later));
    while ((await poll(connection.sqs, { url: connection.queueUrl(name), arn: '' }, 1, handler)) > 0);
  }
  for (const at of [0, 1]) await uploads.put(`alpha/${at}.rnx`, rinex(at, 0, 1));
  await drain('ingest');

  await services.queues.send([{ queue: 'pack', message: { kind: 'tick' } }]);
  await drain('pack');

  expect(await keysIn(services, 'uploads')).toEqual(['alpha/1.rnx']);
  expect(await keysIn(services, 'archive', 'originals/')).toEqual([]);
  const out = scratchFolder()('back.rnx');
  await promisify(execFile)(process.execPath, [MAIN, 'retrieve', 'alpha/0.rnx', '--out', out, '--local', stateDir]);
  expect(readFileSync(out).equals(rinex(0, 0, 1))).toBe(true);
});

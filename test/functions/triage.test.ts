import { gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { receive } from '../../cli/local/event-source.ts';
import { withdrawUpload } from '../../cli/upload/withdraw.ts';
import type { Services } from '../../functions/runtime/services.ts';
import { createHandler } from '../../functions/triage/handler.ts';
import { SharedSends } from '../../functions/triage/shared-sends.ts';
import { CODES, codes, met, rinex, startNetwork } from './network.ts';

const TRIAGE = { triageUploads: true };
type Network = Awaited<ReturnType<typeof startNetwork>>;

async function statusesOf(network: Network, ...keys: string[]) {
  return (await Promise.all(keys.map(network.receipt))).map((receipt) => receipt?.status);
}

it('publishes what ingest would, from one invocation that announces all its uploads at once', async () => {
  const sends: number[] = [];
  const intercept = (name: string, services: Services): Services => ({
    ...services,
    queues: {
      send(envelopes) {
        if (name === 'triage') sends.push(envelopes.length);
        return services.queues.send(envelopes);
      },
    },
  });
  const networks = [await startNetwork(TRIAGE, { intercept }), await startNetwork()];
  for (const network of networks) {
    for (const at of CODES.keys()) await network.upload(`alpha/${at}.rnx.gz`, gzipSync(rinex(at, 0, 1)));
    await network.upload('alpha/0.met', met(0));
    await network.upload('alpha/junk.rnx', Buffer.from('not RINEX'));
  }

  expect(await networks[0].pipeline.step('triage')).toBe(10);
  expect(await networks[0].pipeline.step('ingest')).toBe(0);
  for (const { pipeline } of networks) await pipeline.run();

  expect(sends).toEqual([9]);
  expect(await statusesOf(networks[0], 'alpha/0.met', 'alpha/junk.rnx')).toEqual(['accepted', 'rejected']);
  expect(await networks[0].published(0)).toHaveLength(CODES.length);
  expect(await networks[0].downstream()).toEqual(await networks[1].downstream());
});

it('leaves a large file, and one that fails, to ingest, and holds up no other for them', async () => {
  const read: string[] = [];
  const network = await startNetwork(TRIAGE, {
    intercept: (name, services) => ({
      ...services,
      copy(from, to) {
        if (name === 'triage') read.push(from.key);
        if (name === 'triage' && from.key === 'alpha/unlucky.rnx') throw new Error('slow down');
        return services.copy(from, to);
      },
    }),
  });
  const keys = ['alpha/small.rnx', 'alpha/unlucky.rnx', 'alpha/large.rnx'];
  await network.upload(keys[0], rinex(0, 0, 1));
  await network.upload(keys[1], rinex(1, 0, 1));
  await network.upload(keys[2], Buffer.concat([rinex(2, 0, 1), Buffer.from(`${' '.repeat(79)}\n`.repeat(13_000))]));

  await network.pipeline.step('triage');
  expect(await statusesOf(network, ...keys)).toEqual(['accepted', undefined, undefined]);
  await network.pipeline.run();

  expect(read.toSorted()).toEqual(keys.slice(0, 2));
  expect(await network.published(0)).toEqual(codes(0, 1, 2));
  expect(network.errors).toEqual([]);
});

it('reads no file of an invocation that died, but passes each on with its time', async () => {
  const { pipeline, upload, receipt } = await startNetwork(TRIAGE);
  await upload('alpha/a.rnx', rinex(0, 0, 1));
  const [record] = await receive(pipeline.emulator.sqs, pipeline.emulator.queues.triage, 1);
  const bucket = vi.fn<Services['bucket']>();

  const attributes = { ...record.attributes, ApproximateReceiveCount: '2' };
  await createHandler({ ...pipeline.services, bucket })({ Records: [{ ...record, attributes }] });
  await pipeline.step('ingest');

  expect(bucket).not.toHaveBeenCalled();
  const { eventTime } = JSON.parse(record.body).Records[0];
  expect(await receipt('alpha/a.rnx')).toMatchObject({ status: 'accepted', uploadedAt: eventTime });
});

it('does not bring back a withdrawn file', async () => {
  const network = await startNetwork(TRIAGE);
  await network.upload('alpha/a.rnx', rinex(0, 0, 1));
  await network.pipeline.run();
  await withdrawUpload(network.pipeline.services, 'alpha/a.rnx', 'test antenna');

  await network.upload('alpha/again.rnx', rinex(0, 0, 1));
  await network.pipeline.run();

  expect(await network.receipt('alpha/again.rnx')).toMatchObject({ ruling: { isWithdrawn: true } });
});

it('fails every task whose messages went in a failed request, and no task that sent nothing', async () => {
  const sends = new SharedSends({ send: () => Promise.reject(new Error('refused')) });
  const tick = { queue: 'ingest', message: { kind: 'tick' } } as const;

  const outcomes = await Promise.allSettled(
    [[tick], [], [tick]].map((envelopes) =>
      sends.join((queues) => Promise.resolve().then(() => queues.send(envelopes))),
    ),
  );

  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'rejected']);
});

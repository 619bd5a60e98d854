/** What only the store of `serve` does. What it shares with AWS is in test/functions/aws/contract. */
import { readdirSync } from 'node:fs';
import { PutObjectTaggingCommand } from '@aws-sdk/client-s3';
import { ReceiveMessageCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../../../cli/local/server/database.ts';
import { LARGEST_INLINE_BYTES } from '../../../../cli/local/server/large-bodies.ts';
import { MessageStore } from '../../../../cli/local/server/message-store.ts';
import { ObjectStore } from '../../../../cli/local/server/object-store.ts';
import { sendDueTicks } from '../../../../cli/local/server/ticks.ts';
import { connect } from '../../../../cli/remote/connection.ts';
import { depthOf } from '../../../../cli/remote/dead-letters.ts';
import { MAX_RECEIVE_COUNT } from '../../../../functions/topology/topology.ts';
import { scratchFolder } from '../../scratch-folder.ts';
import { runningServer } from './running-server.ts';

function openStores() {
  const path = scratchFolder();
  const database = new Database(path());
  onTestFinished(() => database.close());
  const messages = new MessageStore(database);
  return { path, database, messages, objects: new ObjectStore(database, messages, path()) };
}

test('it refuses what it does not offer, and pages of another origin', async () => {
  const { connection, server } = await runningServer();
  const tagging = new PutObjectTaggingCommand({ Bucket: 'gnssmet-state', Key: 'k', Tagging: { TagSet: [] } });
  await expect(connection.s3.send(tagging)).rejects.toThrow('does not offer');
  expect((await fetch(server.endpoint, { headers: { origin: 'null' } })).status).toBe(403);
});

test('a folder has one server, and a restart keeps the port and every message', async () => {
  const { stateDir, server, connection } = await runningServer();
  await expect(runningServer({}, { stateDir })).rejects.toThrow('another gnssmet serve');
  const QueueUrl = connection.queueUrl('solve');
  for (const DelaySeconds of [0, 0, 900])
    await connection.sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: '{}', DelaySeconds }));
  await connection.sqs.send(new ReceiveMessageCommand({ QueueUrl, VisibilityTimeout: 900 }));
  expect(await depthOf(connection, QueueUrl)).toEqual({ waiting: 1, inFlight: 1, delayed: 1 });
  await server.close();
  await expect(connect({ local: stateDir })).rejects.toThrow('no server is running');

  const again = await runningServer({}, { stateDir });
  expect(again.server.endpoint).toBe(server.endpoint);
  expect(await depthOf(again.connection, QueueUrl)).toEqual({ waiting: 2, inFlight: 0, delayed: 1 });
});

test('a dead letter does not take the place of a message behind it', () => {
  const { messages } = openStores();
  messages.send('gnssmet-solve', 'spent');
  for (let i = 0; i < MAX_RECEIVE_COUNT; i++) messages.receive('gnssmet-solve', 1, -1);
  messages.send('gnssmet-solve', 'fresh');
  expect(messages.receive('gnssmet-solve', 1, 60)).toMatchObject([{ body: 'fresh', receiveCount: 1 }]);
  expect(messages.depth('gnssmet-solve-dead')).toEqual({ waiting: 1, inFlight: 0, delayed: 0 });
});

test('a deleted upload can be read by its version for 30 days, and a replaced one stays', async () => {
  const { objects } = openStores();
  const put = async () => objects.put('gnssmet-uploads', 'alpha/a', await objects.prepare(Buffer.of(1)), '{}');
  const versions = [await put(), await put()];
  objects.delete('gnssmet-uploads', 'alpha/a');
  function keptAfter(days: number) {
    objects.expire(Date.now() + days * 86_400_000);
    return versions.map(({ bucket, key, version }) => objects.find(bucket, key, String(version)) !== undefined);
  }
  expect(objects.find('gnssmet-uploads', 'alpha/a')).toBeUndefined();
  expect([keptAfter(29), keptAfter(31)]).toEqual([
    [true, true],
    [true, false],
  ]);
});

test('a period has one tick, and fetch has none unless it is asked for', () => {
  const { database, messages } = openStores();
  const ticks = () => ['watch', 'fetch'].map((name) => messages.depth(`gnssmet-${name}`).waiting);
  const start = Date.UTC(2024, 0, 1);
  for (const time of [start, start + 1000]) sendDueTicks(database, messages, time, ['fetch']);
  expect(ticks()).toEqual([1, 0]);
  sendDueTicks(database, messages, start + 86_400_000, []);
  expect(ticks()).toEqual([2, 1]);
});

test('expiry takes old results and files that nothing names, and no more', async () => {
  const { path, objects } = openStores();
  for (const key of ['results/a', 'batches/a'])
    objects.put('gnssmet-state', key, await objects.prepare(new Uint8Array(LARGEST_INLINE_BYTES + 1)), '{}');
  objects.expire(Date.now() + 29 * 86_400_000);
  expect(readdirSync(path('large-objects'))).toHaveLength(2);
  objects.expire(Date.now() + 31 * 86_400_000);
  const left = objects.list('gnssmet-state', '', '', 10, '').objects;
  expect(left.map(({ key }) => key)).toEqual(['batches/a']);
  expect(readdirSync(path('large-objects'))).toEqual([left[0].file]);
});

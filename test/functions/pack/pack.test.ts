import { describe, expect, it } from 'vitest';
import { retrieveUpload } from '../../../cli/upload/retrieve.ts';
import { restoreUpload, withdrawUpload } from '../../../cli/upload/withdraw.ts';
import { copyKept } from '../../../functions/readers/kept-file.ts';
import type { Services } from '../../../functions/runtime/services.ts';
import { sha256 } from '../../../functions/storage/digest.ts';
import { CODES, codes, HOUR, PRODUCTS, rinex, startNetwork } from '../network.ts';
import { DAY, keysIn, lost, PACKING, withSmallSteps } from './kept.ts';

const FILES = Object.fromEntries([0, 1, 2, 3, 4].map((at) => [`alpha/${at}.rnx`, rinex(at, 0, 1)]));
const originalOf = (bytes: Uint8Array) => `originals/alpha/${sha256(bytes)}`;

/** `alter` comes between `pack` and its services. The emulator dates its objects by the real clock. */
async function start(input = {}, alter = (services: Services) => services, products = []) {
  withSmallSteps(2);
  const intercept = (name: string, services: Services) => (name === 'pack' ? alter(services) : services);
  const network = await startNetwork({ ...PACKING, ...input }, { products, intercept });
  const { pipeline } = network;
  return {
    ...network,
    services: pipeline.services,
    send: async (files: Record<string, Uint8Array>) => {
      for (const [key, bytes] of Object.entries(files)) await network.upload(key, bytes);
      while ((await pipeline.step('ingest')) > 0);
    },
    packAfter: async (days: number) => {
      await pipeline.time.moveTo(Date.now() + days * DAY);
      await pipeline.tick('pack');
      while ((await pipeline.step('pack')) > 0);
    },
  };
}

describe('packing', () => {
  it('takes files once they are old enough, and each can be had back after every call on the way', async () => {
    const missing: string[] = [];
    const { services, send, packAfter, errors, pipeline } = await start({}, (given) => ({
      ...given,
      async delete(at, etag) {
        const isDeleted = await given.delete(at, etag);
        missing.push(...(await lost(services, FILES)));
        return isDeleted;
      },
    }));
    await send(FILES);

    await packAfter(6.9);
    expect(await keysIn(services, 'archive', 'packs/')).toEqual([]);
    expect(await keysIn(services, 'uploads')).toHaveLength(5);
    await packAfter(8);

    expect(await keysIn(services, 'archive', 'packs/data/')).toHaveLength(3);
    expect([await keysIn(services, 'archive', 'originals/'), await keysIn(services, 'uploads')]).toEqual([[], []]);
    expect([missing, errors, await pipeline.step('ingest')]).toEqual([[], [], 0]);
  });

  it('does nothing unless it is asked for', async () => {
    const { services, send, packAfter } = await start({ packAfterDays: undefined });
    await send(FILES);
    await packAfter(4000);
    expect(await keysIn(services, 'archive', 'originals/')).toHaveLength(5);
    expect(await keysIn(services, 'uploads')).toHaveLength(5);
  });

  it('deletes no upload that was refused, or replaced, or has no sound original', async () => {
    const { services, send, upload, packAfter, errors } = await start({ maxUploadMegabytes: 0.5 });
    const [replaced, damaged, gone, unreadable] = Object.values(FILES);
    const refused = { 'alpha/junk.rnx': Buffer.from('not RINEX'), 'alpha/huge.rnx': Buffer.alloc(600_000) };
    await send({ ...FILES, ...refused, 'alpha/../4.rnx': FILES['alpha/4.rnx'], 'stray.rnx': replaced });
    await upload('alpha/0.rnx', rinex(0, 1, 2));
    await services.bucket('archive').put(originalOf(damaged), Buffer.from('rot'));
    await services.delete({ bucket: 'archive', key: originalOf(gone) }, '*');
    await services.bucket('receipts').put('alpha/3.rnx.json', Buffer.from('{'));
    const before = await keysIn(services, 'uploads');

    await packAfter(8);

    expect(await keysIn(services, 'uploads')).toEqual(before.filter((key) => key !== 'alpha/4.rnx'));
    expect(await keysIn(services, 'archive', 'originals/')).toEqual([originalOf(damaged)]);
    const byDigest = { [originalOf(replaced)]: replaced, [originalOf(unreadable)]: unreadable };
    expect(await lost(services, { ...refused, ...byDigest })).toEqual([]);
    expect(errors.map(({ message }) => message)).toEqual(['original not packed', 'upload not deleted']);
    await expect(retrieveUpload(services, 'alpha/1.rnx')).rejects.toThrow('is not the file that was uploaded');
    await expect(retrieveUpload(services, 'alpha/2.rnx')).rejects.toThrow('is not in the archive');
  });

  it('deletes nothing if the pack does not read back', async () => {
    const { services, send, packAfter, pipeline } = await start({}, (given) => ({
      ...given,
      bucket(name) {
        const bucket = given.bucket(name);
        const spoilt = (key, bytes) => (key.startsWith('packs/data/') ? bytes.with(-1, 0) : bytes);
        return { ...bucket, put: (key, bytes, options) => bucket.put(key, spoilt(key, bytes), options) };
      },
    }));
    await send(FILES);

    await packAfter(8);

    expect(await keysIn(services, 'archive', 'originals/')).toHaveLength(5);
    expect(await keysIn(services, 'archive', 'packs/index/')).toEqual([]);
    expect(await keysIn(services, 'uploads')).toHaveLength(5);
    expect(await pipeline.deadLetters()).toMatchObject([{ queue: 'pack' }]);
  });

  it('reads a file three times and deletes it twice, as the bill has it, and later sweeps read no old one', async () => {
    const calls: string[] = [];
    const { send, packAfter } = await start({}, (given) => ({
      ...given,
      delete: (at, etag) => (calls.push('delete'), given.delete(at, etag)),
      bucket(name) {
        const bucket = given.bucket(name);
        const get = (key: string) => (key.startsWith('pack') || calls.push('get'), bucket.get(key));
        return { ...bucket, get };
      },
    }));
    const counts = () => Object.values(Object.groupBy(calls.splice(0), String)).map(({ length }) => length);
    await send({ ...FILES, 'alpha/junk.rnx': Buffer.from('not RINEX') });

    await packAfter(8);
    expect(counts()).toEqual([3 * 5 + 1, 2 * 5]);
    await packAfter(8);
    expect(counts()).toEqual([]);
    // The rejected upload's receipt is looked at again, for a month.
    await packAfter(45);
    expect(counts()).toEqual([1]);
    await packAfter(46);
    expect(counts()).toEqual([]);
  });
});

describe('a packed upload', () => {
  it('can be withdrawn and restored', async () => {
    const { services, send, packAfter, pipeline, published, errors } = await start({}, undefined, PRODUCTS);
    await send({ 'alpha/0.rnx': FILES['alpha/0.rnx'], 'alpha/1.rnx': FILES['alpha/1.rnx'] });
    await pipeline.run();
    await packAfter(8);
    expect(await keysIn(services, 'archive', 'originals/')).toEqual([]);

    await withdrawUpload(services, 'alpha/0.rnx', 'test antenna');
    await pipeline.run(services.now() + HOUR);
    expect(await published(0)).toEqual(codes(1));
    await restoreUpload(services, 'alpha/0.rnx', 'it was the right one');
    await pipeline.run(services.now() + HOUR);

    expect([await published(0), errors]).toEqual([codes(0, 1), []]);
  });

  it('that was held is ingested once its station is admitted', async () => {
    const { services, send, packAfter, pipeline, receipt } = await start({ unknownStations: 'hold' });
    await send({ 'alpha/0.rnx': FILES['alpha/0.rnx'] });
    await packAfter(8);
    expect([(await receipt('alpha/0.rnx')).status, await keysIn(services, 'uploads')]).toEqual(['held', []]);

    services.configuration.stations.push({ provider: 'alpha', code: CODES[0], expected: false });
    await pipeline.tick('ingest');
    while ((await pipeline.step('ingest')) > 0);

    expect(await receipt('alpha/0.rnx')).toMatchObject({ status: 'accepted' });
    expect(await keysIn(services, 'archive', 'observations/')).toHaveLength(1);
  });

  it('is found whatever its time says, can be copied to quarantine, and is refused once damaged', async () => {
    const { services, send, packAfter } = await start();
    const [archive, bytes] = [services.bucket('archive'), FILES['alpha/0.rnx']];
    await send({ 'alpha/0.rnx': bytes });
    await packAfter(8);
    await send({ 'alpha/1.rnx': FILES['alpha/1.rnx'] });
    await packAfter(9);

    for (const days of [-400, 400]) {
      expect(await copyKept(originalOf(bytes), Date.now() + days * DAY, `quarantine/${days}`, services)).toBe(true);
      expect(sha256((await archive.get(`quarantine/${days}`)).bytes)).toBe(sha256(bytes));
    }
    for (const key of await keysIn(services, 'archive', 'packs/data/')) await archive.put(key, bytes.with(9, 0));
    await expect(retrieveUpload(services, 'alpha/0.rnx')).rejects.toThrow(/packs\/data\/alpha\/.* is damaged/);
  });
});

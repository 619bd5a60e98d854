/** An archive of version 1, made from files that have signals which it left out. */
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { reingest } from '../../../cli/remote/reingest.ts';
import { decodeChunk, encodeVersion1Chunk } from '../../../core/formats/observations/observation-chunk.ts';
import { readObservations } from '../../../core/formats/observations/observation-reader.ts';
import { writeObservations } from '../../../core/formats/observations/observation-writer.ts';
import { gpsSeconds } from '../../../core/geodesy/time.ts';
import { systemOf } from '../../../core/model/satellite.ts';
import { simulate } from '../../../core/simulation/simulation.ts';
import { readReingestion } from '../../../functions/ingest/reingest.ts';
import type { Services } from '../../../functions/runtime/services.ts';
import { sha256 } from '../../../functions/storage/digest.ts';
import { originalKey, stationHourKey } from '../../../functions/storage/keys.ts';
import { layerOf } from '../../../functions/storage/layer.ts';
import { addLayer, readStationHour, ruleOnHour } from '../../../functions/storage/station-hour.ts';
import { runningServer } from '../../cli/local/server/running-server.ts';
import { HOUR, START, startNetwork } from '../network.ts';

const DAY = 24 * HOUR;
const STATION = 'alpha/x000';
const days = [0, 1, 2].map((back) =>
  simulate({ stations: 1, hours: 1, intervalS: 300, systems: ['G', 'C'], start: START - (2 - back) * DAY }),
);

function file(day: number, markerNumber = '') {
  const { header, series } = days[day].observe(days[day].stations[0]);
  return Buffer.from(writeObservations({ header: { ...header, markerNumber }, series }));
}

/** As version 1 was stored. `mend` stands for a fault of the reader that has been mended since. */
async function store(services: Services, source: string, members: Buffer[], uploadedAt = START, mend = {}) {
  const bytes =
    members.length > 1 ? zipSync(Object.fromEntries(members.map((one, i) => [`${i}.rnx`, one]))) : members[0];
  const upload = sha256(bytes);
  await services.bucket('archive').put(originalKey('originals', source, upload), bytes);
  for (const member of members) {
    const { header, series } = readObservations(member, source);
    const chunk = encodeVersion1Chunk({ header: { ...header, ...mend }, series });
    expect(decodeChunk(chunk, source).series.satellite.length).toBeLessThan(series.satellite.length);
    const layer = { source, upload, uploadedAt, chunk, digest: sha256(chunk) };
    await addLayer(services.bucket('archive'), STATION, gpsSeconds(series.epochs[0]), layer);
  }
  return upload;
}

/** Of each day, the uploads that stand, the winner last, with their systems. */
function standing(services: Services) {
  return Promise.all(
    days.map(async ({ span }) =>
      (await readStationHour(services.bucket('archive'), STATION, span.start, span)).map(
        ({ source, series }) => `${source} ${[...new Set(Array.from(series.satellite, systemOf))].join('')}`,
      ),
    ),
  );
}

async function start(options = {}) {
  const network = await startNetwork({}, { products: [], ...options });
  return { ...network, services: network.pipeline.services };
}

async function storeDays(services: Services) {
  const uploads = [];
  for (const day of [0, 1, 2]) uploads.push(await store(services, `alpha/${day}.rnx`, [file(day)]));
  return uploads;
}

const RENEWED = [['alpha/0.rnx GC'], ['alpha/1.rnx GC'], ['alpha/2.rnx GC']];

describe('reading originals again', () => {
  it('adds the signals on the days asked for, also from a zip, and starts no batch', async () => {
    const { services, pipeline, errors } = await start();
    await store(services, 'alpha/all.zip', [file(0), file(1), file(2)], START, { markerNumber: 'misread' });

    await reingest({ from: '2024-05-31', concurrency: 1 }, services);
    await pipeline.run();

    expect(await standing(services)).toEqual([['alpha/all.zip G'], ['alpha/all.zip GC'], ['alpha/all.zip GC']]);
    expect(await readReingestion(services)).toMatchObject({ stationDays: 2, uploads: 1, problemCount: 0 });
    expect([await pipeline.list('state'), errors]).toEqual([[], []]);
  });

  it('keeps the order of uploads, also of those of one instant, and keeps one withdrawn', async () => {
    const { services, pipeline } = await start();
    const [archive, hour] = [services.bucket('archive'), days[0].span.start];
    for (const n of '012345') await store(services, `alpha/${n}.rnx`, [file(0, n)]);
    await store(services, 'alpha/early.rnx', [file(0, 'early')], START - 1);
    const withdrawn = await store(services, 'alpha/bad.rnx', [file(0, 'bad')], START + 1);
    await ruleOnHour(archive, STATION, hour, withdrawn, { serial: 1, isWithdrawn: true });
    const [before] = await standing(services);

    await reingest({ concurrency: 1 }, services);
    await pipeline.run();

    expect(before).toHaveLength(7);
    expect((await standing(services))[0]).toEqual(before.map((upload) => `${upload}C`));
    await ruleOnHour(archive, STATION, hour, withdrawn, { serial: 2, isWithdrawn: false });
    expect((await standing(services))[0].at(-1)).toBe('alpha/bad.rnx GC');
  });

  it('has no more days in the queue than asked, stops, and resumes where it was', async () => {
    const { services, pipeline } = await start();
    await storeDays(services);

    await reingest({ concurrency: 1 }, services);
    await expect(reingest({ to: '2024-05-31', concurrency: 1 }, services)).rejects.toThrow('another run is under way');
    expect((await reingest({ stop: true, concurrency: 1 }, services)).text).toContain(
      'stopped at alpha/x000, 2024-05-30',
    );
    await pipeline.run();
    expect(await standing(services)).toEqual([['alpha/0.rnx GC'], ['alpha/1.rnx G'], ['alpha/2.rnx G']]);
    await reingest({ concurrency: 2 }, services);
    await pipeline.run();

    expect(await standing(services)).toEqual(RENEWED);
    expect(await readReingestion(services)).toMatchObject({ stationDays: 3, open: [], finishedAt: services.now() });
  });

  it('goes on by itself after a command that died before it sent anything', async () => {
    const { services, pipeline } = await start();
    await storeDays(services);
    const queues = { send: () => Promise.reject(new Error('lost')) };
    await expect(reingest({ concurrency: 2 }, { ...services, queues })).rejects.toThrow('lost');

    await pipeline.run(services.now() + HOUR);
    await pipeline.tick('ingest');
    await pipeline.run();

    expect(await standing(services)).toEqual(RENEWED);
  });

  it('reads originals that are packed', async () => {
    const { pipeline } = await startNetwork({ packAfterDays: 7 }, { products: [] });
    const { services } = pipeline;
    await storeDays(services);
    await pipeline.time.moveTo(Date.now() + 8 * DAY);
    await pipeline.tick('pack');
    await pipeline.run();
    expect(await pipeline.list('archive', 'originals/')).toEqual([]);

    await reingest({ concurrency: 2 }, services);
    await pipeline.run();

    expect(await standing(services)).toEqual(RENEWED);
  });

  it('reports a damaged original and a damaged hour, and does the rest', async () => {
    const { services, pipeline } = await start();
    const [upload] = await storeDays(services);
    const damagedKey = stationHourKey('alpha/aaaa', days[0].span.start);
    await services.bucket('archive').put(`originals/alpha/${upload}`, file(0, 'other'));
    await services.bucket('archive').put(damagedKey, Buffer.from('damaged'));

    await reingest({ concurrency: 1 }, services);
    await pipeline.run();

    expect(await standing(services)).toEqual([['alpha/0.rnx G'], ...RENEWED.slice(1)]);
    const { text, exitStatus } = await reingest({ status: true, concurrency: 1 }, services);
    expect(text).toContain(`${damagedKey} is not a station-hour`);
    expect(text).toContain(`alpha/0.rnx stays as it was stored: originals/alpha/${upload} is not the file`);
    expect(exitStatus).toBe(3);
  });

  it('refuses a station that the archive lacks, and dates out of order', async () => {
    const { services } = await start();
    await expect(reingest({ only: ['zimm'], concurrency: 1 }, services)).rejects.toThrow('no station for zimm');
    await expect(reingest({ from: '2024-02-01', to: '2024-01-01', concurrency: 1 }, services)).rejects.toThrow('after');
    await expect(reingest({ status: true, concurrency: 1 }, services)).rejects.toThrow('no run has been started');
  });

  it('works under serve', async () => {
    const { services } = await runningServer({}, { runsFunctions: true });
    await storeDays(services);

    const { text } = await reingest({ concurrency: 4, wait: true }, services);

    expect(text).toMatch(/finished\nDone +3 station-days looked at, 3 uploads read again/);
    expect(await standing(services)).toEqual(RENEWED);
  });
});

it('a replaced file of version 1 that comes again wins again, and is news', async () => {
  const { services, pipeline, upload, receipt } = await start();
  await store(services, 'alpha/first.rnx', [file(2)], START - 2);
  await store(services, 'alpha/second.rnx', [file(2, 'second')], START - 1);

  await upload('alpha/first.rnx', file(2));
  await pipeline.step('ingest');

  expect((await standing(services))[2]).toEqual(['alpha/second.rnx G', 'alpha/first.rnx GC']);
  expect((await receipt('alpha/first.rnx'))!.contents[0].effects).toEqual([
    'in 1 of its 1 station-hours it replaces alpha/second.rnx',
  ]);
});

it('a file that brought a change is not known to its own second attempt', async () => {
  const archive = (await start()).services.bucket('archive');
  const add = (markerNumber: string, upload: string, uploadedAt: number) => {
    const layer = layerOf(readObservations(file(0, markerNumber), 'x.rnx'), { source: 'alpha/x', upload, uploadedAt });
    return addLayer(archive, STATION, days[0].span.start, layer);
  };
  const additions = [];
  for (const step of [
    ['a', 'plain', 1],
    ['b', 'other', 2],
    ['a', 'zipped', 3],
    ['a', 'zipped', 3],
    ['a', 'zipped', 4],
  ] as const)
    additions.push(await add(...step));

  expect(additions.map(({ isKnown }) => isKnown)).toEqual([false, false, false, false, true]);
});

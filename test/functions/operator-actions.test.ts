import { describe, expect, it } from 'vitest';
import { carryOut, undo } from '../../cli/remote/carry-out.ts';
import { satelliteName } from '../../core/model/satellite.ts';
import type { ConfigurationInput } from '../../functions/settings/configuration.ts';
import { type Order, readActions } from '../../functions/storage/operator-actions.ts';
import { siteLog } from '../processing/register/made-up-files.ts';
import {
  CODES,
  codes,
  FIRST_END,
  HOUR,
  listed,
  PREDICTED_PRODUCTS,
  PRODUCTS,
  rinex,
  START,
  simulation,
  startAfterFirstHour,
} from './network.ts';

const FIVE = [0, 1, 2, 3, 4];
const FIRST = `alpha/${CODES[0].toLowerCase()}`;
const { header, series } = simulation.observe(simulation.stations[0]);

async function start(input: ConfigurationInput, products = PRODUCTS) {
  const network = await startAfterFirstHour(input, { products });
  const { pipeline } = network;
  return {
    ...network,
    async send(stations: number[], hours = 1) {
      for (const station of stations) await network.upload(`alpha/${station}.rnx`, rinex(station, 0, hours));
      await pipeline.drain();
    },
    async order(order: Order) {
      await carryOut(pipeline.services, order, 'a test');
      await pipeline.run();
    },
    async undo(id: number) {
      await undo(pipeline.services, id, 'mended');
      await pipeline.run();
    },
    cited: async (hour = 0) =>
      (await network.edition(hour))!.entries.map(({ result }) => result.provenance.actions?.map(({ id }) => id)),
  };
}

describe.each([
  ['ppp', PRODUCTS],
  ['dd', PREDICTED_PRODUCTS],
  ['own-clocks', PREDICTED_PRODUCTS],
] as const)('under %s', (method, products) => {
  it('exclusions revise a batch, and undoing them gives back its numbers', async () => {
    const network = await start({ method, stations: listed(...FIVE) }, products);
    await network.send(FIVE);
    const before = await network.solutions(0);

    await network.order({ kind: 'exclude-station', station: FIRST, from: START });
    expect(await network.published(0)).toEqual(codes(1, 2, 3, 4));
    expect((await network.figures(0))!.absences).toEqual([
      { station: FIRST, code: 'excluded', message: expect.stringMatching(/action 1 .*: a test$/) },
    ]);

    const withoutStation = await network.solutions(0);
    const satellite = satelliteName(series.satellite[0]);
    await network.order({ kind: 'exclude-satellite', satellite, from: START, to: FIRST_END });
    expect(await network.solutions(0)).not.toEqual(withoutStation);
    expect(await network.cited()).toEqual([[2], [2], [2], [2]]);

    await network.undo(1);
    await network.undo(2);
    expect(await network.solutions(0)).toEqual(before);
    expect(await network.edition(0)).toMatchObject({ revision: 4, absences: [] });
    expect(network.errors).toEqual([]);
  });

  it('a batch is solved again with the coordinates of today, and undoing that restores it', async () => {
    const network = await start({ method, stations: listed(...FIVE) }, products);
    await network.send(FIVE);
    const before = await network.solutions(0);
    const table = `id,x,y,z\n${CODES[0]},${simulation.stations[0].markerM.join()}\n`;
    await network.pipeline.bucket('products').put('stations/alpha.csv', Buffer.from(table));
    await network.pipeline.run();

    await network.order({ kind: 'solve-again', from: START, to: FIRST_END });
    const { entries } = (await network.edition(0))!;
    expect(entries.find(({ result }) => result.station === FIRST)!.result.provenance.heldMarkerM).toBeDefined();
    expect(await network.cited()).toEqual(FIVE.map(() => [1]));

    await network.undo(1);
    expect(await network.solutions(0)).toEqual(before);
    expect(await network.updateNumbers()).toEqual([2]);
  });

  it('an excluded station is not waited for', async () => {
    const network = await start({ method, stations: listed(...FIVE) }, products);
    await network.order({ kind: 'exclude-station', station: FIRST, from: START });
    await network.send([1, 2, 3, 4]);
    expect(await network.published(0)).toEqual(codes(1, 2, 3, 4));
  });

  it('a batch goes out at the set share, and ends as one that waited for all', async () => {
    const early = await start({ method, stations: listed(...FIVE), earlyReleaseShare: 0.8 }, products);
    await early.send([1, 2, 3]);
    await early.pipeline.run(FIRST_END + 60_000);
    expect(await early.edition(0)).toBeUndefined();

    await early.send([4]);
    await early.pipeline.run(FIRST_END + 90_000);
    expect(await early.published(0)).toEqual(codes(1, 2, 3, 4));

    await early.send([0]);
    await early.pipeline.run();
    const patient = await start({ method, stations: listed(...FIVE) }, products);
    await patient.send(FIVE);
    expect(await early.solutions(0)).toEqual(await patient.solutions(0));
    expect(await early.updateNumbers()).toEqual([1]);
    expect(early.errors).toEqual([]);
  });
});

describe('an operator', () => {
  it('keeps excluded observations out of later windows, and leaves earlier batches alone', async () => {
    const network = await start({ stations: listed(0), windowHours: 3 });
    await network.pipeline.run(START + 3 * HOUR);
    await network.send([0], 3);

    await network.order({ kind: 'exclude-station', station: FIRST, from: FIRST_END, to: FIRST_END + HOUR });

    expect(await network.cited(0)).toEqual([undefined]);
    expect(await network.published(1)).toEqual([]);
    const gapped = await start({ stations: listed(0), windowHours: 3 });
    await gapped.pipeline.run(START + 3 * HOUR);
    for (const hour of [0, 2]) await gapped.upload(`alpha/${hour}.rnx`, rinex(0, hour, hour + 1));
    await gapped.pipeline.run();
    expect(await network.published(2)).toEqual(codes(0));
    expect(await network.solutions(2)).toEqual(await gapped.solutions(2));
  });

  it('lets the register override a header, to the numbers of a right one', async () => {
    const { markerM } = simulation.stations[0];
    const antenna = { type: header.antennaType, up: header.eccentricityM.up.toFixed(4), installed: '2020-01-01' };
    const log = siteLog({ id: CODES[0], domes: '', markerM, receiver: header.receiverType, antennas: [antenna] });
    const wrong = {
      antennaType: 'OTHER_ANT       NONE',
      eccentricityM: { ...header.eccentricityM, up: 1.5 },
      approximatePositionM: [markerM[0] + 30_000, markerM[1], markerM[2]],
    } as const;
    const [right, network] = [await start({ stations: listed(0) }), await start({ stations: listed(0) })];
    const order: Order = {
      kind: 'override-header',
      station: FIRST,
      fields: ['antenna', 'eccentricity', 'position'],
      from: 0,
    };
    await expect(network.order(order)).rejects.toThrow(/the register has no antenna/);
    for (const { pipeline } of [right, network]) {
      await pipeline.bucket('products').put('register/alpha/site.log', log);
      await pipeline.run();
    }
    await right.send([0]);
    await network.upload('alpha/a.rnx', rinex(0, 0, 0.5));
    await network.upload('alpha/b.rnx', rinex(0, 0.5, 1, wrong));
    await network.pipeline.run();
    expect(await network.published(0)).toEqual([]);

    await network.order(order);
    const [[{ samples }], [expected]] = [await network.solutions(0), await right.solutions(0)];
    expect(samples.map(({ flags }) => flags)).toEqual(expected.samples.map(({ flags }) => flags));
    for (const [i, { ztd }] of samples.entries()) expect(ztd.valueM).toBeCloseTo(expected.samples[i].ztd.valueM, 4);

    await network.upload('alpha/c.rnx', rinex(0, 1, 2, wrong));
    await network.pipeline.run();
    const overruled = expect.stringContaining("the register's is used");
    expect((await network.receipt('alpha/c.rnx'))!.contents[0].warnings).toEqual([overruled, overruled, overruled]);

    await network.undo(1);
    expect(await network.published(0)).toEqual([]);
  });

  it('is refused an unknown station or an empty period, and may repeat a command', async () => {
    const network = await start({ stations: listed(0) });
    const order = { kind: 'exclude-station', station: FIRST, from: START } as const;
    await expect(network.order({ ...order, station: 'alpha/none' })).rejects.toThrow(/no station alpha\/none/);
    await expect(network.order({ ...order, to: START })).rejects.toThrow(/--to must be after --from/);
    await expect(network.order({ kind: 'solve-again', from: START, to: FIRST_END })).rejects.toThrow(/no batch/);
    await expect(network.undo(1)).rejects.toThrow(/no action 1/);

    await network.order(order);
    await network.order(order);

    expect(await readActions(network.pipeline.services)).toEqual([{ id: 1, at: FIRST_END, reason: 'a test', order }]);
  });
});

describe('a folder of files', () => {
  it.each([1, 3])(
    'leaves every batch expecting the stations of the hours before, with a window of %i h',
    async (windowHours) => {
      const network = await start({ windowHours });
      await network.pipeline.run(START + 4 * HOUR);
      await network.upload('alpha/late.rnx', rinex(0, 2, 3));
      await network.pipeline.run();

      await network.send([1, 2]);
      await network.pipeline.run();

      const figures = (await network.figures(2))!;
      expect(figures.absences.map(({ station, code }) => [station.slice(-4).toUpperCase(), code])).toEqual(
        codes(1, 2).map((code) => [code, 'no-data']),
      );
      expect(figures.revision).toBe(0);
    },
  );
});

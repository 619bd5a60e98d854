import { describe, expect, it } from 'vitest';
import { readProductFile } from '../../core/formats/products/product-file.ts';
import { planReferenceCluster } from '../../core/processing/clusters/plan.ts';
import { productFiles } from '../../core/simulation/files.ts';
import { simulate } from '../../core/simulation/simulation.ts';
import type { ConfigurationInput } from '../../functions/settings/configuration.ts';
import type { Envelope } from '../../functions/messages/queues.ts';
import { clockRinexKey } from '../../functions/storage/keys.ts';
import {
  CODES,
  codes,
  FIRST_END,
  HOUR,
  listed,
  MINUTE,
  PREDICTED_PRODUCTS,
  PRODUCTS,
  rinex,
  SMALL_CLUSTERS,
  START,
  simulation,
  startAfterFirstHour,
} from './network.ts';

const SIX = [0, 1, 2, 3, 4, 5];

/** Six listed stations send the first hour. Jobs that `isLost` picks are kept back. */
async function startSix(
  input: ConfigurationInput,
  products = PREDICTED_PRODUCTS,
  isLost: (envelope: Envelope) => boolean = () => false,
) {
  const lost: Envelope[] = [];
  const network = await startAfterFirstHour(
    { stations: listed(...SIX), ...input },
    {
      products,
      intercept: (_, services) => ({
        ...services,
        queues: {
          send(envelopes) {
            lost.push(...envelopes.filter(isLost));
            return services.queues.send(envelopes.filter((envelope) => !isLost(envelope)));
          },
        },
      }),
    },
  );
  for (const station of SIX) await network.upload(`alpha/${station}.rnx`, rinex(station, 0, 1));
  const methods = async () => (await network.solutions(0)).map(({ method }) => method).sort();
  return { ...network, lost, methods };
}

describe('without precise clocks', () => {
  it('clusters go out as soon as all are in, each station once and with its spread', async () => {
    const network = await startSix({});
    await network.pipeline.drain();

    const solutions = await network.solutions(0);
    expect(await network.published(0)).toEqual(codes(...SIX));
    expect(await network.methods()).toEqual(SIX.map(() => 'dd'));
    expect(solutions.filter(({ clusterSpread }) => clusterSpread).length).toBeGreaterThan(1);
    expect(await network.updateNumbers()).toEqual([0]);
  });

  it('own clocks serve the other stations, are exported, and keep their orbits when newer ones come', async () => {
    const network = await startSix({ withoutPreciseClocks: 'own-clocks' });
    await network.pipeline.drain();
    expect(await network.methods()).toEqual(['dd', 'dd', 'dd', 'dd', 'own-clocks', 'own-clocks']);
    const { clocksKey, entries } = (await network.edition(0))!;
    const exported = await network.pipeline.bucket('products').get(clockRinexKey(clocksKey!));
    expect(readProductFile(exported!.bytes, 'own.clk').kind).toBe('clock');

    const { result } = entries.find((entry) => entry.result.provenance.settings.method === 'own-clocks')!;
    const station = CODES.findIndex((code) => result.station.endsWith(code.toLowerCase()));
    await network.putProducts(PRODUCTS);
    await network.upload('alpha/again.rnx', rinex(station, 0, 1, { markerNumber: '12345M001' }));
    await network.pipeline.run();

    const revised = (await network.edition(0))!.entries.find((entry) => entry.result.station === result.station)!;
    expect(revised.result.provenance.uploads).not.toEqual(result.provenance.uploads);
    expect(revised.result.provenance.products).toEqual(result.provenance.products);
  });

  it.each([
    ['with the others', true],
    ['late', false],
  ])('a spare that comes %s stands in for a reference station that is left out', async (_, isPunctual) => {
    const planned = SIX.map((one) => ({ id: `alpha/${CODES[one].toLowerCase()}`, ...simulation.stations[one] }));
    const { members, spares } = planReferenceCluster(planned, SMALL_CLUSTERS);
    const [faulty, spare] = [members[0], spares[0]].map((id) => planned.findIndex((one) => one.id === id));
    const stations = SIX.map((one) => ({ ...listed(one)[0], markerM: simulation.stations[one].markerM }));
    const network = await startAfterFirstHour(
      { method: 'own-clocks', stations, windowHours: 2 },
      { products: PREDICTED_PRODUCTS, startTime: FIRST_END + HOUR },
    );
    const send = (one: number) =>
      network.upload(
        `alpha/${one}.rnx`,
        rinex(one, 0, 2, one === faulty ? { antennaType: 'UNKNOWN         NONE' } : {}),
      );
    for (const one of SIX) if (isPunctual || one !== spare) await send(one);
    await network.pipeline.drain();
    if (!isPunctual) await send(spare);
    await network.pipeline.run();

    const { solutions, absences } = (await network.edition(1))!;
    expect(absences).toMatchObject([{ station: members[0], code: 'left-out' }]);
    expect(solutions.find(({ code }) => code === CODES[spare])).toMatchObject({
      method: 'dd',
      network: { stationCount: 4 },
    });
    expect(solutions.map(({ method }) => method).sort()).toEqual(['dd', 'dd', 'dd', 'dd', 'own-clocks']);
  });

  it('clusters take over before the deadline from a clock job that is silent, until it answers', async () => {
    const isClockJob = ({ message }: Envelope) => message.kind === 'cluster' && message.cluster === 'reference';
    const network = await startSix({ method: 'own-clocks' }, PREDICTED_PRODUCTS, isClockJob);
    await network.pipeline.run(FIRST_END + 5 * MINUTE);
    expect(await network.methods()).toEqual(SIX.map(() => 'dd'));

    await network.pipeline.time.send(network.lost);
    await network.pipeline.run();

    expect(await network.methods()).toContain('own-clocks');
    expect(await network.updateNumbers()).toEqual([1]);
  });

  it('clusters take over from a clock job that dies for good', async () => {
    const network = await startAfterFirstHour(
      { method: 'own-clocks', stations: listed(...SIX) },
      {
        products: PREDICTED_PRODUCTS,
        intercept: (name, services) => ({
          ...services,
          bucket(bucket) {
            const real = services.bucket(bucket);
            return name === 'network' && bucket === 'products'
              ? { ...real, put: () => Promise.reject(new Error('killed')) }
              : real;
          },
        }),
      },
    );
    for (const station of SIX) await network.upload(`alpha/${station}.rnx`, rinex(station, 0, 1));

    await network.pipeline.run(FIRST_END + 5 * MINUTE);

    expect(await network.pipeline.deadLetters()).toEqual([
      { queue: 'network', body: expect.stringContaining('reference') },
    ]);
    expect((await network.solutions(0)).map(({ method }) => method)).toEqual(SIX.map(() => 'dd'));
  });

  it('products for another day are named with the time, and precise ones that follow are used by PPP', async () => {
    const otherDay = simulate({ stations: 1, hours: 1, start: START - 120 * HOUR, predicted: true });
    const network = await startSix({}, productFiles(otherDay));
    await network.pipeline.drain();
    const message = /^No orbits for 2024-06-01 06:00.*: there is no SP3 file for that time\.$/;
    expect((await network.edition(0))!.absences).toMatchObject(
      SIX.map(() => ({ code: 'missing-product', message: expect.stringMatching(message) })),
    );

    await network.putProducts(PRODUCTS);
    await network.pipeline.run();

    expect(await network.methods()).toEqual(SIX.map(() => 'ppp'));
  });
});

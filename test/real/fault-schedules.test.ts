/**
 * Seeded schedules of faults, each compared with a clean run. `GNSSMET_SCHEDULES` sets how many there are of each
 * method.
 * Each sends a simulated network, its weather and a corrupt file through the handlers, the SDK and the emulator.
 *
 * - Uploads come in any order, one of them twice, before or after the deadline.
 * - A message may be duplicated, or delayed by up to 10 minutes.
 * - An invocation may be killed before or after a request, with no chance to clean up.
 * - A request may be throttled, carried out with its reply lost, refused with 409 or 412, or sent in part.
 *
 * Solutions, figures and delivered files must equal a clean run's, but for the time of processing, the latency and the
 * update number. Every upload must have its receipt, and no message may be left or dead. Faults spare a message's
 * fourth delivery, since a lasting fault is meant to end as a dead letter. Products come before the uploads.
 */
import { expect, it, vi } from 'vitest';
import { expectNothingLost } from '../functions/faults/packing.ts';
import { expectSamePage } from '../functions/faults/page.ts';
import { expectSameProducts, METHODS } from '../functions/faults/scenarios.ts';
import { expectSameSupply } from '../functions/faults/supply.ts';

vi.mock('../../functions/runtime/back-off.ts', () => ({ backOff: async () => {} }));

const SCHEDULES = Number(process.env.GNSSMET_SCHEDULES ?? 67);
const seeds = (share = 1) => Array.from({ length: Math.ceil(share * SCHEDULES) }, (_, index) => index + 1);
const SOLVERS = { ppp: ['solve'], dd: ['network'], 'own-clocks': ['network', 'solve'] };
const TIMEOUT_MS = 900_000;

it.each(METHODS)(
  'gives the products of a clean run by %s, whatever fails on the way',
  async (method) => {
    const events = new Set(await expectSameProducts(method, seeds()));

    const everywhere = ['killed before', 'killed after', 'throttled', 'reply lost', 'duplicated', 'delayed'];
    const wanted = [
      ...['ingest', 'collate', 'schedule', ...SOLVERS[method], 'aggregate', 'deliver'].flatMap((name) =>
        everywhere.map((fault) => `${name}: ${fault}`),
      ),
      ...['schedule', 'aggregate'].flatMap((name) =>
        ['concurrent', '409', '412', 'partly sent', 'throttled throughout'].map((fault) => `${name}: ${fault}`),
      ),
      'schedule: lost a race',
    ];
    expect(wanted.filter((event) => !events.has(event))).toEqual([]);
  },
  TIMEOUT_MS,
);

it(
  'gives them through triage too',
  async () => {
    const events = await expectSameProducts('ppp', seeds(0.15), true);

    const faults = ['killed before', 'killed after', 'throttled throughout', 'partly sent', 'duplicated'];
    expect(faults.filter((fault) => !events.includes(`triage: ${fault}`))).toEqual([]);
  },
  TIMEOUT_MS,
);

it(
  'packs every file, and loses none',
  async () => {
    const events = await expectNothingLost(seeds(0.3));

    const faults = ['killed before', 'killed after', 'reply lost', 'duplicated', 'concurrent', '412', 'lost a race'];
    expect(faults.filter((fault) => !events.includes(`pack: ${fault}`))).toEqual([]);
  },
  TIMEOUT_MS,
);

it.each([
  {
    what: 'fetched products and register',
    play: expectSameSupply,
    // Fetch makes few requests, so it takes many schedules to meet every fault.
    share: 3,
    names: ['fetch', 'intake', 'register'],
  },
  { what: 'page', play: expectSamePage, share: 1 / 6, names: ['site'] },
])(
  'gives the $what of a clean run, whatever fails on the way',
  async ({ play, share, names }) => {
    const events = new Set(await play(seeds(share)));

    const faults = ['killed before', 'killed after', 'throttled', 'reply lost', 'duplicated', 'delayed'];
    const wanted = names.flatMap((name) => faults.map((fault) => `${name}: ${fault}`));
    expect(wanted.filter((event) => !events.has(event))).toEqual([]);
  },
  TIMEOUT_MS,
);

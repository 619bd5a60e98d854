import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/base/errors.ts';
import { readCorrections } from '../../../core/formats/products/corrections.ts';
import { readNavigation } from '../../../core/formats/products/navigation.ts';
import { readProductFile } from '../../../core/formats/products/product-file.ts';
import { decodeProduct, encodeProduct } from '../../../core/formats/products/product-pack.ts';
import { recognise } from '../../../core/formats/text/recognise.ts';
import { gpsFromCalendar } from '../../../core/geodesy/time.ts';
import { SPEED_OF_LIGHT_M_S } from '../../../core/gnss/constants.ts';
import { broadcastSchema, mergedBroadcast } from '../../../core/model/broadcast.ts';
import { CLOCK_EVENT } from '../../../core/model/products.ts';
import { chooseProducts } from '../../../core/processing/products/choice.ts';
import { realTimeProducts } from '../../../core/processing/products/real-time.ts';
import { corrections, gpsEphemeris, message, recording, WEEK_S } from '../rtcm/correction-messages.ts';

/** A week's start, where the satellites of `sky` are on the x axis and head along y. */
const T = gpsFromCalendar(2024, 6, 2, 0, 0, 0);
const NUMBERS = [1, 2, 3, 4, 5, 6];
const sky = (changes = {}) =>
  NUMBERS.map((number) => gpsEphemeris({ number, issue: number, time: T, ...(number === 1 && changes) }));
const all = (first = {}) => NUMBERS.map((number) => ({ number, ...(number === 1 && first) }));
const read = (messages, name = 'SSRA00XYZ0.rtcm3') => readCorrections(recording(...messages), name);
const productOf = (...messages) => realTimeProducts([read(messages).content]);
const firstOf = (...messages) => productOf(...messages).tables[0]?.satellites.get(1);
const RUNS = { seed: 17, numRuns: 100, endOnFailure: true };

describe('corrected orbits and clocks', () => {
  it.each([false, true])('take the orbit correction off and add that of the clock (IGS SSR: %s)', (igs) => {
    const given = all({ offsetM: [1, 2, 3], clockM: [0.6, 0, 0] });
    const { positionsM, clocksS } = firstOf(...sky({ clockS: 2 ** -20 }), corrections('both', T, given, { igs }));
    expect([...positionsM]).toEqual([expect.closeTo(26_559_999, 1), expect.closeTo(-2, 3), expect.closeTo(-3, 3)]);
    expect((clocksS[0] - 2 ** -20) * SPEED_OF_LIGHT_M_S).toBeCloseTo(0.6, 6);
  });

  it("run from the middle of the update interval, across the week's turn", () => {
    const orbits = corrections('orbit', T - 50, all({ rateMS: [0, 0, 0.1] }), { interval: 6 });
    const clocks = corrections('clock', T - 5, all({ clockM: [0, 0.1, 0.01] }), { interval: 2 });
    const { positionsM, clocksS } = firstOf(...sky(), orbits, clocks);
    expect(positionsM[2]).toBeCloseTo(-2, 4);
    expect(clocksS[0] * SPEED_OF_LIGHT_M_S).toBeCloseTo(0.25 + 0.0625, 6);
  });

  it('use the ephemeris that is named, and not the newest', () => {
    const newer = gpsEphemeris({ number: 1, issue: 99, time: T + 16, clockS: 2 ** -20 });
    const clockS = (issue) => firstOf(...sky(), newer, corrections('both', T, all({ issue })))?.clocksS[0];
    expect([1, 99, 98].map(clockS)).toEqual([0, 2 ** -20, undefined]);
  });

  it.each([
    ['an unhealthy satellite', [...sky({ health: 1 }), corrections('both', T, all())]],
    ["another week's ephemeris", [...sky({ time: T - 2 * WEEK_S }), corrections('both', T, all())]],
    ['a correction that is not available', [...sky(), corrections('both', T, all({ clockM: [-209.7152, 0, 0] }))]],
    ['stale clocks', [...sky(), corrections('both', T - 35, all())]],
    [
      'a missed orbit message',
      [...sky(), corrections('orbit', T - 60, all(), { interval: 6 }), corrections('clock', T, all())],
    ],
    ['another IOD SSR', [...sky(), corrections('orbit', T, all()), corrections('clock', T, all(), { setIssue: 1 })]],
    ['a regional datum', [...sky(), corrections('both', T, all(), { regional: 1 })]],
  ])('leave out %s', (_, messages) => expect(firstOf(...messages)).toBeUndefined());

  it('break at a new IOD SSR, and after an outage', () => {
    const at = (sinceS, setIssue) => corrections('both', T + sinceS, all(), { setIssue });
    const { tables } = productOf(...sky(), at(0, 0), at(300, 0), at(900, 1), at(2100, 1));
    expect(tables.map(({ satellites }) => [...satellites.get(1).flags])).toEqual([[0, 0, 0, CLOCK_EVENT], [0]]);
  });

  it('refer clocks and code biases to the signals of precise clocks', () => {
    const biases = corrections('bias', T - 40_000, [
      {
        number: 1,
        biasesM: [
          [0, 1.5],
          [2, 1],
          [11, 1],
        ],
      },
    ]);
    const { tables, codeBiases } = productOf(...sky(), biases, corrections('both', T, all()));
    expect(tables[0].satellites.get(1).clocksS[0] * SPEED_OF_LIGHT_M_S).toBeCloseTo(1, 6);
    expect(codeBiases.find(({ signal }) => signal === 'C1C').biasM).toBeCloseTo(-0.5, 6);
  });

  it('find the week of an undated recording by the issues of data, or none', () => {
    const undated = read([corrections('both', T, all())]).content;
    const otherWeek = read(NUMBERS.map((number) => gpsEphemeris({ number, issue: 50, time: T + WEEK_S }))).content;
    expect(realTimeProducts([undated, otherWeek]).tables).toEqual([]);
    expect([...realTimeProducts([undated, otherWeek, read(sky()).content]).tables[0].epochs]).toEqual([T]);
  });

  it('rank below precise clocks and above predicted ones', () => {
    const span = { start: T, end: T + 86_400 };
    const stream = { kind: 'corrections', name: 'stream', span };
    const chosen = (traits) =>
      chooseProducts([{ kind: 'sp3', name: 'a', span, traits }, stream], { start: T + 3600, end: T + 7200 });
    expect(chosen({ productClass: 'rapid' })).not.toContain(stream);
    expect(chosen({ productClass: 'ultra-rapid', predictedFrom: T + 43_200 })).not.toContain(stream);
    expect(chosen({ productClass: 'ultra-rapid', predictedFrom: T + 5400 })).toContain(stream);
    expect(chosen({ productClass: 'rapid', hasClocks: false })).toContain(stream);
  });
});

describe('a recording', () => {
  const messages = [
    ...sky(),
    ...[0, 100, 300, 310, 600].map((s) => corrections('both', T + s, all({ clockM: [s / 100, 0, 0] }))),
  ];

  it.each([
    ['streams/igs/ssrc03igs0/20240602t000000-0a.rtcm3', 'centre-of-mass', 0],
    ['mine_CoM.rtcm3', 'centre-of-mass', 0],
    ['mine_APC.rtcm3', 'ionosphere-free', 0],
    ['caster.com/mine.rtcm3', 'ionosphere-free', 1],
  ])('named %s refers to the %s point, with %i warnings', (name, point, count) => {
    const { content, warnings } = read(messages, name);
    expect([content.streams[0].point, warnings.length]).toEqual([point, count]);
  });

  it('is told from a station stream, and survives packing', () => {
    expect(recognise(recording(...messages, message([12, 1077], [40, 0])))).not.toBe('corrections');
    const file = readProductFile(recording(...messages), 'a');
    expect(decodeProduct(encodeProduct(file), 'a').products.broadcast).toEqual(file.products.broadcast);
  });

  it('gives the same however it is cut into pieces, in any order and with repeats', () => {
    const pieces = messages.map((each) => read([each], 'SSRA00XYZ0_20240602').content);
    const order = fc.shuffledSubarray([...pieces, ...pieces], { minLength: 2 * pieces.length });
    fc.assert(
      fc.property(order, (given) => {
        expect(given.reduce((held, piece) => mergedBroadcast([held, piece]))).toEqual(read(messages).content);
      }),
      RUNS,
    );
  });

  it('loses only the message that is nonsense', () => {
    const type = fc.constantFrom(1019, 1020, 1042, 1044, 1045, 1046, 1057, 1059, 1066, 1243, 1261, 4076);
    fc.assert(
      fc.property(type, fc.uint8Array({ maxLength: 90, size: 'max' }), (number, rest) => {
        const { content } = read([...messages, Buffer.concat([message([12, number]), rest])], 'a_20240602');
        expect(broadcastSchema.parse(content).streams).toEqual(
          expect.arrayContaining(read(messages, 'a').content.streams),
        );
        expect(realTimeProducts([content]).tables[0].epochs[0]).toBe(T);
      }),
      RUNS,
    );
  });
});

describe('a navigation file', () => {
  const ROWS = [
    [1e-5, 0, 0],
    [7, 0, 0, 1],
    [0, 0.01, 0, 5153.6],
    [7200, 0, 2, 0],
    [0.96, 0, 3, 0],
    [0, 0, 2317, 0],
    [2, 0, 0, 7],
    [0],
  ];
  function navigation(version, start, indent) {
    const rows = ROWS.map(
      (row, i) =>
        (i ? ' '.repeat(indent) : start) +
        row.map((value) => value.toExponential(11).replace('e', 'D').padStart(19)).join(''),
    );
    return [
      `${version.padStart(9).padEnd(20)}${'N'.padEnd(40)}RINEX VERSION / TYPE`,
      `${''.padEnd(60)}END OF HEADER`,
      ...rows,
      '',
    ].join('\n');
  }
  const version3 = navigation('3.04', 'G05 2024 06 02 02 00 00', 4);

  it.each([
    ['2', navigation('2.11', ' 5 24  6  2  2  0  0.0', 3)],
    ['3', version3],
    ['4', navigation('4.00', '> EPH G05 LNAV\nG05 2024 06 02 02 00 00', 4)],
  ])('is read in version %s', (_, text) => {
    expect(readNavigation(Buffer.from(text), 'a')).toMatchObject({
      complete: true,
      warnings: [],
      content: {
        ephemerides: [
          { satellite: 5, issue: 7, time: T + 7200, clock: [1e-5, 0, 0], nodeRad: 2, perigeeRad: 3, isHealthy: true },
        ],
      },
    });
  });

  it('says that it is cut short', () => {
    expect(readNavigation(Buffer.from(version3.slice(0, -200)), 'a').complete).toBe(false);
  });

  it('gives numbers or a refusal, however it is damaged', () => {
    fc.assert(
      fc.property(fc.nat(version3.length), fc.nat(90), fc.string(), (at, cut, added) => {
        let outcome;
        try {
          outcome = broadcastSchema.safeParse(
            readNavigation(Buffer.from(version3.slice(0, at) + added + version3.slice(at + cut)), 'a').content,
          ).success;
        } catch (error) {
          outcome = error instanceof InputError;
        }
        expect(outcome).toBe(true);
      }),
      RUNS,
    );
  });
});

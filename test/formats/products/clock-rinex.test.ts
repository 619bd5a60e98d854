import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readClockRinex } from '../../../core/formats/products/clock-rinex/reader.ts';
import { writeClockRinex } from '../../../core/formats/products/clock-rinex/writer.ts';
import { bytesOf, clockTable, G01, START } from '../made-up-products.ts';

const TEXT = writeClockRinex(clockTable());
const read = (text: string, intervalS?: number) => readClockRinex(bytesOf(text), 'a.clk', { intervalS });

describe('clock RINEX', () => {
  it('writes the columns of the specification, and reads them back', () => {
    expect(TEXT).toContain('\nAS G01  2024 02 29 00 00  0.000000  1   -1.012345600000E-06\n');
    expect(read(TEXT)).toEqual({ content: clockTable(), complete: true, warnings: [] });
  });

  it('keeps only multiples of the interval, and carries a break forward to the next of them', () => {
    const { clocksS } = clockTable().satellites.get(G01)!;
    const breaks = new Uint8Array(21).fill(1, 3, 4);
    const text = writeClockRinex({ ...clockTable(), satellites: new Map([[G01, { clocksS, breaks }]]) });
    expect(read(text).content.satellites.get(G01)).toEqual({ clocksS, breaks });
    const { epochs, satellites } = read(text, 300).content;
    expect([...epochs]).toEqual([START, START + 300, START + 600]);
    expect(satellites.get(G01)).toEqual({
      clocksS: clocksS.filter((_, i) => i % 10 === 0),
      breaks: Uint8Array.of(0, 1, 0),
    });
  });

  it('keeps the same clocks and breaks at the multiples whichever records the epochs between them lack', () => {
    const { epochs } = clockTable();
    const someOf = (count: number) => fc.uniqueArray(fc.nat(count - 1), { maxLength: 3 });
    const clock = fc.record({ lacking: someOf(epochs.length), jumps: someOf(epochs.length) });
    const property = fc.property(fc.array(clock, { minLength: 4, maxLength: 4 }), (clocks) => {
      const tabulated = clocks.map(({ lacking, jumps }, i) => [
        G01 + i,
        {
          clocksS: epochs.map((_, epoch) =>
            epoch % 10 > 0 && lacking.includes(epoch) ? Number.NaN : 1e-6 * (i + epoch),
          ),
          breaks: Uint8Array.from(epochs, (_, epoch) => Number(jumps.includes(epoch))),
        },
      ]);
      const text = writeClockRinex({ ...clockTable(), satellites: new Map(tabulated) });

      const [all, kept] = [read(text), read(text, 300)];

      for (const [satellite, { clocksS, breaks }] of all.content.satellites) {
        const jumpsBy = (epoch: number) => Number(breaks?.slice(Math.max(epoch - 9, 0), epoch + 1).includes(1) ?? 0);
        const found = kept.content.satellites.get(satellite)!;
        expect([...found.clocksS]).toEqual([clocksS[0], clocksS[10], clocksS[20]]);
        expect([...(found.breaks ?? [0, 0, 0])]).toEqual([0, 10, 20].map(jumpsBy));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it.each(['epoch', 'satellite'])('reads a file of many pieces, in order of %s', (order) => {
    const epochs = Float64Array.from({ length: 2500 }, (_, i) => START + 30 * i);
    const clocks = [0, 1, 2].map((i) => [
      G01 + i,
      { clocksS: epochs.map((_, epoch) => Number(`${epoch + i + 1}e-9`)) },
    ]);
    const table = { ...clockTable(), epochs, satellites: new Map(clocks) };
    const [header, body] = writeClockRinex(table).split(/(?<=END OF HEADER *\n)/);
    const lines = body.split(/(?<=\n)/);

    const { content, warnings } = read(header + (order === 'epoch' ? lines : lines.toSorted()).join(''));

    expect([content.epochs, warnings]).toEqual([epochs, []]);
    for (const [satellite, { clocksS }] of table.satellites)
      expect(
        Math.max(...content.satellites.get(satellite)!.clocksS.map((each, i) => Math.abs(each - clocksS[i]))),
      ).toBeLessThan(1e-18);
  });

  it.each<[string, (text: string) => string]>([
    ['3.04 columns', (text) => text.replace('3.00', '3.04').replace(/^(AS ... |.{60}(?=[A-Z#]))/gm, '$1     ')],
    ['CRLF and D exponents', (text) => text.replaceAll('\n', '\r\n').replaceAll('E-0', 'D-0')],
    ['no final line break', (text) => text.trimEnd()],
    [
      'records in order of satellite',
      (text) =>
        text.slice(0, text.indexOf('AS G01')) +
        text
          .match(/^AS .*\n/gm)!
          .sort()
          .join(''),
    ],
    ['receivers and continuation lines', (text) => text.replace(/^AS G02 (.*)/gm, 'AR G02X$1\n 1.0E-12  1.0E-12\n$&')],
  ])('reads %s', (_, change) => {
    expect(read(change(TEXT))).toEqual(read(TEXT));
  });

  it('never reads a number that is cut', () => {
    for (let missing = 2; missing < 60; missing++) {
      const { content, complete, warnings } = read(TEXT.slice(0, -missing));
      expect([complete, [...content.satellites.values()][2].clocksS[20]]).toEqual([false, Number.NaN]);
      expect(warnings[0]).toContain('cut short');
    }
  });

  it('notices a cut between two lines of an epoch', () => {
    const text = writeClockRinex(clockTable([1, 2, 3, 4, 5]));
    expect(read(text.slice(0, text.lastIndexOf('AS G03'))).complete).toBe(false);
  });

  it.each([
    [TEXT.replace('-1.0123', '-1.x123'), /line 9: the clock is not a number/],
    [TEXT.replace(/^(AS .{40}).*/m, '$1'), /record is too short/],
    [TEXT.replace(/^(AS .*?)2024/m, '$120x4'), /the epoch is not a date/],
  ])('loses only the damaged record (%#)', (text, warning) => {
    const values = (of: string) => [...read(of).content.satellites.values()].flatMap(({ clocksS }) => [...clocksS]);
    const whole = values(TEXT);
    expect(values(text).filter((value, i) => !Object.is(value, whole[i]))).toEqual([Number.NaN]);
    expect(read(text)).toMatchObject({ complete: true, warnings: [expect.stringMatching(warning)] });
  });

  it('names what is wrong', () => {
    expect(() => read(TEXT.replaceAll('\nAS', '\nAR'))).toThrow(/no satellite clocks/);
    expect(() => read(TEXT.replace('GPS', 'UTC'), 300)).toThrow(/multiple of 300 s in GPS time/);
    expect(() => read(TEXT.slice(0, 200))).toThrow(/cut short inside its header/);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ObservationReader } from '../../../core/formats/observations/observation-reader.ts';
import { hatanakaFile, plainFile, read, usualEpoch } from './observation-fixtures.ts';

const epochsOf = (satellites: number, stepS: number) =>
  Array.from({ length: 8 }, (_, i) => usualEpoch(stepS * i, satellites));

test('files that are read in turns, in chunks of any size, equal their plain forms', () => {
  const files = [
    { version: 3, epochs: epochsOf(9, 30) },
    { version: 2, epochs: epochsOf(5, 7) },
  ] as const;
  const texts = files.map(({ version, epochs }) => Buffer.from(hatanakaFile(version, epochs)));
  const expected = files.map(({ version, epochs }) => read(plainFile(version, epochs)).series);
  const property = fc.property(fc.integer({ min: 1, max: 600 }), (size) => {
    const readers = texts.map(() => new ObservationReader('test.crx'));
    for (let at = 0; at < texts[0].length; at += size)
      readers.forEach((reader, i) => reader.push(texts[i].subarray(at, at + size)));
    expect(readers.map((reader) => reader.finish().series)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test.each(['/', ':', '-', '\xb1'])(
  'a number with %j for any digit but its first is damage, on its own line',
  (byte) => {
    const lines = hatanakaFile(3, epochsOf(4, 30)).split('\n');
    const place = lines.findIndex((line) => line.startsWith('3&')) + 1;
    for (let column = 3; column < lines[place].indexOf(' '); column++) {
      const line = lines[place].slice(0, column) + byte + lines[place].slice(column + 1);
      const reader = new ObservationReader('test.crx');
      reader.push(Buffer.from(lines.with(place, line).join('\n'), 'latin1'));
      expect(() => reader.finish()).toThrow(`Line ${place + 1}: damaged record`);
    }
  },
);

/** A reader that is given a line at a time never has a whole epoch before it, so it takes no run of them at once. */
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { HatanakaDecoder } from '../../../core/formats/observations/hatanaka-decoder.ts';
import { ObservationReader } from '../../../core/formats/observations/observation-reader.ts';
import { hatanakaFile, line, usualEpoch, usualRecord } from './observation-fixtures.ts';

function outcomeOf(chunks: string[]) {
  const reader = new ObservationReader('test.crx');
  try {
    for (const chunk of chunks) reader.push(Buffer.from(chunk, 'latin1'));
    return reader.finish();
  } catch (error) {
    return String(error);
  }
}

const byLines = (text: string) => text.split(/(?<=\n)/);

const rarely = (rare, usual) => fc.oneof({ arbitrary: rare, weight: 1 }, { arbitrary: usual, weight: 9 });
const step = fc.record({
  stepS: rarely(fc.constantFrom(0, 0.25, 0.999, -30), fc.constant(30)),
  flag: rarely(fc.constantFrom(1, 2, 3, 4), fc.constant(0)),
  numbers: rarely(fc.subarray([1, 2, 3, 4]), fc.constant([1, 2, 3])),
  indicator: rarely(fc.constantFrom(1, 2), fc.constant(0)),
});

function epochsOf(steps) {
  let second = 900;
  return steps.map(({ stepS, flag, numbers, indicator }) => {
    if (flag > 1) return { flag, lines: [line('note', 'COMMENT')] };
    second += stepS;
    const recordOf = (number) => usualRecord(second, number).map((value) => [value, indicator]);
    return { second, flag, records: Object.fromEntries(numbers.map((number) => [`G0${number}`, recordOf(number)])) };
  });
}

test.each([2, 3])(
  'a RINEX %i file gives the same series and warnings whole as by lines, however it is spoiled',
  (version) => {
    const spoils = fc.array(fc.tuple(fc.nat(), fc.constantFrom('', ' ', '\n', '&', '>', '7', 'x', '\r')), {
      maxLength: 2,
    });
    const steps = fc.array(step, { minLength: 8, maxLength: 25 });
    const property = fc.property(steps, spoils, fc.constantFrom('\n', '\r\n'), (chosen, spoiled, lineEnd) => {
      let text = hatanakaFile(version, epochsOf(chosen)).replaceAll('\n', lineEnd);
      const body = text.indexOf('END OF HEADER') + 15;
      for (const [place, byte] of spoiled) {
        const at = body + (place % (text.length - body));
        text = text.slice(0, at) + byte + text.slice(at + 1);
      }

      expect(outcomeOf([text])).toEqual(outcomeOf(byLines(text)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  },
);

test('a file of more epochs and records than one run holds is read in several, and nearly all of it so', () => {
  const text = hatanakaFile(
    3,
    Array.from({ length: 1200 }, (_, i) => usualEpoch(i, i < 600 ? 1 : 9)),
  );
  const expected = outcomeOf(byLines(text));
  const general = vi.spyOn(HatanakaDecoder.prototype, 'readLine');

  expect(outcomeOf([text])).toEqual(expected);

  expect(expected.series.epochs).toHaveLength(1200);
  expect(general.mock.calls.length).toBeLessThan(10);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberAt, satelliteAt } from '../../../core/formats/text/ascii-fields.ts';
import { kernelText } from '../../../core/formats/text/kernel-text.ts';
import { numerics } from '../../../core/kernel/numerics.ts';

const textOf = (letters: string, minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...letters.split('')), minLength, maxLength });

test('the kernel reads a name and a number as the other readers do', () => {
  const name = fc.tuple(textOf('GREJS g', 1, 1), textOf(' 01679x', 2, 2)).map((parts) => parts.join(''));
  const field = fc.oneof(
    textOf('0123456789.-+EDe', 1, 6),
    fc.double().map((value) => value.toExponential(12)),
  );
  const property = fc.property(name, field, (satellite, value) => {
    const line = Buffer.from(`AS ${satellite}  2024 02 29 00 00  0.000000  1   ${value.padEnd(20)}`);
    const [offsets, epochs, satellites] = [0, 1, 2].map(() => new Int32Array(1));
    const columns = { offsets, epochs, satellites, clocksS: new Float64Array(1) };

    const count = numerics().call('readClockRuns', { text: kernelText(line), runs: [0, line.length, 0], columns });

    expect(count === 1 ? satellites[0] : undefined).toBe(satelliteAt(line, 3));
    if (count === 1) expect(columns.clocksS[0]).toBe(numberAt(line, 40, line.length));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

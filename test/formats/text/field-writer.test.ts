import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FieldWriter } from '../../../core/formats/text/field-writer.ts';
import { fixed } from '../../../core/formats/text/fortran-fields.ts';

const textOf = (out: FieldWriter) => Buffer.from(out.bytes).toString();

function orRefusal(write: () => string) {
  try {
    return write();
  } catch (error) {
    return (error as Error).name;
  }
}

it('writes a number as `fixed` does, and refuses the same ones', () => {
  const steps = fc.oneof(
    fc.integer({ min: -1100, max: 1100 }),
    fc.integer(),
    fc.constantFrom(-0, Number.NaN, Infinity),
  );
  fc.assert(
    fc.property(steps, fc.integer({ min: 1, max: 12 }), fc.nat(6), (count, width, decimals) => {
      const out = new FieldWriter();
      const written = orRefusal(() => (out.number(count, width, decimals), textOf(out)));
      expect(written).toBe(orRefusal(() => fixed(count / 10 ** decimals, width, decimals)));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

it('fills texts with blanks, however far it grows', () => {
  const out = new FieldWriter();
  const texts = Array.from({ length: 150 }, (_, length) => 'x'.repeat(length));

  for (const text of texts) out.text(text, 100);

  expect(textOf(out)).toBe(texts.map((text) => text.padEnd(100)).join(''));
});

import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { Random } from '../../../core/simulation/random.ts';
import { batchStateSchema } from '../../../functions/storage/batch-state.ts';
import { editionSchema } from '../../../functions/storage/edition.ts';
import { batchFiguresSchema } from '../../../functions/storage/figures.ts';
import { quickParse } from '../../../functions/storage/quick-parse.ts';
import { committedStore } from '../../stores/store.ts';

const { objects } = committedStore('v2');
const storedUnder = (prefix: string) =>
  JSON.parse(gunzipSync(Object.entries(objects).find(([path]) => path.startsWith(prefix))![1]).toString());

const point = z.object({ x: z.number(), label: z.string().optional() });
const everyKind = z.object({
  whole: z.int(),
  small: z.number().int().max(5),
  code: z.string().regex(/^a/),
  flag: z.boolean().default(true),
  filled: z.string().default('none').optional(),
  exact: z.exactOptional(z.number()),
  empty: z.string().nullable(),
  coerced: z.coerce.number(),
  kind: z.enum(['a', 'b']),
  pair: z.tuple([z.number(), z.string().optional()]).readonly(),
  doubled: z.array(z.number().transform((value) => 2 * value)),
  even: z.number().transform((value, context) => (value % 2 === 0 ? value : (context.addIssue('odd'), z.NEVER))),
  either: z.union([point, z.object({ y: z.number() })]),
  one: z.xor([point, z.object({ y: z.number() })]),
  byName: z.record(z.string().max(3), point),
  byKind: z.record(z.enum(['a', 'b']), z.number()),
  bySome: z.partialRecord(z.enum(['a', 'b', 'x']), z.number()),
  strict: z.strictObject(point.shape),
  loose: z.looseObject(point.shape),
  ordered: point.refine(({ x }) => x > 0),
});
const EVERY_KIND = {
  whole: 1,
  small: 2,
  code: 'ab',
  flag: false,
  filled: 'f',
  exact: 1,
  empty: null,
  coerced: '2',
  kind: 'a',
  pair: [1, 'b'],
  doubled: [0, 1],
  even: 2,
  either: { y: 1 },
  one: { x: 1 },
  byName: { a: { x: 1, label: '' } },
  byKind: { a: 1, b: 2 },
  bySome: { b: 1, a: 2 },
  strict: { x: 1 },
  loose: { x: 1, more: 2 },
  ordered: { x: 1 },
};

const STRANGERS = [undefined, null, Number.NaN, Infinity, 1.5, -1, 7, 2 ** 53, '', 'a', true, [], [1], {}, { x: 1 }];

function containersOf(value: unknown): object[] {
  return typeof value === 'object' && value ? [value, ...Object.values(value).flatMap(containersOf)] : [];
}

/** One property somewhere is replaced, dropped, moved to the end, or joined by another. */
function mutate(value: unknown, random: Random): void {
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random.between(0, items.length))];
  const [container, key] = pick(containersOf(value).flatMap((one) => Object.keys(one).map((name) => [one, name])));
  const [old, stranger] = [container[key], structuredClone(pick(STRANGERS))];
  const change = pick(['replace', 'drop', 'move', 'add']);
  if (change === 'replace') container[key] = stranger;
  else if (Array.isArray(container)) container.splice(Number(key), 1, ...(change === 'add' ? [old, stranger] : []));
  else if (change === 'add') {
    const property = { value: stranger, enumerable: true, writable: true, configurable: true };
    Object.defineProperty(container, pick(['x', 'y', 'other', '__proto__']), property);
  } else if (delete container[key] && change === 'move') container[key] = old;
}

/** With the order of properties, and those that are undefined. */
function outcomeOf(parse: () => unknown): string {
  try {
    return JSON.stringify(parse(), (_, value) => (value === undefined ? 'undefined' : value));
  } catch (error) {
    return `refused: ${String(error)}`;
  }
}

it.each([
  ['every kind of schema', everyKind, EVERY_KIND, 3000],
  ['an edition', editionSchema, storedUnder('archive/editions/'), 150],
  ['figures', batchFiguresSchema, storedUnder('archive/figures/'), 150],
  ["a batch's state", batchStateSchema, storedUnder('state/batches/'), 150],
])('parses and refuses %s as zod does, and alters nothing', (_, schema: z.ZodType, sound, count) => {
  const random = new Random(1, 'mutations');
  const refusals = Array.from({ length: count }, (_, run) => {
    const value = structuredClone(sound);
    for (let left = run % 3; left > 0; left--) mutate(value, random);
    const [before, byZod] = [outcomeOf(() => value), outcomeOf(() => schema.parse(value))];

    expect(outcomeOf(() => quickParse(schema, value))).toBe(byZod);
    expect(outcomeOf(() => value)).toBe(before);
    return byZod.startsWith('refused');
  });

  expect(new Set(refusals).size).toBe(2);
});

it('copies nothing that is in order', () => {
  const { solutions } = storedUnder('archive/editions/');

  expect(quickParse(editionSchema.shape.solutions, solutions)).toBe(solutions);
});

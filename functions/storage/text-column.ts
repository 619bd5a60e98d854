/** Many texts of much the same length, such as digests, as one: a reader that needs few of them makes no string of the rest. */
import * as z from 'zod';

/** Each is filled up to `width` with NUL, and so must not end in one. */
export const textColumnSchema = z.object({ width: z.int().nonnegative(), joined: z.string() });
export type TextColumn = z.infer<typeof textColumnSchema>;

export function packTexts(texts: readonly string[]): TextColumn {
  const width = texts.reduce((most, { length }) => Math.max(most, length), 1);
  return { width, joined: texts.map((text) => text.padEnd(width, '\0')).join('') };
}

export function hasRows({ width, joined }: TextColumn, rowCount: number): boolean {
  return joined.length === width * rowCount;
}

export function textAt({ width, joined }: TextColumn, row: number): string {
  let end = (row + 1) * width;
  while (end > row * width && joined.charCodeAt(end - 1) === 0) end--;
  return joined.slice(row * width, end);
}

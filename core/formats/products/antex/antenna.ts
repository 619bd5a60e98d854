/** Parses one antenna of ANTEX 1.4: Rothacher and Schmid (2010). */
import { InputError } from '../../../base/errors.ts';
import type { AntennaModel, PhaseCentre } from '../../../model/products.ts';
import { LINE_FEED, lineEnd, numberAt, textBuffer } from '../../text/ascii-fields.ts';

export const LABEL_COLUMN = 60;
const VALUE_WIDTH = 8;
const COMMENT_INITIAL = 'C'.charCodeAt(0);

/** Steps through an antenna's lines, comments aside. */
class AntennaLines {
  private readonly text: Buffer;
  private start = 0;
  private end = -1;
  readonly fail: (reason: string) => never;

  constructor(text: Buffer, fail: (reason: string) => never) {
    this.text = text;
    this.fail = fail;
  }

  /** Moves to the next line, and returns its label. Undefined after the last. */
  next(): string | undefined {
    this.start = this.end + 1;
    while (this.start < this.text.length) {
      this.end = lineEnd(this.text, this.start);
      const label = this.field(LABEL_COLUMN, 20);
      if (label !== 'COMMENT') return label;
      this.start = this.end + 1;
    }
    return undefined;
  }

  /** `next` for a row of numbers, which has no label to read unless it is a comment. */
  nextRow(): void {
    const start = this.end + 1;
    if (start >= this.text.length || this.text[start + LABEL_COLUMN] === COMMENT_INITIAL) this.next();
    else [this.start, this.end] = [start, lineEnd(this.text, start)];
  }

  /** Moves to the last of so many rows, if they are all as long as the first and that one is of `lastAzimuthDeg`. */
  leapRows(count: number, lastAzimuthDeg: number): boolean {
    const { text, end } = this;
    const start = end + 1 + (count - 1) * (lineEnd(text, end + 1) - end);
    if (text[start - 1] !== LINE_FEED || numberAt(text, start, start + VALUE_WIDTH) !== lastAzimuthDeg) return false;
    [this.start, this.end] = [start, lineEnd(text, start)];
    return true;
  }

  /** A second cursor at the same line. */
  fork(): AntennaLines {
    const copy = new AntennaLines(this.text, this.fail);
    copy.end = this.end;
    return copy;
  }

  field(column: number, width: number): string {
    return this.text.toString('latin1', this.start + column, Math.min(this.end, this.start + column + width)).trim();
  }

  number(column: number, width: number): number {
    const from = this.start + column;
    const value = numberAt(this.text, from, Math.min(this.end, from + width));
    return Number.isNaN(value)
      ? this.fail(`expected a number in column ${column + 1} of "${this.field(0, 24)}"`)
      : value;
  }

  variations(targetM: Float64Array, offset: number, count: number): void {
    for (let i = 0; i < count; i++) targetM[offset + i] = this.number(VALUE_WIDTH * (i + 1), VALUE_WIDTH) / 1000;
  }
}

function readPhaseCentre(
  lines: AntennaLines,
  angleCount: number,
  azimuthStepDeg: number,
  isSatellite: boolean,
): PhaseCentre {
  const azimuthCount = azimuthStepDeg === 0 ? 0 : 360 / azimuthStepDeg + 1;
  if (!Number.isInteger(azimuthCount) || azimuthCount < 0) lines.fail('DAZI is missing or does not divide 360°');
  if (!(angleCount >= 1 && angleCount <= 1801)) lines.fail('ZEN1 / ZEN2 / DZEN is missing or makes no grid');
  if (azimuthCount > 3601) lines.fail('DAZI is below 0.1°');
  if (lines.next() !== 'NORTH / EAST / UP') lines.fail('a frequency has no NORTH / EAST / UP line');
  const offsetM = [lines.number(0, 10) / 1000, lines.number(10, 10) / 1000, lines.number(20, 10) / 1000] as const;

  lines.next();
  if (lines.field(0, VALUE_WIDTH) !== 'NOAZI') lines.fail('a frequency has no NOAZI line');
  const variationsM = new Float64Array(angleCount);
  lines.variations(variationsM, 0, angleCount);

  // Some files state a DAZI and give the NOAZI row alone.
  if (azimuthCount === 0 || lines.fork().next() === 'END OF FREQUENCY')
    return { offsetM, variationsM, variationsByAzimuthM: undefined };

  const rows = lines.fork();
  // The grids of satellites are never used.
  const isPassed = isSatellite && lines.leapRows(azimuthCount, 360);
  for (let row = 0; row < azimuthCount && !isPassed; row++) {
    lines.nextRow();
    const azimuthDeg = row * azimuthStepDeg;
    if (Math.abs(lines.number(0, VALUE_WIDTH) - azimuthDeg) > 0.05) lines.fail(`azimuth ${azimuthDeg}° is missing`);
  }
  let byAzimuthM: Float64Array | undefined;
  return {
    offsetM,
    variationsM,
    get variationsByAzimuthM(): Float64Array {
      return (byAzimuthM ??= readGrid(rows.fork(), azimuthCount, angleCount));
    },
  };
}

function readGrid(lines: AntennaLines, azimuthCount: number, angleCount: number): Float64Array {
  const gridM = new Float64Array(azimuthCount * angleCount);
  for (let row = 0; row < azimuthCount; row++) {
    lines.nextRow();
    lines.variations(gridM, row * angleCount, angleCount);
  }
  return gridM;
}

/** RMS blocks have labels of their own, so they are passed over like any other line. */
export function parseAntenna(
  block: Uint8Array,
  { type, satellite }: { readonly type: string; readonly satellite?: number },
  fileName: string,
): AntennaModel {
  const lines = new AntennaLines(textBuffer(block), (reason) => {
    throw new InputError(fileName, `antenna "${type}": ${reason}`);
  });
  const frequencies = new Map<string, PhaseCentre>();
  let vehicle = '';
  let [startedCount, endedCount] = [0, 0];
  let [firstAngleDeg, lastAngleDeg, angleStepDeg, azimuthStepDeg] = Array<number>(4).fill(Number.NaN);
  for (let label = lines.next(); label !== undefined && label !== 'END OF ANTENNA'; label = lines.next()) {
    if (label === 'TYPE / SERIAL NO' && frequencies.size > 0) lines.fail('it runs into the next antenna');
    if (label === 'END OF FREQUENCY' && ++endedCount > startedCount)
      lines.fail('a frequency has no START OF FREQUENCY line');
    if (label === 'TYPE / SERIAL NO' && satellite !== undefined) vehicle = lines.field(40, 10);
    else if (label === 'DAZI') azimuthStepDeg = lines.number(2, 6);
    else if (label === 'ZEN1 / ZEN2 / DZEN') {
      [firstAngleDeg, lastAngleDeg, angleStepDeg] = [2, 8, 14].map((column) => lines.number(column, 6));
    } else if (label === 'START OF FREQUENCY') {
      startedCount++;
      const code = (lines.field(3, 1) || 'G') + lines.field(4, 2).padStart(2, '0');
      const angleCount = Math.round((lastAngleDeg - firstAngleDeg) / angleStepDeg) + 1;
      frequencies.set(code, readPhaseCentre(lines, angleCount, azimuthStepDeg, satellite !== undefined));
    }
  }
  if (frequencies.size === 0) lines.fail('it has no frequency');
  // A receiver's grids are read now, so that a fault in one cannot stop a solution halfway.
  if (satellite === undefined) for (const [code, centre] of frequencies) frequencies.set(code, { ...centre });
  return { type, vehicle, firstAngleDeg, angleStepDeg, azimuthStepDeg, frequencies };
}

/** Writes SP3-d: Hilla (2016), The Extended Standard Product 3 Orbit Format (SP3-d). */
import { SECONDS_PER_DAY } from '../../../geodesy/time.ts';
import type { OrbitTable, TabulatedOrbit } from '../../../model/products.ts';
import { type SatelliteId, satelliteName, systemOf } from '../../../model/satellite.ts';
import { fixed, integer, leftAligned } from '../../text/fortran-fields.ts';
import { epochFields, epochIntervalS } from '../../text/epoch-fields.ts';
import { SATELLITES_PER_LINE } from './header.ts';
import { SP3_FLAGS } from './records.ts';

const SECONDS_PER_WEEK = 7 * SECONDS_PER_DAY;
const GPS_ORIGIN_MJD = 44_244;
const BAD_CLOCK_US = 999_999.999999;
const LEAST_LIST_LINES = 5;
const LEAST_COMMENT_LINES = 4;

function epochText(time: number): string {
  const { calendar, second } = epochFields(time);
  return calendar.map((value, i) => integer(value, i === 0 ? 4 : 3)).join('') + fixed(second, 12, 8);
}

function listLines(fields: string[], prefix: (line: number) => string): string[] {
  const lineCount = Math.max(LEAST_LIST_LINES, Math.ceil(fields.length / SATELLITES_PER_LINE));
  return Array.from({ length: lineCount }, (_, line) => {
    const own = fields.slice(line * SATELLITES_PER_LINE, (line + 1) * SATELLITES_PER_LINE);
    return prefix(line).padEnd(9) + own.join('') + '  0'.repeat(SATELLITES_PER_LINE - own.length);
  });
}

function accuracyCode({ accuracyM }: TabulatedOrbit): string {
  return integer(accuracyM === undefined ? 0 : Math.max(1, Math.round(Math.log2(accuracyM * 1000))), 3);
}

function headerLines(
  table: OrbitTable,
  orbits: [SatelliteId, TabulatedOrbit][],
  comments: readonly string[],
): string[] {
  const first = table.epochs[0];
  const systems = [...new Set(orbits.map(([satellite]) => systemOf(satellite)))];
  const producer = `${leftAligned(table.frame, 5)} FIT ${leftAligned(table.agency, 4)}`;
  const week = integer(Math.floor(first / SECONDS_PER_WEEK), 4) + fixed(first % SECONDS_PER_WEEK, 16, 8);
  const day =
    integer(GPS_ORIGIN_MJD + Math.floor(first / SECONDS_PER_DAY), 6) +
    fixed((first % SECONDS_PER_DAY) / SECONDS_PER_DAY, 16, 13);
  const names = orbits.map(([satellite]) => satelliteName(satellite));
  const accuracies = orbits.map(([, orbit]) => accuracyCode(orbit));
  return [
    `#dP${epochText(first)}${integer(table.epochs.length, 8)} ORBIT ${producer}`,
    `## ${week}${fixed(epochIntervalS(table.epochs) ?? 0, 15, 8)}${day}`,
    ...listLines(names, (line) => (line === 0 ? `+${integer(names.length, 5)}` : '+')),
    ...listLines(accuracies, () => '++'),
    `%c ${systems.length === 1 ? systems[0] : 'M'}  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
    '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
    ...Array<string>(2).fill('%f  0.0000000  0.000000000  0.00000000000  0.000000000000000'),
    ...Array<string>(2).fill('%i    0    0    0    0      0      0      0      0         0'),
    ...Array.from(
      { length: Math.max(LEAST_COMMENT_LINES, comments.length) },
      (_, i) => `/* ${leftAligned(comments[i] ?? '', 77)}`,
    ),
  ];
}

function positionRecord(satellite: SatelliteId, orbit: TabulatedOrbit, epoch: number): string {
  const positionM = [...orbit.positionsM.subarray(3 * epoch, 3 * epoch + 3)];
  const known = positionM.every(Number.isFinite);
  const clockUs = Number.isFinite(orbit.clocksS[epoch]) ? orbit.clocksS[epoch] * 1e6 : BAD_CLOCK_US;
  const values = [...positionM.map((valueM) => (known ? valueM / 1000 : 0)), clockUs];
  let record = `P${satelliteName(satellite)}${values.map((value) => fixed(value, 14, 6)).join('')}`;
  for (const { column, letter, flag } of SP3_FLAGS) {
    if (orbit.flags[epoch] & flag) record = record.padEnd(column) + letter;
  }
  return record;
}

/** The format resolves 1 mm and 1 ps. */
export function writeSp3(table: OrbitTable, comments: readonly string[] = []): string {
  const orbits = [...table.satellites].sort(([a], [b]) => a - b);
  const lines = headerLines(table, orbits, comments);
  table.epochs.forEach((time, epoch) => {
    lines.push(`*  ${epochText(time)}`);
    for (const [satellite, orbit] of orbits) lines.push(positionRecord(satellite, orbit, epoch));
  });
  return `${lines.join('\n')}\nEOF\n`;
}

/** The position records of an SP3 file, as kernel/formats/sp3-records.as.ts reads them. */
import { numerics } from '../../../kernel/numerics.ts';
import {
  CLOCK_EVENT,
  CLOCK_PREDICTED,
  MANOEUVRE,
  ORBIT_PREDICTED,
  type TabulatedOrbit,
} from '../../../model/products.ts';
import { SATELLITE_ID_LIMIT, type SatelliteId } from '../../../model/satellite.ts';
import { lineNumberAt } from '../../text/ascii-fields.ts';
import type { DamageLog } from '../../text/damage-log.ts';
import { kernelText } from '../../text/kernel-text.ts';
import type { EpochBlock } from './epochs.ts';
import type { Sp3Header } from './header.ts';

/** Columns count from 0. */
export const SP3_FLAGS = [
  { column: 74, letter: 'E', flag: CLOCK_EVENT },
  { column: 75, letter: 'P', flag: CLOCK_PREDICTED },
  { column: 78, letter: 'M', flag: MANOEUVRE },
  { column: 79, letter: 'P', flag: ORBIT_PREDICTED },
] as const;

const FAULTS = [
  { reason: 'expected x, y and z in columns 5 to 46', lost: 'the record' },
  { reason: 'expected a clock in columns 47 to 60', lost: 'the clock' },
  { reason: 'the satellites begin again with no epoch line', lost: 'all up to the next' },
  { reason: 'the satellite appears twice in one epoch', lost: 'each of the two records' },
];

/** In the order in which the satellites appear. */
export function readOrbits(
  text: Buffer,
  blocks: readonly EpochBlock[],
  header: Sp3Header,
  log: DamageLog,
): Map<SatelliteId, TabulatedOrbit> {
  const kernel = numerics();
  const body = {
    text: kernelText(text),
    starts: blocks.map(({ start }) => start),
    ends: blocks.map(({ end }) => end),
    satelliteCount: header.satelliteCount,
    flagFields: SP3_FLAGS.flatMap(({ column, letter, flag }) => [column, letter.charCodeAt(0), flag]),
  };
  const places = new Int32Array(SATELLITE_ID_LIMIT);
  const faults = new Int32Array(2 * kernel.call('findSp3Satellites', { body, places }));
  const satellites = [...places.keys()].filter((id) => places[id] > 0).sort((a, b) => places[a] - places[b]);
  const rowCount = satellites.length * blocks.length;
  const columns = {
    positionsM: new Float64Array(3 * rowCount),
    clocksS: new Float64Array(rowCount),
    flags: new Uint8Array(rowCount),
  };
  const faultCount = kernel.call('readSp3Records', { body, places, columns, faults });
  for (let i = 0; i < faultCount; i++) {
    const { reason, lost } = FAULTS[faults[2 * i + 1]];
    log.skip(() => lineNumberAt(text, faults[2 * i]), reason, lost);
  }
  return new Map(
    satellites.map((satellite, place) => {
      const [first, end] = [place * blocks.length, (place + 1) * blocks.length];
      const orbit = {
        positionsM: columns.positionsM.slice(3 * first, 3 * end),
        clocksS: columns.clocksS.slice(first, end),
        flags: columns.flags.slice(first, end),
        accuracyM: header.accuraciesM.get(satellite),
      };
      return [satellite, orbit];
    }),
  );
}

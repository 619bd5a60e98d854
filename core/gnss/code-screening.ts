/**
 * Finds the codes that cannot be ranges to their satellites. The phase adjustment cannot: it takes each ambiguity from
 * the code, and an error of kilometres drags the solution however little weight it gets.
 */
import type { Vector3 } from '../geodesy/vector.ts';
import type { Held } from '../kernel/kernel.ts';
import { numerics } from '../kernel/numerics.ts';
import { SYSTEMS } from '../model/constellations.ts';
import type { StationRanges } from './station-epochs.ts';

/** A position that this share of the codes agree with needs no second opinion. */
const CONVINCING_SHARE = 0.9;
const GEOCENTRE: Vector3 = [0, 0, 0];

export interface CodeFix {
  readonly antennaM: Vector3;
  /** By range: 1 if it agrees. */
  readonly isSound: Uint8Array;
  readonly soundCount: number;
  /** By epoch: the receiver's clock offset as a range. NaN if no code is sound. */
  readonly clocksM: Float64Array;
}

/** The antenna's position, and the codes that agree with it. Undefined if the code settles on no position. */
export function fixByCode(
  { epochs, system, codeM, stateNumbers }: StationRanges,
  startM = GEOCENTRE,
): CodeFix | undefined {
  const kernel = numerics();
  return kernel.within(() => {
    const [ends, tagOffsetsS] = [epochs.map(({ end }) => end), epochs.map(({ tagOffsetS }) => tagOffsetS)];
    const ranges = kernel.hold('CodeRanges', { ends, tagOffsetsS, system, codeM, states: stateNumbers });
    const fixFrom = (systems: readonly number[]): CodeFix[] => {
      const antennaM = codePositionM(ranges, systems, startM) ?? codePositionM(ranges, systems, GEOCENTRE);
      if (!antennaM) return [];
      const found = { antennaM, isSound: new Uint8Array(codeM.length), clocksM: new Float64Array(epochs.length) };
      return [
        { ...found, soundCount: kernel.call('findSoundCodes', { ranges, systemCount: SYSTEMS.length, ...found }) },
      ];
    };
    const joint = fixFrom([...SYSTEMS.keys()]);
    if (joint.some(({ soundCount }) => soundCount >= CONVINCING_SHARE * codeM.length)) return joint[0];
    // A whole constellation can outvote the sound codes, so each is also asked alone.
    const alone = SYSTEMS.flatMap((_, place) => fixFrom([place]));
    return [...joint, ...alone].sort((a, b) => b.soundCount - a.soundCount).at(0);
  });
}

function codePositionM(ranges: Held, systems: readonly number[], startM: Vector3): Vector3 | undefined {
  const positionM = Float64Array.from(startM);
  const hasSettled = numerics().call('locateByCode', { ranges, systems, positionM });
  return hasSettled ? [positionM[0], positionM[1], positionM[2]] : undefined;
}

/** Text for the kernel's readers: see kernel/formats/text.as.ts. */
import { POWERS_OF_TEN } from '../../base/powers-of-ten.ts';
import type { Text } from '../../kernel/numerics-binary.ts';
import { SYSTEMS } from '../../model/constellations.ts';

const systems = new Int32Array(256).fill(-1);
for (const [place, letter] of SYSTEMS.entries()) systems[letter.charCodeAt(0)] = place;

export function kernelText(bytes: Uint8Array): Text {
  return { bytes, powersOfTen: POWERS_OF_TEN, systems };
}

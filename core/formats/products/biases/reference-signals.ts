/** Turns differences between code biases into biases against the signals that precise clocks refer to. */
import type { GpsSpan } from '../../../geodesy/time.ts';
import { allBandsOf, type Band, bandsOf } from '../../../model/constellations.ts';
import type { CodeBias } from '../../../model/products.ts';
import { type SatelliteId, systemOf } from '../../../model/satellite.ts';
import { SPEED_OF_LIGHT_M_S } from '../../../gnss/constants.ts';

export const LIGHT_METRES_PER_NS = SPEED_OF_LIGHT_M_S / 1e9;

/** Stands for the zero of observable-specific biases, which makes them differences too. */
export const DATUM = '';

/** The bias of `first` minus that of `second`, where an observation is the true value plus its bias. */
export interface BiasDifference {
  readonly satellite: SatelliteId;
  readonly first: string;
  readonly second: string;
  readonly differenceNs: number;
  readonly validity: GpsSpan | undefined;
}

function overlap(a: GpsSpan | undefined, b: GpsSpan | undefined): GpsSpan | undefined {
  if (!a || !b) return a ?? b;
  return { start: a.start > b.start ? a.start : b.start, end: a.end < b.end ? a.end : b.end };
}

/** Walks outwards from the reference, so each signal gets the shortest chain of differences that links it. */
function againstReference(satellite: SatelliteId, reference: string, differences: BiasDifference[]): CodeBias[] {
  const found: CodeBias[] = [];
  const reached = new Set<string>();
  let frontier: CodeBias[] = [{ satellite, signal: reference, biasM: 0, validity: undefined }];
  while (frontier.length > 0) {
    for (const { signal } of frontier) reached.add(signal);
    const next = new Map<string, CodeBias>();
    for (const known of frontier) {
      for (const { first, second, differenceNs, validity: span } of differences) {
        if (first !== known.signal && second !== known.signal) continue;
        const [signal, sign] = second === known.signal ? [first, 1] : [second, -1];
        const validity = overlap(known.validity, span);
        if (reached.has(signal) || (validity && validity.start >= validity.end)) continue;
        const biasM = known.biasM + sign * differenceNs * LIGHT_METRES_PER_NS;
        next.set(`${signal} ${validity?.start} ${validity?.end}`, { satellite, signal, biasM, validity });
      }
    }
    frontier = [...next.values()];
    found.push(...frontier);
  }
  return found;
}

/**
 * The biases that make every pair of bands agree with the clocks. Those of the clocks' own two codes are zero, which
 * leaves their difference to pass for ionosphere; so a third band's bias is its difference from the first code, less
 * what that ionosphere would be on it.
 */
function biasesOf(satellite: SatelliteId, differences: BiasDifference[]): CodeBias[] {
  const system = systemOf(satellite);
  const clockCode = ({ digit, clock }: Band): string => `C${digit}${clock}`;
  const on = ({ digit }: Band, biases: CodeBias[]): CodeBias[] => biases.filter(({ signal }) => signal[1] === digit);
  const [first, second] = bandsOf(system);
  const [fromFirst, fromSecond] = [first, second].map((band) =>
    againstReference(satellite, clockCode(band), differences),
  );
  const ionosphere = ({ frequencyHz }: Band): number => (first.frequencyHz / frequencyHz) ** 2 - 1;
  const steps = fromFirst.filter(({ signal }) => signal === clockCode(second));
  const onThird = (band: Band): CodeBias[] =>
    on(band, fromFirst).flatMap((bias) =>
      steps.flatMap((step) => {
        const validity = overlap(bias.validity, step.validity);
        if (validity && validity.start >= validity.end) return [];
        return [{ ...bias, biasM: bias.biasM - (step.biasM * ionosphere(band)) / ionosphere(second), validity }];
      }),
    );
  const thirdBands = allBandsOf(system).filter((band) => band !== first && band !== second);
  return [...on(first, fromFirst), ...on(second, fromSecond), ...thirdBands.flatMap(onThird)];
}

/** Signals on bands that are not used, and those that nothing links to the clocks' codes, are left out. */
export function toCodeBiases(differences: readonly BiasDifference[]): CodeBias[] {
  return [...Map.groupBy(differences, ({ satellite }) => satellite)].flatMap(([satellite, own]) =>
    biasesOf(satellite, own),
  );
}

/** Finds in a station's residuals a constellation whose phase disagrees with the others'. */
import type { Arc } from '../gnss/arcs.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import { CONSTELLATIONS, type GnssSystem, SYSTEMS } from '../model/constellations.ts';
import { systemOf } from '../model/satellite.ts';

/** Not the median, so that a fault in a part of the window or of the satellites shows too. */
const QUANTILE = 0.8;
/** That quantile of the size of a standard normal variable. */
const NORMAL_QUANTILE = 1.2816;
/** A constellation misfits if its residuals are both this many times their expected size, and a sound one's. */
const LARGEST_SPREAD = 2.5;
const LEAST_CHECKED = 24;
/** A constellation with fewer satellites at an epoch fits anything, and so is no witness against another. */
const LEAST_WITNESS_SATELLITES = 4;

interface Fit {
  readonly system: GnssSystem;
  /** The residuals over their expected size. */
  readonly spread: number;
  readonly satellitesPerEpoch: number;
}

/**
 * `reduced` without the constellation whose omission mends `adjusted`, its working copy after an adjustment. An error
 * that is smooth across the sky shows most in the residuals of the weaker constellations, whichever has it, so each
 * omission is tried. If several mend it there is no telling which is right, and the station is flagged instead.
 * Undefined if there is nothing to change.
 */
export function reconcileSystems(
  reduced: ReducedStation,
  adjusted: ReducedStation,
  readjust: (station: ReducedStation) => ReducedStation,
): ReducedStation | undefined {
  const fits = fitsOf(adjusted);
  if (fits.length < 2 || fits[0].spread < LARGEST_SPREAD) return undefined;
  const culprits = fits
    .map(({ system }) => system)
    .filter((system) => {
      const rest = fitsOf(readjust(without(system, reduced)));
      return rest.some(isWitness) && rest.every((fit) => isFarBetter(fit, fits[0]));
    });
  if (culprits.length < 2) return culprits.map((system) => without(system, reduced)).at(0);
  const names = SYSTEMS.filter((system) => culprits.includes(system)).map((system) => CONSTELLATIONS[system].name);
  const message = `${names.join(' and ')} disagree, and nothing tells which is right`;
  return { ...reduced, flags: [...reduced.flags, { code: 'constellations-disagree', message }] };
}

/** For a network, which is too large to adjust again for each omission: the constellation that misfits beside another. */
export function withoutDissentingSystem(reduced: ReducedStation, adjusted: ReducedStation): ReducedStation | undefined {
  const [worst, ...others] = fitsOf(adjusted);
  const dissents = others.some((fit) => isWitness(fit) && isFarBetter(fit, worst)) && worst.spread >= LARGEST_SPREAD;
  return dissents ? without(worst.system, reduced) : undefined;
}

function isWitness({ satellitesPerEpoch }: Fit): boolean {
  return satellitesPerEpoch >= LEAST_WITNESS_SATELLITES;
}

/** What all share, such as a storm or a wrong height, looks smaller in a constellation of which less is expected. */
function isFarBetter(fit: Fit, worst: Fit): boolean {
  const [sigma, worstSigma] = [fit, worst].map(({ system }) => CONSTELLATIONS[system].phaseSigmaFactor);
  return LARGEST_SPREAD * fit.spread * Math.max(sigma / worstSigma, 1) <= worst.spread;
}

function without(system: GnssSystem, station: ReducedStation): ReducedStation {
  const message = `${CONSTELLATIONS[system].name} is left out: its phase disagrees with the other constellations`;
  return {
    ...station,
    arcs: station.arcs.filter(({ satellite }) => systemOf(satellite) !== system),
    warnings: [...station.warnings, { code: 'bad-constellation', message }],
  };
}

/** Writes the sizes of those that tell of the noise from `start` on, marks their epochs, and returns where they end. */
function noteResiduals({ phases, first, end }: Arc, sizes: Float64Array, start: number, isChecked: Uint8Array): number {
  let at = start;
  for (let row = first; row < end; row++) {
    if (Number.isNaN(phases.standardResidual[row]) || phases.drifts[row] === 1) continue;
    sizes[at++] = Math.abs(phases.standardResidual[row]);
    isChecked[phases.epoch[row]] = 1;
  }
  return at;
}

/** Worst first. */
function fitsOf({ arcs }: ReducedStation): Fit[] {
  return SYSTEMS.flatMap((system) => {
    const own = arcs.filter(({ satellite }) => systemOf(satellite) === system);
    const all = new Float64Array(own.reduce((sum, { first, end }) => sum + end - first, 0));
    const isChecked = new Uint8Array(own.reduce((last, { lastEpoch }) => Math.max(last, lastEpoch), 0) + 1);
    const count = own.reduce((start, arc) => noteResiduals(arc, all, start, isChecked), 0);
    if (count < LEAST_CHECKED) return [];
    const sizes = all.subarray(0, count).sort();
    const spread = sizes[Math.floor(QUANTILE * sizes.length)] / NORMAL_QUANTILE;
    return [{ system, spread, satellitesPerEpoch: count / isChecked.reduce((sum, each) => sum + each) }];
  }).sort((a, b) => b.spread - a.spread);
}

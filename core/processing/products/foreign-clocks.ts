/**
 * Clocks that were estimated with other orbits, whatever the files are called. A centre's clocks take up the errors of its
 * own orbits, so with another's they bias the delays.
 */
import { median } from '../../algebra/robust-statistics.ts';
import { combineProducts } from '../../formats/products/product-file.ts';
import { SPEED_OF_LIGHT_M_S } from '../../gnss/constants.ts';
import type { ProductFile } from '../../model/product-reading.ts';
import { CLOCK_PREDICTED, type ClockTable, type OrbitTable, type Products } from '../../model/products.ts';
import { systemOf } from '../../model/satellite.ts';
import { centreOf } from './centres.ts';
import { overlapS } from './family.ts';
import { withOwnPhaseBiases } from './own-biases.ts';
import { realTimeProducts } from './real-time.ts';
import { traitsOfName } from './traits.ts';

/** One solution's SP3 and clock file differ by rounding, 0.3 mm. Two solutions differ by centimetres. */
const SAME_SOLUTION_M = 0.005;
const LEAST_SATELLITES = 4;
const SHARED_S = 3600;

/**
 * `combineProducts`, less the clock files that the orbits' own clocks contradict. Those then serve in their place. All
 * clocks get their own phase biases, and corrections are applied to their ephemerides.
 */
export function matchedProducts(files: readonly ProductFile[]): Products {
  const verdicts = new Map(files.map((file) => [file, judge(file, files)]));
  const products = combineProducts(withOwnPhaseBiases(files.filter((file) => !verdicts.get(file)?.isSetAside)));
  const broadcast = files.flatMap((file) => file.products.broadcast ?? []);
  const { tables, codeBiases } = realTimeProducts(broadcast, products.clocks);
  return {
    ...products,
    ...(broadcast.length > 0 && { broadcast, realTime: tables, codeBiases: [...products.codeBiases, ...codeBiases] }),
    clockMismatches: [...verdicts.values()].flatMap((verdict) => verdict?.message ?? []),
  };
}

function judge(file: ProductFile, files: readonly ProductFile[]): { message: string; isSetAside: boolean } | undefined {
  const clocks = file.products.clocks?.[0];
  if (!clocks) return undefined;
  const { series } = traitsOfName(file.name);
  const verdicts = files.flatMap(({ name, span, products }) => {
    const orbits = products.orbits?.[0];
    if (!orbits || overlapS(span, file.span) < Math.min(SHARED_S, overlapS(file.span, file.span))) return [];
    // Within a product line the clock file is the better of the two, should they differ.
    if (series !== undefined && series === traitsOfName(name).series) return [undefined];
    const apartM = clocksApartM(clocks, orbits);
    if (apartM === undefined) {
      const centre = centreOf(clocks.agency);
      if (!centre || !orbits.agency || centre === centreOf(orbits.agency)) return [undefined];
      const message = `${file.name} is from ${clocks.agency}, but the orbits of ${name} are from ${orbits.agency}: PPP delays may be biased; give one centre's orbits and clocks`;
      return [{ message, isSetAside: false }];
    }
    const message = `${file.name} is not used: its clocks are ${Math.round(1000 * apartM)} mm from those in ${name}, so they were estimated with other orbits`;
    return [apartM > SAME_SOLUTION_M ? { message, isSetAside: true } : undefined];
  });
  return verdicts.includes(undefined) ? undefined : verdicts.at(0);
}

/**
 * The median difference in range, less what each constellation has in common at an epoch. Undefined if the SP3 has
 * no clocks to compare, or could not serve in the file's place because some are predicted.
 */
function clocksApartM(clocks: ClockTable, orbits: OrbitTable): number | undefined {
  const indexOf = new Map(Array.from(clocks.epochs, (time, index) => [time, index]));
  const constellations = [...Map.groupBy(orbits.satellites, ([satellite]) => systemOf(satellite)).values()];
  const apartS: number[] = [];
  // The last epoch may be the next midnight, which is listed only for interpolation.
  for (const [i, time] of orbits.epochs.subarray(0, -1).entries()) {
    const predicted = [...orbits.satellites.values()].filter(({ flags }) => flags[i] & CLOCK_PREDICTED);
    if (2 * predicted.length > orbits.satellites.size) return undefined;
    const index = indexOf.get(time);
    if (index === undefined) continue;
    for (const members of constellations) {
      const differencesS = members
        .filter(([, { clocksS }]) => clocksS[i] !== 0)
        .map(
          ([satellite, { clocksS }]) => (clocks.satellites.get(satellite)?.clocksS[index] ?? Number.NaN) - clocksS[i],
        )
        .filter(Number.isFinite);
      if (differencesS.length < LEAST_SATELLITES) continue;
      const commonS = median(differencesS);
      apartS.push(...differencesS.map((differenceS) => Math.abs(differenceS - commonS)));
    }
  }
  return apartS.length > 0 ? SPEED_OF_LIGHT_M_S * median(apartS) : undefined;
}

/** The one weather model that everything consults, whichever of GRIB, NetCDF and VMF3 grids it was given as. */
import { compareText } from '../base/text-order.ts';
import type { Geodetic } from '../geodesy/ellipsoid.ts';
import { geoidHeightM } from '../geodesy/geoid.ts';
import { type UtcMillis, utcToGps } from '../geodesy/time.ts';
import type { Products } from '../model/products.ts';
import { gpt3 } from './gpt3.ts';
import type { ModelAir } from './model-air.ts';
import { newestSteps } from './nwp-runs.ts';
import { NwpSeries } from './nwp-series.ts';
import { standardAtmosphere } from './standard-atmosphere.ts';
import { vmf3At } from './vmf3.ts';
import { vapourPerWetDelayAtMeanKgPerM3, vapourPerWetDelayKgPerM3 } from './water-vapour.ts';

export type WeatherModelProducts = Pick<Products, 'vmf3' | 'orography'> & Partial<Pick<Products, 'gpt3' | 'nwp'>>;

export interface ModelColumn extends ModelAir {
  readonly ztdM: number;
  readonly waterVapourKgPerM2: number;
}

export interface WeatherModel {
  /** Of all that it is made of. Empty if that is nothing. */
  readonly name: string;
  /** Those that it has fields for, in order. */
  readonly times: readonly UtcMillis[];
  /** Undefined where it does not cover the place or the time. */
  readonly airAt: (place: Geodetic, time: UtcMillis) => ModelAir | undefined;
  /** Likewise, and where it has no humidity. */
  readonly columnAt: (place: Geodetic, time: UtcMillis) => ModelColumn | undefined;
}

/**
 * Of the models that cover a place and time, that of the newest run serves; of equals, one on levels, and then the one
 * with the nearest node. VMF3 grids do not say which run they are from, and serve where no other does.
 */
export function weatherModelOf(products: WeatherModelProducts): WeatherModel {
  const steps = newestSteps(products.nwp ?? []);
  const series = [...Map.groupBy(steps, (step) => step.series)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, ofSeries]) => new NwpSeries(ofSeries));

  function best(place: Geodetic, time: UtcMillis, needsHumidity: boolean): ModelAir | undefined {
    const offers = series
      .flatMap((one) => one.at(place, time) ?? [])
      .filter(({ air }) => !(needsHumidity && Number.isNaN(air.wetM)))
      .sort(
        (a, b) =>
          b.runTime - a.runTime ||
          Number(b.isFromLevels) - Number(a.isFromLevels) ||
          a.air.gridDistanceKm - b.air.gridDistanceKm,
      );
    return offers.at(0)?.air ?? vmf3At(products, place, time);
  }

  function vapourPerWetDelay({ meanTemperature }: ModelAir, place: Geodetic, time: UtcMillis): number {
    if (meanTemperature) return vapourPerWetDelayAtMeanKgPerM3(meanTemperature.valueK);
    const climate = products.gpt3
      ? gpt3(products.gpt3, place, utcToGps(time))
      : standardAtmosphere(place.heightM - geoidHeightM(place));
    return vapourPerWetDelayKgPerM3(climate.temperatureK);
  }

  const names = [...new Set(steps.map(({ name }) => name))].sort();
  if (products.vmf3.length > 0) {
    names.push(products.orography.length > 0 ? 'VMF3' : 'VMF3, whose orography file is missing');
  }
  return {
    name: names.join(' and '),
    times: [...new Set([...steps, ...products.vmf3].map(({ time }) => time))].sort((a, b) => a - b),
    airAt: (place, time) => (names.length > 0 ? best(place, time, false) : undefined),
    columnAt(place, time) {
      const air = best(place, time, true);
      if (!air) return undefined;
      const { hydrostaticM, wetM } = air;
      return { ...air, ztdM: hydrostaticM + wetM, waterVapourKgPerM2: wetM * vapourPerWetDelay(air, place, time) };
    },
  };
}

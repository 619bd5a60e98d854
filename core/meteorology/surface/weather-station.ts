/** A series of weather reports, placed on the ellipsoid and ready to be read at any time. */
import { type Geodetic, RADIANS_PER_DEGREE } from '../../geodesy/ellipsoid.ts';
import { geoidHeightM } from '../../geodesy/geoid.ts';
import { type UtcMillis, utcToGps } from '../../geodesy/time.ts';
import { gpt3 } from '../gpt3.ts';
import { type Gpt3Grid } from '../../model/products.ts';
import { standardAtmosphere } from '../standard-atmosphere.ts';
import { type Air, pressureAboveHpa, stationPressureHpa } from './height-reduction.ts';
import { PressureHistory } from './pressure-history.ts';
import type { WeatherPosition, WeatherSample, WeatherSeries } from '../../model/weather.ts';
import { SampleTable, type TabledSeries } from './sample-table.ts';
import type { WeatherSettings } from './settings.ts';
import { ReportHistory } from './report-history.ts';

/** Just beyond the extremes on record. */
const COLDEST_K = 180;
const HOTTEST_K = 333;
/** Above this, services reduce to sea level by methods that cannot be undone. */
const HIGHEST_FOR_SEA_LEVEL_PRESSURE_M = 750;

export function geodeticOf(position: WeatherPosition): Geodetic {
  const place = {
    latitudeRad: position.latitudeDeg * RADIANS_PER_DEGREE,
    longitudeRad: position.longitudeDeg * RADIANS_PER_DEGREE,
    heightM: position.heightM,
  };
  return position.heightDatum === 'geoid' ? { ...place, heightM: place.heightM + geoidHeightM(place) } : place;
}

/** The temperature to go by without a thermometer, and how far the weather strays from it. */
export function climatologicalTemperature(
  place: Geodetic,
  time: UtcMillis,
  grid: Gpt3Grid | undefined,
): { temperatureK: number; temperatureSigmaK: number } {
  if (grid) return { temperatureK: gpt3(grid, place, utcToGps(time)).temperatureK, temperatureSigmaK: 6 };
  return { temperatureK: standardAtmosphere(place.heightM - geoidHeightM(place)).temperatureK, temperatureSigmaK: 15 };
}

/** Of several samples with one time, the last counts. */
function inOrder(given: readonly WeatherSample[] | SampleTable): SampleTable {
  const table = given instanceof SampleTable ? given : SampleTable.of(given);
  if (table.isInOrder()) return table;
  const sorted = table.toSamples().sort((a, b) => a.time - b.time);
  return SampleTable.of(sorted.filter(({ time }, i) => time !== sorted[i + 1]?.time));
}

/** These two copy a column only if it has to be mended. */
function plausibleKelvins(kelvins: Float64Array): Float64Array {
  let mended = kelvins;
  for (let row = 0; row < kelvins.length; row++) {
    if (!(kelvins[row] <= COLDEST_K || kelvins[row] >= HOTTEST_K)) continue;
    if (mended === kelvins) mended = kelvins.slice();
    mended[row] = Number.NaN;
  }
  return mended;
}

function plausiblePercents(percents: Float64Array): Float64Array {
  let mended = percents;
  for (let row = 0; row < percents.length; row++) {
    if (!(percents[row] < 0 || percents[row] > 100)) continue;
    if (mended === percents) mended = percents.slice();
    mended[row] = percents[row] > 100 && percents[row] <= 105 ? 100 : Number.NaN;
  }
  return mended;
}

export class WeatherStation {
  readonly id: string;
  readonly place: Geodetic;
  readonly heightAboveSeaM: number;
  /** That of the standard atmosphere at its height. */
  readonly usualPressureHpa: number;
  /** False for a sensor that gives no height, and is taken to be at its antenna. */
  readonly surveyed: boolean;
  /** At the barometer's height, in hPa. */
  readonly pressure: ReportHistory;
  readonly temperature: ReportHistory;
  readonly humidity: ReportHistory;
  /** False only if none of its reports has a pressure at sea level. */
  readonly givesSeaLevel: boolean;
  readonly #samples: SampleTable;
  /** The row behind each pressure, unless every row has one. */
  readonly #rows: number[] | undefined;
  readonly #climate: Gpt3Grid | undefined;
  #history: PressureHistory | undefined;

  constructor(
    series: WeatherSeries | TabledSeries,
    place: Geodetic,
    settings: WeatherSettings,
    climate: Gpt3Grid | undefined,
  ) {
    this.id = series.id;
    this.place = place;
    this.heightAboveSeaM = place.heightM - geoidHeightM(place);
    this.usualPressureHpa = standardAtmosphere(this.heightAboveSeaM).pressureHpa;
    this.surveyed = series.position !== undefined || series.sensorHeightM !== undefined;
    this.#climate = climate;
    this.#samples = inOrder(series.samples);
    this.givesSeaLevel = this.#samples.hasSeaLevel;
    const timesMs = this.#samples.column('time');
    const kelvins = plausibleKelvins(this.#samples.column('temperature'));
    const percents = plausiblePercents(this.#samples.column('humidity'));
    this.temperature = new ReportHistory(timesMs, kelvins, settings);
    this.humidity = new ReportHistory(timesMs, percents, settings);
    const writtenHpa = this.#samples.column('pressure');
    const pressuresHpa = !this.givesSeaLevel
      ? writtenHpa
      : writtenHpa.map((pressureHpa, row) =>
          Number.isNaN(pressureHpa)
            ? (this.pressureFromSeaLevelHpa(this.#samples.sampleAt(row)) ?? Number.NaN)
            : pressureHpa,
        );
    this.pressure = new ReportHistory(timesMs, pressuresHpa, settings);
    const isWhole = this.pressure.values.length === timesMs.length;
    this.#rows = isWhole ? undefined : [...timesMs.keys()].filter((row) => Number.isFinite(pressuresHpa[row]));
  }

  /** The report behind one of the pressures. */
  report(index: number): WeatherSample {
    return this.#samples.sampleAt(this.#rowOf(index));
  }

  get history(): PressureHistory {
    this.#history ??= new PressureHistory(this.pressure, (index) =>
      this.#samples.writtenPressureHpa(this.#rowOf(index)),
    );
    return this.#history;
  }

  /** What a report's sea-level pressure implies at the barometer. */
  pressureFromSeaLevelHpa({ time, seaLevelPressureHpa }: WeatherSample): number | undefined {
    if (seaLevelPressureHpa === undefined || this.heightAboveSeaM > HIGHEST_FOR_SEA_LEVEL_PRESSURE_M) return undefined;
    return stationPressureHpa(seaLevelPressureHpa, this.#temperatureK(time), this.heightAboveSeaM);
  }

  /** Moves a pressure from the barometer to a height above the ellipsoid. */
  movePressureHpa(pressureHpa: number, time: UtcMillis, heightM: number): number {
    return pressureAboveHpa(this.airAt(time, pressureHpa), heightM - this.place.heightM);
  }

  /** At the barometer. */
  airAt(time: UtcMillis, pressureHpa: number): Air {
    return { pressureHpa, temperatureK: this.#temperatureK(time), relativeHumidityPercent: this.humidity.at(time) };
  }

  #rowOf(index: number): number {
    return this.#rows?.[index] ?? index;
  }

  #temperatureK(time: UtcMillis): number {
    return this.temperature.at(time) ?? climatologicalTemperature(this.place, time, this.#climate).temperatureK;
  }
}

/** Chooses the surface weather for each antenna and time: its own sensor, then weather stations, then the model. */
import { compareText } from '../../base/text-order.ts';
import type { Estimate } from '../../model/solution.ts';
import { type Geodetic, toGeodetic } from '../../geodesy/ellipsoid.ts';
import { geoidHeightM } from '../../geodesy/geoid.ts';
import { type Neighbour, NeighbourIndex, surfaceDistanceKm } from '../../geodesy/neighbours.ts';
import type { UtcMillis } from '../../geodesy/time.ts';
import type { Vector3 } from '../../geodesy/vector.ts';
import type { Products } from '../../model/products.ts';
import type { ModelAir } from '../model-air.ts';
import { type WeatherModel, weatherModelOf } from '../weather-model.ts';
import { type AntennaWeather, waterVapourFrom } from '../water-vapour.ts';
import { LAPSE_RATE_K_PER_M, REDUCTION_SIGMA_HPA_PER_M } from './height-reduction.ts';
import { vapourFault } from './physical-limits.ts';
import { PressureChecks } from './pressure-checks.ts';
import { hpa } from './pressure-faults.ts';
import type { WeatherSeries } from '../../model/weather.ts';
import type { TabledSeries } from './sample-table.ts';
import type { SampleVapour, WeatherSource } from './sample-vapour.ts';
import type { WeatherSettings } from './settings.ts';
import { climatologicalTemperature, geodeticOf, WeatherStation } from './weather-station.ts';

export { type SampleVapour, sampleVapourSchema } from './sample-vapour.ts';
export { WEATHER_HISTORY_HOURS, type WeatherSettings, weatherSettingsSchema } from './settings.ts';

/** A sensor further from the antenna of its name is a weather station like any other. */
const ON_SITE_KM = 5;
const INTERPOLATED_STATIONS = 4;
const PRESSURE_SIGMA_HPA = { barometer: 0.3, unsurveyed: 0.5, perKm: 0.015, perHour: 0.6, model: 1, perGridKm: 0.005 };
const TEMPERATURE_SIGMA_K = { thermometer: 0.5, perKm: 0.025, perM: 0.004, perHour: 1 };
/** A thermometer further than this from GPT3 is broken. */
const LARGEST_ANOMALY_K = 40;

export interface SurfaceWeatherInputs {
  readonly series: readonly (WeatherSeries | TabledSeries)[];
  readonly products: Pick<Products, 'vmf3' | 'orography' | 'gpt3' | 'nwp'>;
  readonly sites: readonly { readonly code: string; readonly antennaM: Vector3 }[];
  readonly settings: WeatherSettings;
}

export interface WeatherRejection {
  readonly source: string;
  readonly code: string;
  readonly message: string;
}

interface Site {
  readonly antenna: Geodetic;
  readonly heightAboveSeaM: number;
  readonly sensors: Neighbour<WeatherStation>[];
}

type Pressure = Pick<AntennaWeather, 'pressureHpa' | 'pressureSigmaHpa'> & { readonly source: WeatherSource };
type Temperature = Pick<AntennaWeather, 'temperatureK' | 'temperatureSigmaK'> &
  Pick<SampleVapour, 'relativeHumidityPercent' | 'climatologicalTemperature'>;

const minuteOf = (time: UtcMillis): string => `${new Date(time).toISOString().slice(0, 16)}Z`;

function siteAt(antenna: Geodetic): Site {
  return { antenna, heightAboveSeaM: antenna.heightM - geoidHeightM(antenna), sensors: [] };
}

/** Inverse-square distance weights. Neighbouring errors are alike, so the mean is given no smaller one. */
function interpolate(pressures: readonly Pressure[]): Pressure {
  const weights = pressures.map(({ source }) => 1 / (1 + source.distanceKm ** 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = (of: (pressure: Pressure) => number): number =>
    pressures.reduce((sum, pressure, i) => sum + weights[i] * of(pressure), 0) / total;
  const id = pressures.map(({ source }) => source.id).join('+');
  return {
    pressureHpa: mean((pressure) => pressure.pressureHpa),
    pressureSigmaHpa: mean((pressure) => pressure.pressureSigmaHpa),
    source: { kind: 'interpolated', id, distanceKm: mean(({ source }) => source.distanceKm) },
  };
}

function modelPressure({ name, pressureHpa, gridDistanceKm: distanceKm, heightStepM }: ModelAir): Pressure {
  const pressureSigmaHpa = Math.hypot(
    PRESSURE_SIGMA_HPA.model,
    PRESSURE_SIGMA_HPA.perGridKm * distanceKm,
    REDUCTION_SIGMA_HPA_PER_M * heightStepM,
  );
  return { pressureHpa, pressureSigmaHpa, source: { kind: 'model', id: name, distanceKm } };
}

export class SurfaceWeatherField {
  readonly #products: SurfaceWeatherInputs['products'];
  readonly #model: WeatherModel;
  readonly #settings: WeatherSettings;
  readonly #sites: ReadonlyMap<string, Site>;
  readonly #stations: NeighbourIndex<WeatherStation>;
  readonly #checks: PressureChecks;
  readonly #rejections = new Map<string, { time: UtcMillis; rejection: WeatherRejection }>();

  constructor({ series, products, sites, settings }: SurfaceWeatherInputs) {
    this.#products = products;
    this.#model = weatherModelOf(products);
    this.#settings = settings;
    this.#sites = new Map(sites.map(({ code, antennaM }) => [code, siteAt(toGeodetic(antennaM))]));
    const stations: WeatherStation[] = [];
    for (const one of series.toSorted((a, b) => compareText(a.id, b.id))) {
      const site = this.#sites.get(one.gnssCode ?? (one.position ? '' : one.id));
      const onSite = site && { ...site.antenna, heightM: one.sensorHeightM ?? site.antenna.heightM };
      const place = one.position ? geodeticOf(one.position) : onSite;
      if (!place) continue;
      const station = new WeatherStation(one, place, settings, products.gpt3);
      stations.push(station);
      const distanceKm = site ? surfaceDistanceKm(site.antenna, place) : Number.POSITIVE_INFINITY;
      if (distanceKm <= ON_SITE_KM) site?.sensors.push({ item: station, distanceKm });
    }
    this.#stations = new NeighbourIndex(stations, (station) => station.place);
    this.#checks = new PressureChecks(this.#stations, this.#model.airAt);
  }

  /** What was turned down for the times asked so far: each source and kind of fault once, at its earliest. */
  get rejections(): WeatherRejection[] {
    return [...this.#rejections].toSorted(([a], [b]) => compareText(a, b)).map(([, { rejection }]) => rejection);
  }

  /** Nothing without a measured or modelled pressure: climatology is not good enough. */
  vapourAt(code: string, time: UtcMillis, ztd: Estimate): SampleVapour | undefined {
    const site = this.#sites.get(code);
    if (!site) return undefined;
    const modelled = this.#model.airAt(site.antenna, time);
    const pressure =
      this.#sensorPressure(site, time) ?? this.#stationPressure(site, time) ?? (modelled && modelPressure(modelled));
    if (!pressure) return undefined;
    const air = this.#temperature(site, time);
    const { temperatureK, temperatureSigmaK, relativeHumidityPercent } = air;
    const { pressureHpa, pressureSigmaHpa, source } = pressure;
    const weather = {
      pressureHpa,
      pressureSigmaHpa,
      temperatureK,
      temperatureSigmaK,
      meanTemperature: modelled?.meanTemperature,
    };
    const vapour = waterVapourFrom(ztd, weather, site.antenna);
    const fault = vapourFault(vapour, weather, site.heightAboveSeaM);
    if (!fault) {
      const { climatologicalTemperature: isClimate } = air;
      const { wetDelay, waterVapour } = vapour;
      // The usual case is written out: spreading takes as long as the physics.
      if (relativeHumidityPercent !== undefined)
        return { pressureHpa, temperatureK, relativeHumidityPercent, source, wetDelay, waterVapour };
      return { pressureHpa, temperatureK, ...(isClimate && { climatologicalTemperature: true }), source, ...vapour };
    }
    const message = `the delay of ${code} at ${minuteOf(time)} and ${hpa(pressureHpa)} from ${source.id} give ${fault.result}, so one of them is wrong`;
    this.#reject(time, { source: code, code: fault.code, message });
    return undefined;
  }

  #sensorPressure({ antenna, sensors }: Site, time: UtcMillis): Pressure | undefined {
    for (const sensor of sensors) {
      const pressure = this.#pressureFrom(sensor, 'sensor', antenna, time);
      if (pressure) return pressure;
    }
    return undefined;
  }

  #stationPressure({ antenna }: Site, time: UtcMillis): Pressure | undefined {
    const wanted = this.#settings.stations === 'interpolate' ? INTERPOLATED_STATIONS : 1;
    const reports = (station: WeatherStation): boolean => station.pressure.bracket(time) !== undefined;
    const pressures: Pressure[] = [];
    // Only stations that would have been used are judged, so only they are reported.
    for (let tried = 0; pressures.length < wanted; ) {
      const count = tried + wanted - pressures.length;
      const nearest = this.#inReach(antenna, count, reports);
      pressures.push(...nearest.slice(tried).flatMap((n) => this.#pressureFrom(n, 'station', antenna, time) ?? []));
      if (nearest.length < count) break;
      tried = count;
    }
    return pressures.length > 1 ? interpolate(pressures) : pressures.at(0);
  }

  #inReach(
    antenna: Geodetic,
    count: number,
    accept: (station: WeatherStation) => boolean,
  ): Neighbour<WeatherStation>[] {
    const { largestDistanceKm, largestHeightDifferenceM } = this.#settings;
    const usable = (station: WeatherStation): boolean =>
      Math.abs(station.place.heightM - antenna.heightM) <= largestHeightDifferenceM && accept(station);
    return this.#stations.nearest(antenna, count, largestDistanceKm, usable);
  }

  /** Both reports around the time must pass, or a share of a bad one would slip in below every tolerance. */
  #pressureFrom(
    { item: station, distanceKm }: Neighbour<WeatherStation>,
    kind: 'sensor' | 'station',
    antenna: Geodetic,
    time: UtcMillis,
  ): Pressure | undefined {
    const bracket = station.pressure.bracket(time);
    if (!bracket) return undefined;
    const { first, last } = bracket;
    if (this.#isRejected(station, first) || (last !== first && this.#isRejected(station, last))) return undefined;
    const viaSeaLevel =
      station.givesSeaLevel && [first, last].some((index) => station.report(index).pressureHpa === undefined);
    return {
      pressureHpa: station.movePressureHpa(station.pressure.valueIn(bracket), time, antenna.heightM),
      pressureSigmaHpa: Math.hypot(
        station.surveyed ? PRESSURE_SIGMA_HPA.barometer : PRESSURE_SIGMA_HPA.unsurveyed,
        station.history.resolutionHpa / Math.sqrt(12),
        PRESSURE_SIGMA_HPA.perKm * distanceKm,
        PRESSURE_SIGMA_HPA.perHour * bracket.ageHours,
        REDUCTION_SIGMA_HPA_PER_M * (antenna.heightM - station.place.heightM),
        viaSeaLevel ? REDUCTION_SIGMA_HPA_PER_M * station.heightAboveSeaM : 0,
      ),
      source: { kind, id: station.id, distanceKm },
    };
  }

  #isRejected(station: WeatherStation, index: number): boolean {
    const fault = this.#checks.faultOf(station, index);
    if (!fault) return false;
    const reported = station.report(index).time;
    const message = `the pressure of ${station.id} at ${minuteOf(reported)}, ${hpa(station.pressure.values[index])}, ${fault.reason}`;
    this.#reject(reported, { source: station.id, code: fault.code, message });
    return true;
  }

  /** From the nearest thermometer, whatever became of the barometer beside it. */
  #temperature({ antenna, sensors }: Site, time: UtcMillis): Temperature {
    const { gpt3 } = this.#products;
    const climate = gpt3 && climatologicalTemperature(antenna, time, gpt3);
    const atAntennaK = ({ temperature, place }: WeatherStation): number =>
      (temperature.at(time) ?? Number.NaN) - LAPSE_RATE_K_PER_M * (antenna.heightM - place.heightM);
    const works = (station: WeatherStation): boolean =>
      climate
        ? Math.abs(atAntennaK(station) - climate.temperatureK) < LARGEST_ANOMALY_K
        : Number.isFinite(atAntennaK(station));
    const nearest = sensors.find(({ item }) => works(item)) ?? this.#inReach(antenna, 1, works).at(0);
    if (!nearest) return { ...climatologicalTemperature(antenna, time, gpt3), climatologicalTemperature: true };
    const { item: station, distanceKm } = nearest;
    return {
      temperatureK: atAntennaK(station),
      temperatureSigmaK: Math.hypot(
        TEMPERATURE_SIGMA_K.thermometer,
        TEMPERATURE_SIGMA_K.perKm * distanceKm,
        TEMPERATURE_SIGMA_K.perM * (antenna.heightM - station.place.heightM),
        TEMPERATURE_SIGMA_K.perHour * (station.temperature.bracket(time)?.ageHours ?? 0),
      ),
      relativeHumidityPercent: station.humidity.at(time),
    };
  }

  #reject(time: UtcMillis, rejection: WeatherRejection): void {
    const key = `${rejection.source} ${rejection.code}`;
    const known = this.#rejections.get(key);
    if (!known || time < known.time) this.#rejections.set(key, { time, rejection });
  }
}

/**
 * What one simulated station records. Ranges, tides and mapping come from the estimator's own observation model, so a
 * simulation tests screening, estimation and delivery; only real data can test the model itself.
 */
import { type GpsSeconds, type GpsSpan, gpsSeconds } from '../geodesy/time.ts';
import { dot } from '../geodesy/vector.ts';
import { SeriesBuilder } from '../gnss/observation-series.ts';
import type { ObservationSeries } from '../model/observations.ts';
import type { Products } from '../model/products.ts';
import { systemOf } from '../model/satellite.ts';
import { RangeModel } from '../gnss/range-model.ts';
import type { SatelliteState, SatelliteStates } from '../gnss/satellite-states.ts';
import { SPEED_OF_LIGHT_M_S } from '../gnss/constants.ts';
import { SiteModel } from '../gnss/site-model.ts';
import { globalMappingFunction } from '../meteorology/gmf.ts';
import { gradientMapping, type MappingFunction } from '../meteorology/mapping.ts';
import type { SimulatedSatellite } from './constellation.ts';
import { receiverBiases, type SignalBiases } from './hardware-biases.ts';
import { slantContentTecu } from './ionosphere.ts';
import { Random } from './random.ts';
import type { SimulationSettings } from './settings.ts';
import type { SimulatedStation } from './stations.ts';
import { TrackingChannel } from './tracking-channel.ts';
import type { SimulatedTroposphere, TrueDelays } from './troposphere.ts';

const SIN_TRACKING_MASK = Math.sin((5 * Math.PI) / 180);
const CLOCK = { greatestOffsetS: 3e-4, driftSigma: 2e-10, walkSPerRootS: 1e-10 };

/** What all the stations of a simulation have in common. */
export interface World {
  readonly settings: SimulationSettings;
  readonly span: GpsSpan;
  readonly satellites: readonly (SimulatedSatellite & { readonly biases: readonly SignalBiases[] })[];
  readonly exactProducts: Products;
  readonly troposphere: SimulatedTroposphere;
  skyAt(time: GpsSeconds): SatelliteStates;
}

function slantDelayM(delays: TrueDelays, mapping: MappingFunction, east: number, north: number, up: number): number {
  const level = Math.sqrt(east * east + north * north);
  const gradientM = level > 0 ? (delays.gradientNorthM * north + delays.gradientEastM * east) / level : 0;
  return (
    delays.hydrostaticM * mapping.hydrostatic(up) + delays.wetM * mapping.wet(up) + gradientM * gradientMapping(up)
  );
}

export function simulateReceiver(station: SimulatedStation, world: World): ObservationSeries {
  const { span, satellites } = world;
  const { seed, intervalS } = world.settings;
  const site = new SiteModel(station.code, station.header, station.markerM, world.exactProducts, span.start);
  const mapping = globalMappingFunction(site.geodetic, span.start);
  const horizonM = dot(site.antennaM, site.axes.up);
  const biasesFor = receiverBiases(seed, station.code);
  const random = new Random(seed, `receiver ${station.code}`);
  const clockStepS = random.normal(CLOCK.driftSigma) * intervalS;
  let clockS = random.between(-CLOCK.greatestOffsetS, CLOCK.greatestOffsetS);
  const channels: (TrackingChannel | undefined)[] = satellites.map(() => undefined);
  const pairs = satellites.map(({ id }) => station.pairs[systemOf(id)]);
  const model = new RangeModel(site, (satellite) => station.pairs[systemOf(satellite)]!);
  const builder = new SeriesBuilder();

  for (let time = span.start; time < span.end; time = gpsSeconds(time + intervalS)) {
    const sky = world.skyAt(time);
    const antennaM = site.antennaAt(sky);
    const delays = world.troposphere.at(site.geodetic, time);
    clockS += clockStepS + random.normal(CLOCK.walkSPerRootS * Math.sqrt(intervalS));
    builder.addEpoch(time);
    const risen: SatelliteState[] = [];
    const places = satellites.map(({ id }, i) => {
      const state = pairs[i] === undefined ? undefined : sky.of(id);
      return state && dot(state.orbit.positionM, site.axes.up) > horizonM ? risen.push(state) - 1 : -1;
    });
    const ranges = model.ranges(risen, [{ end: risen.length, antennaM, receptionS: -clockS }]);
    const { x, y, z, east, north, up } = ranges;
    for (let i = 0; i < satellites.length; i++) {
      const [satellite, pair, at] = [satellites[i], pairs[i]!, places[i]];
      if (at < 0 || up[at] < SIN_TRACKING_MASK) {
        channels[i] = undefined;
        continue;
      }
      const channel = (channels[i] ??= new TrackingChannel(
        satellite,
        pair,
        satellite.biases[pair],
        biasesFor(satellite, pair),
        intervalS,
        random,
      ));
      const delayM = slantDelayM(delays, mapping, east[at], north[at], up[at]) + SPEED_OF_LIGHT_M_S * clockS;
      builder.addRecord(channel.measure(ranges, at, delayM, slantContentTecu(antennaM, [x[at], y[at], z[at]], sky)));
    }
  }
  return builder.build();
}

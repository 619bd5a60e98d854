/** From a station's observations to what the adjustment needs of them: screen, locate, model. */
import { InsufficientDataError } from '../base/errors.ts';
import { fromLocal, localAxes, RADIANS_PER_DEGREE, toGeodetic } from '../geodesy/ellipsoid.ts';
import { formatGpsSpan, type GpsSpan, gpsSeconds, gpsWithSameReading, utcMillis } from '../geodesy/time.ts';
import { distance, subtract, type Vector3 } from '../geodesy/vector.ts';
import { fixByCode } from './code-screening.ts';
import { CorrectedCode } from './corrected-code.ts';
import { skiesOver } from './coverage.ts';
import { sliceSeries } from './observation-series.ts';
import type { StationHeader } from '../model/observations.ts';
import { unknownChannelNotices, unusableSatellites, wrongCodeNotices } from './omissions.ts';
import { FURTHEST_TAG_S, pickEpochs } from './station-epochs.ts';
import { formArcs } from './phase-modelling.ts';
import { RangeModel } from './range-model.ts';
import type { SatelliteId } from '../model/satellite.ts';
import type { MissingState } from './satellite-states.ts';
import { screen } from './screening.ts';
import { SPEED_OF_LIGHT_M_S } from './constants.ts';
import { SiteModel } from './site-model.ts';
import { siteTroposphere } from './site-troposphere.ts';
import { trackingOver } from './tracking.ts';
import { type Tracking } from '../model/tracking.ts';
import { carriersBySatellite, trackedSatellites } from './tracked-satellites.ts';
import { type MappingName, EPOCH_INTERVAL_S } from '../model/estimator-settings.ts';
import type { PhaseTable } from './phase-table.ts';
import type { Arc } from './arcs.ts';
import type { Notice, SolveRequest, StationInput } from '../model/solution.ts';

/** The range model holds this far from the time of a satellite's state. */
const LARGEST_RECEPTION_OFFSET_S = 2.5;
/** Known coordinates further than this from the code's are no place to linearise. */
const LARGEST_START_ERROR_M = 10;
const HEIGHT_RANGE_M = { lowest: -1000, highest: 9000 };

export interface ReducedStation {
  readonly code: string;
  readonly header: StationHeader;
  readonly known: StationInput['known'];
  /** The code puts the marker metres from `known`, so the site is modelled at the code's position. */
  readonly codeContradictsKnown: boolean;
  readonly site: SiteModel;
  /** The mapping function that was really applied. */
  readonly mapping: MappingName;
  readonly phases: PhaseTable;
  arcs: readonly Arc[];
  /** The scatter of its residuals over what the weights expect. */
  noiseScale: number;
  readonly codeBiasesApplied: boolean;
  readonly tracking: Tracking;
  /** The observed satellites that a product never has, and which product that is. */
  readonly unusable: ReadonlyMap<SatelliteId, MissingState>;
  /** The satellites and constellations that are left out for a fault. */
  readonly warnings: readonly Notice[];
  /** Faults that nothing could be left out for. They make every sample poor. */
  readonly flags: readonly Notice[];
}

/** Throws `InsufficientDataError` if nothing is left to solve. */
export function reduceStation(input: StationInput, request: SolveRequest, method: 'ppp' | 'dd'): ReducedStation {
  const { window, products, settings } = request;
  const { known, observations } = input;
  const { header } = observations;
  const refuse = (cause: string): never => {
    throw new InsufficientDataError(`${input.code}, ${formatGpsSpan(window)}: ${cause}`);
  };
  const series = sliceSeries(observations.series, window);
  const satellites = trackedSatellites({ header, series }, settings.systems);
  if (satellites.length === 0) refuse('no observations with code and phase on two frequencies');

  const middle = gpsSeconds((series.epochs[0] + series.epochs.at(-1)!) / 2);
  const skies = skiesOver(products, window);
  const code = new CorrectedCode(series, products.codeBiases, middle);
  const screened = screen(series, satellites);
  const ranges = pickEpochs(series, screened.intervalS, satellites, skies, code);
  const { epochs, states } = ranges;
  if (epochs.length === 0)
    refuse(
      `no observation is within ${FURTHEST_TAG_S} s of a multiple of ${EPOCH_INTERVAL_S} s that the products cover`,
    );

  const noPosition = (): never => refuse('the code observations give no position on the ground');
  const { antennaM, isSound, clocksM } =
    fixByCode(ranges, known?.markerM ?? header.approximatePositionM) ?? noPosition();
  const byCodeM = markerBelowM(antennaM, header) ?? noPosition();
  const isKnownNear = known !== undefined && distance(known.markerM, byCodeM) < LARGEST_START_ERROR_M;
  const site = new SiteModel(input.code, header, isKnownNear ? known.markerM : byCodeM, products, middle);
  const observedSkies = epochs.map(({ index }) => skies[index]);
  const times = observedSkies.map(({ time }) => time);
  const troposphere = siteTroposphere(site, settings.mapping, products, times, middle);
  const receptions = epochs.map((epoch, i) => ({
    ...epoch,
    antennaM: site.antennaAt(observedSkies[i]),
    clockM: clocksM[i],
    receptionS: epoch.tagOffsetS - clocksM[i] / SPEED_OF_LIGHT_M_S,
    troposphere: troposphere.epochs[i],
  }));
  const carriers = carriersBySatellite(satellites);
  const model = new RangeModel(site, (satellite) => carriers[satellite]!.pair);
  const modelled = model.ranges(states, receptions, ranges.stateNumbers);
  const timely = receptions.filter(({ receptionS }) => Math.abs(receptionS) <= LARGEST_RECEPTION_OFFSET_S);
  const leastSinElevation = Math.sin(settings.elevationMaskDeg * RADIANS_PER_DEGREE);
  const reduction = { series, screened, code, skies, ranges, isSound, modelled, method, leastSinElevation };
  const { phases, arcs } = formArcs(satellites, timely, reduction);
  const warnings = [
    ...wrongCodeNotices(states, isSound),
    ...unknownChannelNotices(series.satellite, satellites, settings.systems),
  ];
  if (arcs.length < 4)
    refuse(['too few satellites were tracked for long enough', ...warnings.map(({ message }) => message)].join('; '));

  return {
    code: input.code,
    header,
    known,
    codeContradictsKnown: known !== undefined && !isKnownNear,
    site,
    mapping: troposphere.mappingName,
    phases,
    arcs,
    noiseScale: 1,
    codeBiasesApplied: code.applied,
    tracking: trackingOver(sampledPeriod(request), series, satellites, screened),
    unusable: unusableSatellites(satellites, observedSkies, method),
    warnings,
    flags: [],
  };
}

/** Files and windows are cut by the reading of the GPS clock, so a batch's observations start at that reading. */
function sampledPeriod({ window, sampleTimes }: SolveRequest): GpsSpan {
  if (sampleTimes.length === 0) return window;
  const first = gpsWithSameReading(utcMillis(Math.min(...sampleTimes)));
  return { start: gpsSeconds(Math.max(first, window.start)), end: window.end };
}

/** Undefined if the antenna is not on the ground. */
function markerBelowM(antennaM: Vector3, header: StationHeader): Vector3 | undefined {
  const geodetic = toGeodetic(antennaM);
  if (geodetic.heightM < HEIGHT_RANGE_M.lowest || geodetic.heightM > HEIGHT_RANGE_M.highest) return undefined;
  return subtract(antennaM, fromLocal(header.eccentricityM, localAxes(geodetic)));
}

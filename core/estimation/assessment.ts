/** Turns a station's estimates into its solution, saying what makes any sample poor and what was left out. */
import { toGeodetic } from '../geodesy/ellipsoid.ts';
import { add, subtract } from '../geodesy/vector.ts';
import { CONSTELLATIONS, SYSTEMS } from '../model/constellations.ts';
import { satelliteName, systemOf } from '../model/satellite.ts';
import { satelliteStatesAt } from '../gnss/satellite-states.ts';
import { solvedEpochs } from '../gnss/coverage.ts';
import type { ReducedStation } from '../gnss/reduced-station.ts';
import { EPOCH_INTERVAL_S, type EstimatorSettings, WIDE_NETWORK_KM } from '../model/estimator-settings.ts';
import { heightOffset } from './known-coordinates.ts';
import { positionFindings } from './placement.ts';
import { slantsOf } from './slants.ts';
import type { DelaySample, NetworkSummary, Notice, SolveRequest, StationSolution } from '../model/solution.ts';
import { realTimeNotices } from './real-time-notices.ts';
import type { DelayEstimate, StationEstimates } from './station-estimates.ts';
import { observedEpochs } from './station-parameters.ts';
import { usedRows } from './used-rows.ts';

const LEAST_DATA_MINUTES = 90;
const LEAST_SATELLITES = 4;
/** Gaps up to this many epochs count as data: 15-minute clocks leave them. */
const BRIDGED_EPOCHS = 3;
export const NOISIEST_SCALE = 3;
/** The ZTD less the hydrostatic delay of the mean pressure: from a deep, dry low to the wettest tropical air. */
const WET_DELAY_RANGE_M = { least: -0.2, most: 0.65 };

export interface Findings {
  readonly method: StationSolution['method'];
  readonly network?: NetworkSummary;
  readonly ambiguities?: StationSolution['ambiguities'];
  /** They make every sample poor. */
  readonly flags: readonly Notice[];
  readonly warnings: readonly Notice[];
}

export function assess(estimates: StationEstimates, request: SolveRequest, findings: Findings): StationSolution {
  const { parameters, markerM, markerCovarianceM2, errorScale, delays, previous, variants } = estimates;
  const { station } = parameters;
  const { header, site } = station;
  const epochs = observedEpochs(station);
  const dataMinutes = minutesCovered(epochs);
  const stationFlags = [...flagsOfStation(station, dataMinutes), ...station.flags, ...findings.flags];
  const epochTimes = solvedEpochs(request.window);
  const used = usedRows(station, epochTimes.length);
  const position = positionFindings(
    estimates,
    epochTimes,
    findings.flags.some(({ code }) => code === 'coordinates-contradicted'),
  );
  const systems = SYSTEMS.filter((system) => station.arcs.some(({ satellite }) => systemOf(satellite) === system));
  const lastSky = satelliteStatesAt(request.products, epochTimes[epochs.at(-1)!]);
  const sigmaM = (axis: number): number => errorScale * Math.sqrt(markerCovarianceM2[4 * axis]);
  const applied = {
    oceanLoading: site.hasOceanLoading,
    ...(site.oceanLoadingSource && { oceanLoadingSource: site.oceanLoadingSource }),
    poleTide: site.hasPoleTide,
    codeBiases: station.codeBiasesApplied,
    gpt3: request.products.gpt3 !== undefined,
    mapping: station.mapping,
  };
  const slants = request.settings.slants
    ? delays.map((delay) => slantsOf(delay, epochTimes[delay.epoch], used.byEpoch[delay.epoch], station))
    : undefined;
  // The residuals in a slant make up for the smoothness of the ZTD, so all variants share the slants.
  const sampleOf = (delay: DelayEstimate, i: number): DelaySample => {
    const { time, epoch, ztd, gradientNorth, gradientEast } = delay;
    const satelliteCount = used.byEpoch[epoch].length;
    const flags = [
      ...stationFlags,
      ...position.flagsAt(epoch),
      ...flagsOfError(ztd.sigmaM, request.settings, findings.network),
      ...flagsOfSample(delay, satelliteCount, station),
    ];
    return { time, ztd, gradientNorth, gradientEast, satelliteCount, flags, ...(slants && { slants: slants[i] }) };
  };
  return {
    code: station.code,
    method: findings.method,
    ...(findings.network && { network: findings.network }),
    ...(findings.ambiguities && { ambiguities: findings.ambiguities }),
    markerName: header.markerName,
    markerNumber: header.markerNumber,
    receiverType: header.receiverType,
    antennaType: header.antennaType,
    markerM,
    markerSigmaM: [sigmaM(0), sigmaM(1), sigmaM(2)],
    antennaM: add(markerM, subtract(site.antennaM, site.markerM)),
    antennaAboveMarkerM: header.eccentricityM.up,
    ...heightCheckOf(estimates),
    systems,
    applied,
    orbitAgency: lastSky.orbitTable?.agency ?? '',
    orbitsPredicted: used.isAnyPredicted,
    dataMinutes,
    phaseResidualRmsM: used.residualRmsM,
    samples: delays.map(sampleOf),
    ...(variants && {
      variants: variants.map((each) => ({ ztdStepSigmaMm: each.ztdStepSigmaMm, samples: each.delays.map(sampleOf) })),
    }),
    ...(previous && { previous }),
    tracking: station.tracking,
    warnings: [
      ...(request.products.frameMismatches ?? []).map((message) => ({ code: 'antex-frame', message })),
      ...(request.products.clockMismatches ?? []).map((message) => ({ code: 'foreign-clocks', message })),
      ...realTimeNotices(used.realTimeStates),
      ...omittedModels(station, applied),
      ...replacedMapping(station, request.settings),
      ...omittedSatellites(station, systems),
      ...station.warnings,
      ...position.warnings,
      ...findings.warnings,
    ],
  };
}

function heightCheckOf(estimates: StationEstimates): Pick<StationSolution, 'heightCheck'> {
  const { known } = estimates.parameters.station;
  if (!known?.hold) return {};
  const { valueM: offsetM, sigmaM } = heightOffset(estimates);
  if (!Number.isFinite(offsetM + sigmaM)) return {};
  return { heightCheck: { knownM: toGeodetic(known.markerM).heightM, offsetM, sigmaM } };
}

function minutesCovered(epochs: readonly number[]): number {
  const covered = epochs.reduce(
    (sum, epoch, i) => sum + Math.min(i === 0 ? 1 : epoch - epochs[i - 1], BRIDGED_EPOCHS),
    0,
  );
  return (covered * EPOCH_INTERVAL_S) / 60;
}

export function unknownAntennaNotice({ header, site }: ReducedStation): Notice {
  const message = site.antennaFault ?? `the ANTEX has no model for the antenna "${header.antennaType}"`;
  return { code: 'unknown-antenna', message };
}

function flagsOfStation(station: ReducedStation, dataMinutes: number): Notice[] {
  const { noiseScale } = station;
  const flags = station.site.antenna ? [] : [unknownAntennaNotice(station)];
  if (dataMinutes < LEAST_DATA_MINUTES) {
    flags.push({
      code: 'short-window',
      message: `only ${dataMinutes} minutes of data; a good sample needs ${LEAST_DATA_MINUTES}`,
    });
  }
  if (noiseScale > NOISIEST_SCALE) {
    flags.push({
      code: 'large-residuals',
      message: `the phase residuals are ${noiseScale.toFixed(1)} times their expected size`,
    });
  }
  return flags;
}

/** A small network's residuals look fine while all its delays are wrong together. Only the formal error shows that. */
function flagsOfError(
  sigmaM: number,
  { poorSigmaMm }: EstimatorSettings,
  network: NetworkSummary | undefined,
): Notice[] {
  if (1000 * sigmaM <= poorSigmaMm) return [];
  const message = `the formal error, ${(1000 * sigmaM).toFixed(1)} mm, is over ${poorSigmaMm} mm`;
  if (!network || network.spanKm >= WIDE_NETWORK_KM) return [{ code: 'large-error', message }];
  const advice = `add distant stations, so that it spans ${WIDE_NETWORK_KM} km`;
  return [
    {
      code: 'weak-network',
      message: `${message}, and the network spans only ${Math.ceil(network.spanKm)} km: ${advice}`,
    },
  ];
}

function flagsOfSample({ ztd }: DelayEstimate, satelliteCount: number, { site }: ReducedStation): Notice[] {
  const flags: Notice[] = [];
  const wetM = ztd.valueM - site.apriori.hydrostaticM;
  if (satelliteCount < LEAST_SATELLITES) {
    flags.push({ code: 'few-satellites', message: `only ${satelliteCount} satellites were usable` });
  }
  if (!(wetM >= WET_DELAY_RANGE_M.least && wetM <= WET_DELAY_RANGE_M.most)) {
    flags.push({
      code: 'out-of-range',
      message: `no atmosphere gives a ZTD of ${Math.round(1000 * ztd.valueM)} mm at this height`,
    });
  }
  return flags;
}

function omittedModels({ site, header }: ReducedStation, applied: StationSolution['applied']): Notice[] {
  const omissions: [omitted: boolean, code: string, message: string][] = [
    [
      !applied.oceanLoading,
      'no-ocean-loading',
      'no BLQ coefficients for this place and no FES2004 harmonics, so ocean loading is not applied',
    ],
    [!applied.poleTide, 'no-pole-tide', 'no ERP file for this time, so the pole tide is not applied'],
    [!applied.codeBiases, 'no-code-biases', 'no code biases for these signals; they are estimated for each arc'],
    [!applied.gpt3, 'no-gpt3', 'no GPT3 grid, so the a priori delay comes from a standard atmosphere'],
    [
      site.antenna?.withoutRadome === true,
      'radome-not-calibrated',
      `"${header.antennaType}" is modelled without its radome`,
    ],
  ];
  return omissions.filter(([omitted]) => omitted).map(([, code, message]) => ({ code, message }));
}

function replacedMapping(station: ReducedStation, { mapping }: EstimatorSettings): Notice[] {
  if (station.mapping === mapping) return [];
  const need =
    mapping === 'vmf3' ? 'VMF3 grids for all hours of the window, and their orography file' : 'the GPT3 grid';
  return [{ code: 'no-mapping-grid', message: `GMF is used, because the mapping function ${mapping} needs ${need}` }];
}

/** A constellation that is dropped whole, and satellites that only the ANTEX lacks. Orbit files often lack a few. */
function omittedSatellites({ unusable }: ReducedStation, systemsUsed: StationSolution['systems']): Notice[] {
  const notices: Notice[] = [];
  const lacking = [...unusable];
  for (const system of SYSTEMS.filter((candidate) => !systemsUsed.includes(candidate))) {
    const product = lacking.find(([satellite]) => systemOf(satellite) === system)?.[1];
    if (product) {
      notices.push({
        code: `no-${CONSTELLATIONS[system].name.toLowerCase()}`,
        message: `${CONSTELLATIONS[system].name} is observed but not used: the products give it no ${product}`,
      });
    }
  }
  const uncalibrated = lacking
    .filter(([, product]) => product === 'antenna')
    .map(([satellite]) => satelliteName(satellite));
  if (uncalibrated.length > 0) {
    notices.push({
      code: 'no-satellite-antenna',
      message: `left out because the ANTEX lacks them: ${uncalibrated.join(', ')}`,
    });
  }
  return notices;
}

/**
 * A station's phases less their model. A row is one satellite at one solved epoch; a satellite's rows follow each other
 * in time order. As objects they would be twenty allocations each, and a solve passes over them dozens of times.
 */
import type { SatelliteState } from './satellite-states.ts';

/** What an adjustment leaves on the rows. */
export interface PhaseFit {
  /** How much noisier its constellation has proved than the station as a whole. */
  readonly noiseRatio: Float64Array;
  /** 1 for a good observation, falling towards 0 for an outlier. */
  readonly trust: Float64Array;
  readonly residualM: Float64Array;
  /** The residual over its expected size. NaN if nothing checks this observation. */
  readonly standardResidual: Float64Array;
}

/** Only the rows of an arc mean anything. */
export interface PhaseTable extends PhaseFit {
  /** Its place among the window's solved epochs. */
  readonly epoch: Int32Array;
  readonly state: SatelliteState[];
  /** The unit vector to the satellite, Earth-fixed and in local axes. `up` is the sine of the elevation. */
  readonly direction: readonly [x: Float64Array, y: Float64Array, z: Float64Array];
  readonly east: Float64Array;
  readonly north: Float64Array;
  readonly up: Float64Array;
  /** The slant delay of the a priori troposphere. */
  readonly aprioriDelayM: Float64Array;
  /** What the wet zenith delay and each gradient add to the slant delay. */
  readonly wetMapping: Float64Array;
  readonly northMapping: Float64Array;
  readonly eastMapping: Float64Array;
  /** Ionosphere-free phase less the model, the a priori delays and the receiver clock from the code. */
  readonly misfitM: Float64Array;
  readonly phaseMinusCodeM: Float64Array;
  /** The mean Melbourne–Wübbena combination around this epoch. NaN if it was not needed, or is all outliers. */
  readonly wideLaneCycles: Float64Array;
  /** What the code biases have added to it. */
  readonly codeCorrectionCycles: Float64Array;
  /** Its signals, as in `ObservationSeries`. */
  readonly attributes: Uint32Array;
  readonly sigmaM: Float64Array;
  /** 1 if its σ is mostly an allowance for drift, so that its residual says nothing of the noise. */
  readonly drifts: Uint8Array;
}

export function emptyPhaseTable(rowCount: number): PhaseTable {
  const doubles = (): Float64Array => new Float64Array(rowCount);
  return {
    epoch: new Int32Array(rowCount),
    // oxlint-disable-next-line unicorn/no-new-array -- filled out of order, and Array.from takes longer than that
    state: new Array<SatelliteState>(rowCount),
    direction: [doubles(), doubles(), doubles()],
    east: doubles(),
    north: doubles(),
    up: doubles(),
    aprioriDelayM: doubles(),
    wetMapping: doubles(),
    northMapping: doubles(),
    eastMapping: doubles(),
    misfitM: doubles(),
    phaseMinusCodeM: doubles(),
    wideLaneCycles: doubles().fill(Number.NaN),
    codeCorrectionCycles: doubles(),
    attributes: new Uint32Array(rowCount),
    sigmaM: doubles(),
    drifts: new Uint8Array(rowCount),
    noiseRatio: doubles().fill(1),
    trust: doubles().fill(1),
    residualM: doubles().fill(Number.NaN),
    standardResidual: doubles().fill(Number.NaN),
  };
}

export function copyOfFit({ noiseRatio, trust, residualM, standardResidual }: PhaseFit): PhaseFit {
  return {
    noiseRatio: noiseRatio.slice(),
    trust: trust.slice(),
    residualM: residualM.slice(),
    standardResidual: standardResidual.slice(),
  };
}

export function restoreFit(phases: PhaseTable, fit: PhaseFit): void {
  for (const name of Object.keys(fit) as (keyof PhaseFit)[]) phases[name].set(fit[name]);
}

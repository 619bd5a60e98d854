/** From one station's residuals to its noise, and to the trust in each of its observations. */
import { MAD_TO_SIGMA } from '../../core/algebra/normal-distribution';
import { findResiduals, Groups } from '../algebra/groups.as';
import { median } from '../algebra/order.as';
import { In, InOut, Out, Values, zeros } from '../base/arrays.as';

const OUTLIER_SIGMAS = 3.0;
const LEAST_TRUST = 1e-6;
const LEAST_NOISE_SCALE = 0.25;
/** Reweighting stops when no observation's weight changes by more than this factor. */
const SETTLED_WEIGHT_RATIO = 1.5;
/** An observation whose clocks take up all but this share of its error is checked by nothing. */
const LEAST_REDUNDANCY = 0.05;
/** A constellation's a priori weight counts as this many residuals, so that a few cannot overturn it. */
const PRIOR_COUNT = 30.0;
/**
 * A constellation may lose much weight but gain little. Its ambiguities and the troposphere take up the slow errors of
 * its orbits and antenna models, so small residuals do not prove it good.
 */
const LEAST_RATIO = 0.8;
const MOST_RATIO = 3.0;

/** Columns of a `PhaseTable`. */
@unmanaged
export class Fit {
  sigmaM: In<f64>;
  drifts: In<u8>;
  noiseRatio: InOut<f64>;
  trust: InOut<f64>;
  residualM: InOut<f64>;
  standardResidual: InOut<f64>;
}

@unmanaged
export class Reassessed {
  /** By equation. */
  weights: Out<f64>;
  /** By epoch: the squares of the standard residuals times their trust, and their count. */
  squares: Out<f64>;
  counts: Out<f64>;
  /** One number: the scatter of the residuals over what the a priori weights expect. */
  noiseScale: Out<f64>;
}

export function weighEquations(
  rows: In<i32>,
  sigmaM: In<f64>,
  noiseRatio: In<f64>,
  trust: In<f64>,
  weights: Out<f64>,
): void {
  for (let i = 0; i < rows.length; i++) {
    const scaledM = sigmaM[rows[i]] * noiseRatio[rows[i]];
    weights[i] = trust[rows[i]] / (scaledM * scaledM);
  }
}

function scaleOf(sizes: Values<f64>, count: i32): f64 {
  return max(MAD_TO_SIGMA * median(sizes, count), LEAST_NOISE_SCALE);
}

/** A variance component: the scatter of a constellation over the station's, from the sizes of its standard residuals. */
export function noiseRatioOf(sizes: In<f64>, count: i32, stationScale: f64): f64 {
  if (count === 0) return 1;
  const measured = scaleOf(sizes, count) / stationScale;
  const ratio = sqrt((count * measured * measured + PRIOR_COUNT) / (count + PRIOR_COUNT));
  return min(max(ratio, LEAST_RATIO), MOST_RATIO);
}

/**
 * Returns whether the weights changed enough to adjust again. `clockShares` are by equation, or empty: the share of its
 * weight that its satellite's estimated clock takes.
 */
export function reassess(
  groups: Groups,
  systems: In<i32>,
  systemCount: i32,
  rows: In<i32>,
  values: In<f64>,
  clockShares: In<f64>,
  fit: Fit,
  reassessed: Reassessed,
): bool {
  const firsts = groups.firstEquationOfGroup;
  const residuals = zeros<f64>(rows.length);
  // System by system, without the observations that drift or that nothing checks.
  const sizes = zeros<f64>(rows.length);
  const starts = zeros<i32>(systemCount + 1);
  let count = 0;
  for (let system = 0; system < systemCount; starts[++system] = count) {
    for (let group = 0; group < systems.length; group++) {
      if (systems[group] !== system) continue;
      const weightSum = findResiduals(groups, group, values, 1, residuals);
      for (let i = firsts[group]; i < firsts[group + 1]; i++) {
        const row = rows[i];
        const redundancy = (1 - groups.weights[i] / weightSum) * (1 - (clockShares.length > 0 ? clockShares[i] : 0));
        const standard = redundancy < LEAST_REDUNDANCY ? NaN : residuals[i] / (fit.sigmaM[row] * sqrt(redundancy));
        fit.residualM[row] = residuals[i];
        fit.standardResidual[row] = standard;
        if (!isNaN(standard) && fit.drifts[row] === 0) sizes[count++] = abs(standard);
      }
    }
  }
  memory.copy(residuals.addressOf(0), sizes.addressOf(0), 8 * count);
  const noiseScale = count > 0 ? scaleOf(residuals, count) : 1;
  reassessed.noiseScale[0] = noiseScale;
  const ratios = zeros<f64>(systemCount);
  for (let system = 0; system < systemCount; system++) {
    const own = starts[system + 1] - starts[system];
    ratios[system] = own < count ? noiseRatioOf(sizes.from(starts[system]), own, noiseScale) : 1;
  }

  for (let step = 0; step < reassessed.counts.length; step++) {
    for (let group = groups.firstGroupOfStep[step]; group < groups.firstGroupOfStep[step + 1]; group++) {
      const ratio = ratios[systems[group]];
      for (let i = firsts[group]; i < firsts[group + 1]; i++) {
        const standard = fit.standardResidual[rows[i]];
        fit.noiseRatio[rows[i]] = ratio;
        if (isNaN(standard)) continue;
        const excess = abs(standard) / (OUTLIER_SIGMAS * noiseScale * ratio);
        const trust = excess > 1 ? max(1 / (excess * excess), LEAST_TRUST) : 1;
        fit.trust[rows[i]] = trust;
        reassessed.squares[step] += trust * standard * standard;
        reassessed.counts[step] += 1;
      }
    }
  }
  weighEquations(rows, fit.sigmaM, fit.noiseRatio, fit.trust, reassessed.weights);
  for (let i = 0; i < rows.length; i++) {
    const before = groups.weights[i];
    const after = reassessed.weights[i];
    const hasChanged = after > SETTLED_WEIGHT_RATIO * before || before > SETTLED_WEIGHT_RATIO * after;
    if (hasChanged && !isNaN(fit.standardResidual[rows[i]])) return true;
  }
  return false;
}

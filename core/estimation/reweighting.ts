/** From one station's residuals to its weights, by kernel/estimation/reweighting.as.ts and by the steps of its ZTD. */
import { numerics } from '../kernel/numerics.ts';
import { SYSTEMS } from '../model/constellations.ts';
import type { PhaseEquations } from './phase-equations.ts';
import type { StationParameters } from './station-parameters.ts';

/** By equation: the share of its weight that its satellite's estimated clock takes. */
export type ClockShares = (equations: PhaseEquations) => Float64Array;

/** Leaves residuals and trust on the rows, and noise on the station. Returns whether to adjust again. */
export function reassess(
  { equations, station, ztdSteps }: StationParameters,
  values: Float64Array,
  clockShares: ClockShares | undefined,
): boolean {
  const { groups, systems, rows, phases, dueWeights } = equations;
  const epochCount = groups.firstGroupOfStep.length - 1;
  const reassessed = {
    weights: dueWeights,
    squares: new Float64Array(epochCount),
    counts: new Float64Array(epochCount),
    noiseScale: new Float64Array(1),
  };
  const trustChanged = numerics().call('reassess', {
    groups,
    systems,
    systemCount: SYSTEMS.length,
    rows,
    values,
    clockShares: clockShares?.(equations) ?? [],
    fit: phases,
    reassessed,
  });
  station.noiseScale = reassessed.noiseScale[0];
  const stepsChanged = ztdSteps.reassess(values, reassessed, station.noiseScale);
  return trustChanged === 1 || stepsChanged;
}

/** The satellite clocks that a network estimated, as a product for PPP on the same orbits. */
import type { GpsSeconds } from '../../geodesy/time.ts';
import type { ClockTable } from '../../model/products.ts';
import type { SatelliteId } from '../../model/satellite.ts';
import { SPEED_OF_LIGHT_M_S } from '../../gnss/constants.ts';
import type { Adjustment } from '../adjustment.ts';
import { ClockContinuity } from './clock-continuity.ts';
import type { NetworkModel } from './network-model.ts';
import { clockParameterAt } from './satellite-parameters.ts';

/** Stands where a clock file names its producer. */
export const OWN_CLOCKS_AGENCY = 'OWN';
const LEAST_TRUST = 0.5;

/** Each clock takes up its orbit correction as the stations see it, so that it fits the orbit as published. */
export function recoverClocks({ model, values }: Adjustment<NetworkModel>, epochs: readonly GpsSeconds[]): ClockTable {
  const continuity = new ClockContinuity(
    model.stations.flatMap(({ station: { arcs } }, station) =>
      arcs.map(({ satellite, phases: { epoch, trust }, first, end }) => ({
        station,
        satellite,
        epochs: new Set(epoch.subarray(first, end).filter((_, i) => trust[first + i] >= LEAST_TRUST)),
      })),
    ),
  );
  const satellites = new Map<SatelliteId, { clocksS: Float64Array; breaks: Uint8Array }>();

  const correctionsM = meanCorrectionsM(model, values);
  model.satellites.clocks.forEach(({ parameter, epoch, state }) => {
    const rangeM = correctionsM[parameter];
    if (Number.isNaN(rangeM)) return;
    const clock = satellites.get(state.satellite) ?? {
      clocksS: new Float64Array(epochs.length).fill(Number.NaN),
      breaks: new Uint8Array(epochs.length),
    };
    const previous = clock.clocksS.findLastIndex((clockS) => !Number.isNaN(clockS));
    clock.clocksS[epoch] = state.clock.offsetS - rangeM / SPEED_OF_LIGHT_M_S;
    clock.breaks[epoch] = previous < 0 || continuity.holds(state.satellite, previous, epoch) ? 0 : 1;
    satellites.set(state.satellite, clock);
  });
  return { agency: OWN_CLOCKS_AGENCY, epochs: Float64Array.from(epochs), satellites };
}

/** By a clock's parameter, over its trusted observations. NaN if it has none. */
function meanCorrectionsM({ satellites, stations }: NetworkModel, values: Float64Array): Float64Array {
  const [weights, sumsM] = [0, 1].map(() => new Float64Array(satellites.problem.parameterCount));
  stations.forEach(({ equations: { phases, rows } }) => {
    const terms = satellites.termsOf(phases);
    const correctionsM = satellites.rangeCorrectionsM(phases, values);
    for (const row of rows) {
      if (phases.trust[row] < LEAST_TRUST) continue;
      const weight = 1 / (phases.sigmaM[row] * phases.sigmaM[row]);
      weights[clockParameterAt(terms, row)] += weight;
      sumsM[clockParameterAt(terms, row)] += weight * correctionsM[row];
    }
  });
  return sumsM.map((sumM, parameter) => sumM / weights[parameter]);
}

/** Adds fast weather to a station's observations, real or simulated. */
import { solvedEpochs } from '../../core/gnss/coverage.ts';
import { reduceStation } from '../../core/gnss/reduced-station.ts';
import type { SolveRequest, StationInput } from '../../core/model/solution.ts';

const ramp = (share: number) => Math.min(Math.max(share, 0), 1);

/** The change in ZTD, in metres, by the seconds since the storm's onset. */
export const STORMS = {
  'a rise of 60 mm in 30 minutes': (sinceS: number) => 0.06 * ramp(sinceS / 1800),
  'a fall of 60 mm in 30 minutes': (sinceS: number) => -0.06 * ramp(sinceS / 1800),
  'a cell of 50 mm within an hour': (sinceS: number) => 0.05 * ramp(1 - Math.abs(sinceS / 1800 - 1)),
  'a rise of 60 mm in 90 minutes': (sinceS: number) => 0.06 * ramp(sinceS / 5400),
};

/** Only the records that the request solves are changed. Screening cannot see that: code and phase move alike. */
export function withStorm(input: StationInput, request: SolveRequest, ztdM: (gpsS: number) => number): StationInput {
  const { series } = input.observations;
  const [phase1Cycles, phase2Cycles] = [series.phase1Cycles.slice(), series.phase2Cycles.slice()];
  const [code1M, code2M] = [series.code1M.slice(), series.code2M.slice()];
  const times = solvedEpochs(request.window);
  const seriesEpochs = times.map((time) => series.epochs.findIndex((each) => each > time - 1));
  for (const { satellite, carriers, phases, first, end } of reduceStation(input, request, 'dd').arcs) {
    for (let row = first; row < end; row++) {
      const [epoch, wetMapping] = [phases.epoch[row], phases.wetMapping[row]];
      const record = series.satellite.indexOf(satellite, series.firstRecord[seriesEpochs[epoch]]);
      const slantM = wetMapping * ztdM(times[epoch]);
      phase1Cycles[record] += slantM / carriers.wavelength1M;
      phase2Cycles[record] += slantM / carriers.wavelength2M;
      code1M[record] += slantM;
      code2M[record] += slantM;
    }
  }
  const stormy = { ...series, phase1Cycles, phase2Cycles, code1M, code2M };
  return { ...input, observations: { ...input.observations, series: stormy } };
}

/** What needs all stations together: the check against neighbours, and water vapour. */
import type { DelaySample, Notice, StationSolution } from '../../model/solution.ts';
import type { Products } from '../../model/products.ts';
import { type CheckedDelay, type CheckedSite, checkedSite, neighbourFlags } from '../quality/neighbour-check.ts';
import type { QualitySettings } from '../quality/settings.ts';
import type { WeatherSeries } from '../../model/weather.ts';
import type { TabledSeries } from '../../meteorology/surface/sample-table.ts';
import { SurfaceWeatherField, type WeatherRejection } from '../../meteorology/surface/surface-weather.ts';
import type { FinishedSample, FinishedSolution } from './finished-solution.ts';
import type { ProductSettings } from './settings.ts';

export { type FinishedSolution, finishedSolutionSchema } from './finished-solution.ts';

export interface FinishRequest {
  readonly weather: readonly (WeatherSeries | TabledSeries)[];
  readonly products: Pick<Products, 'vmf3' | 'orography' | 'gpt3' | 'nwp'>;
  readonly settings: Pick<ProductSettings, 'weather' | 'quality'>;
}

/** A source of pressure that was not used, and why. */
export type Rejection = WeatherRejection;

/** The solutions come back in their own order, which has no bearing on what is added to them. */
export function finishSolutions(
  solutions: readonly StationSolution[],
  { weather, products, settings }: FinishRequest,
): { solutions: FinishedSolution[]; rejections: Rejection[] } {
  const located = solutions.filter(({ antennaM }) => antennaM.every(Number.isFinite));
  const disagreements = flagsAgainstNeighbours(located, settings.quality);
  // A station has a solution for each antenna that it had. Each is given pressure at its own height.
  const fields = new Map<StationSolution, SurfaceWeatherField>();
  for (const group of withDistinctCodes(located)) {
    const sites = group.map(({ code, antennaM }) => ({ code, antennaM }));
    const field = new SurfaceWeatherField({ series: weather, products, sites, settings: settings.weather });
    for (const solution of group) fields.set(solution, field);
  }

  const finished = solutions.map((solution): FinishedSolution => {
    const field = fields.get(solution);
    const finish = (sample: DelaySample): FinishedSample => {
      const flag = disagreements.get(sample);
      const vapour = field?.vapourAt(solution.code, sample.time, sample.ztd);
      const checked = flag ? { ...sample, flags: [...sample.flags, flag] } : sample;
      return vapour ? { ...checked, vapour } : checked;
    };
    const variants = solution.variants?.map((variant) => ({ ...variant, samples: variant.samples.map(finish) }));
    return { ...solution, samples: solution.samples.map(finish), ...(variants && { variants }) };
  });
  const rejections = [...new Set(fields.values())].flatMap((field) => field.rejections);
  const byKey = new Map(rejections.map((rejection) => [`${rejection.source} ${rejection.code}`, rejection]));
  return { solutions: finished, rejections: [...byKey.keys()].sort().map((key) => byKey.get(key)!) };
}

/** Each station's first solution, then each one's second, and so on. */
function withDistinctCodes(solutions: readonly StationSolution[]): StationSolution[][] {
  const startOf = ({ samples }: StationSolution): number => samples[0]?.time ?? 0;
  const ordered = solutions.toSorted(
    (a, b) => Number(a.code > b.code) - Number(a.code < b.code) || startOf(a) - startOf(b),
  );
  const groups: StationSolution[][] = [];
  let rank = 0;
  for (const [i, solution] of ordered.entries()) {
    rank = ordered[i - 1]?.code === solution.code ? rank + 1 : 0;
    groups[rank] ??= [];
    groups[rank].push(solution);
  }
  return groups;
}

type DelaysByTime = Map<number, (CheckedDelay & { sample: DelaySample })[]>;

/** Good samples are compared with good samples of the same time and smoothness. */
function flagsAgainstNeighbours(
  solutions: readonly StationSolution[],
  settings: QualitySettings,
): Map<DelaySample, Notice> {
  const bySmoothness = new Map<number, DelaysByTime>();
  function add(site: CheckedSite, ztdStepSigmaMm: number, samples: readonly DelaySample[]): void {
    const byTime: DelaysByTime = bySmoothness.get(ztdStepSigmaMm) ?? new Map();
    bySmoothness.set(ztdStepSigmaMm, byTime);
    for (const sample of samples) {
      const { time, ztd, flags } = sample;
      if (flags.length > 0 || !Number.isFinite(ztd.valueM)) continue;
      if (!byTime.has(time)) byTime.set(time, []);
      byTime.get(time)!.push({ site, ztd, sample });
    }
  }
  for (const { code, antennaM, samples, variants = [] } of solutions) {
    const site = checkedSite(code, antennaM);
    add(site, 0, samples);
    for (const variant of variants) add(site, variant.ztdStepSigmaMm, variant.samples);
  }
  const fields = [...bySmoothness.values()].flatMap((byTime) => [...byTime.values()]);
  const flagged = fields.flatMap((delays) => [...neighbourFlags(delays, settings)]);
  return new Map(flagged.map(([{ sample }, flag]) => [sample, flag]));
}

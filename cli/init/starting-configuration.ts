/** What a new centre starts from. Its output is marked as a test, and goes nowhere but to its own bucket. */
import { type ConfigurationInput, configurationSchema } from '../../functions/settings/configuration.ts';
import { problemsOf } from '../../functions/settings/problems.ts';
import type { SourcePreset } from '../../functions/settings/source-presets.ts';
import { UsageError } from '../terminal/exit-status.ts';
import { ANCHORS, type Region } from './anchors.ts';

/** Room for an outage, and well short of the revisions that the next day's weather grids cause. */
const MAX_AGE_HOURS = 6;

export interface Centre {
  readonly provider: string;
  readonly region: Region;
  readonly solutionCode?: string;
}

export function startingConfiguration({ provider, region, solutionCode }: Centre): ConfigurationInput {
  const sources = Object.entries(ANCHORS[region]).map(([preset, stations]) => ({
    provider: preset,
    preset: preset as SourcePreset,
    stations,
  }));
  const configuration = {
    producer: { ...(solutionCode !== undefined && { solutionCode }), status: 'test' as const },
    providers: [...new Set([provider, ...sources.map((source) => source.provider)])].map((name) => ({ name })),
    roleSecrets: false,
    sharedResults: true,
    triageUploads: true,
    sources,
    fetch: { enabled: true },
    destinations: [{ name: 'downstream', maxAgeHours: MAX_AGE_HOURS }],
  };
  const { error } = configurationSchema.safeParse(configuration);
  if (error) throw new UsageError(problemsOf(error));
  return configuration;
}

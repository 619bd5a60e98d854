/** Reads `--config`, and other JSON that an option names. */
import { InputError } from '../../core/base/errors.ts';
import { jsonText } from '../../core/formats/table/text-encoding.ts';
import { type Configuration, configurationSchema } from '../../functions/settings/configuration.ts';
import { problemsOf } from '../../functions/settings/problems.ts';
import { readInputFile } from '../input/input-files.ts';
import { UsageError } from '../terminal/exit-status.ts';
import { PARSED_ONCE } from './options.ts';

/** The defaults, overridden by a JSON file if one is given. */
export async function loadConfiguration(path: string | undefined): Promise<Configuration> {
  if (path === undefined) return configurationSchema.parse({}, PARSED_ONCE);
  const parsed = configurationSchema.safeParse(await readJson(path), PARSED_ONCE);
  if (parsed.success) return parsed.data;
  throw new UsageError(`${path}: ${problemsOf(parsed.error)}`);
}

export async function readJson(path: string): Promise<unknown> {
  try {
    return JSON.parse(jsonText(await readInputFile(path)));
  } catch (error) {
    if (error instanceof InputError) throw new UsageError(error.message);
    throw new UsageError(`${path}: is not JSON: ${(error as Error).message}`);
  }
}

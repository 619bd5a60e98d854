/** The arguments that `solve` and `process` share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_FORMATS, DELIVERY_FORMATS, type DeliveryFormat } from '../../core/processing/delivery/batch-paths.ts';
import { solveSettingsSchema } from '../../core/processing/delivery/settings.ts';

export const METHOD_CHOICES = solveSettingsSchema.shape.method.unwrap().options;
export type MethodChoice = (typeof METHOD_CHOICES)[number];

const METHOD_HELP =
  'ppp: each station on precise clocks; dd: double differences in clusters; own-clocks: PPP on clocks from a ' +
  'reference network; auto: ppp where precise clocks cover the window, otherwise as configured (dd)';

export interface SharedOptions {
  readonly products: readonly string[];
  readonly out: string;
  readonly method: MethodChoice;
  readonly stations?: string;
  readonly config?: string;
  /** Files or folders. */
  readonly met?: readonly string[];
  /** `DEFAULT_FORMATS` if left out. */
  readonly formats?: readonly DeliveryFormat[];
}

export function repeated(path: string, earlier: readonly string[] = []): string[] {
  return [...earlier, path];
}

/** A parser for an option that takes several of the choices, with commas between or by repeating it. */
export function listOf<Choice extends string>(choices: readonly Choice[]) {
  return (text: string, earlier: readonly Choice[] = []): Choice[] => {
    const names = text.split(',').map((name) => name.trim().toLowerCase());
    if (!names.every((name) => choices.some((choice) => choice === name)))
      throw new InvalidArgumentError(`Give any of ${choices.join(', ')}, with commas between.`);
    return choices.filter((choice) => names.includes(choice) || earlier.includes(choice));
  };
}

/** Adds the observation paths as the argument, and the options of `SharedOptions`. */
export function addSharedOptions(command: Command, { needsProducts } = { needsProducts: true }): Command {
  return command
    .argument('<observations...>', 'RINEX observation files, or folders of them; any compression')
    .addOption(
      new Option(
        '--products <file|folder>',
        'orbits (SP3), clocks and ANTEX; optionally BLQ, FES2004 tides, ERP, code biases and the GPT3 grid. Repeat as needed',
      )
        .argParser<string[]>(repeated)
        .makeOptionMandatory(needsProducts),
    )
    .requiredOption('--out <folder>', 'where the results go')
    .addOption(new Option('--method <method>', METHOD_HELP).choices(METHOD_CHOICES).default('auto'))
    .option('--stations <csv>', 'known marker coordinates: a header, then id,x,y,z in metres')
    .option(
      '--met <file|folder>',
      'surface weather, for water vapour: RINEX met, SYNOP or CSV with a table of their stations, or a weather ' +
        'model as GRIB, NetCDF, or VMF3 grids with their orography. Repeat as needed',
      repeated,
    )
    .option(
      '--formats <list>',
      `any of ${DELIVERY_FORMATS.join(', ')} (default: ${DEFAULT_FORMATS.join()})`,
      listOf(DELIVERY_FORMATS),
    )
    .option('--config <json>', 'settings, such as your centre and solution code; all have defaults');
}

/** What `map` and `view` show beside the delays. */
export function addOverlayOptions(command: Command): Command {
  return command
    .option('--model <file|folder>', 'a weather model as GRIB, NetCDF, VMF3 or CSV. Repeat as needed', repeated)
    .option('--wind <file|folder>', 'a CSV of wind reports, drawn as barbs. Repeat as needed', repeated)
    .option('--lightning <file|folder>', 'a CSV of lightning strokes. Repeat as needed', repeated)
    .option('--radar <file|folder>', 'radar composites in ODIM HDF5. Repeat as needed', repeated)
    .option('--satellite <file|folder>', 'satellite images in GeoTIFF or CF NetCDF. Repeat as needed', repeated);
}

/** Compiling a parser for each of the schema's objects does not pay for one use. */
export const PARSED_ONCE = { jitless: true };

/** `gnssmet retrieve`. */
import type { Command } from 'commander';
import { checkOutput, writeOutput } from '../output/output-file.ts';
import { addConnectionOptions, type ConnectionOptions, withConnection } from '../remote/connection.ts';
import { retrieveUpload } from '../upload/retrieve.ts';

const EXAMPLES = `
Examples:
  gnssmet retrieve alpha/bork153g.24d.gz --out bork153g.24d.gz --stack gnssmet
  gnssmet retrieve originals/alpha/<sha256> --out replaced.gz --local`;

export function defineCommand(command: Command): void {
  addConnectionOptions(command)
    .description('Gets an upload back byte for byte, be it loose, packed or in quarantine.')
    .argument(
      '<upload>',
      "the key on its receipt, <provider>/<file> if only one file had that name, or its original's key",
    )
    .requiredOption('--out <file>', 'the file to write')
    .addHelpText('after', EXAMPLES)
    .action(async (name: string, options: ConnectionOptions & { readonly out: string }) => {
      await checkOutput(options.out, []);
      await writeOutput(options.out, await withConnection(options, ({ services }) => retrieveUpload(services, name)));
    });
}

/** `gnssmet solve-again`. */
import type { Command } from 'commander';
import { INSTANT_MS } from '../../functions/storage/operator-actions.ts';
import { addOrderOptions, giveOrder, type OrderOptions } from '../remote/order-command.ts';

const DESCRIPTION = `Solves the batches of a period again, with the products, coordinates and register of today. Each \
keeps its method, and goes out as a revision if its numbers change. "gnssmet actions undo" takes it back.`;

const EXAMPLES = `
Example:
  gnssmet solve-again --from 2024-06-01T06:00 --to 2024-06-01T09:00 --reason "corrected ANTEX" --stack gnssmet`;

export function defineCommand(command: Command): void {
  addOrderOptions(command, 'only the batch that holds --from')
    .description(DESCRIPTION)
    .addHelpText('after', EXAMPLES)
    .action((options: OrderOptions) =>
      giveOrder({ kind: 'solve-again', from: options.from, to: options.to ?? options.from + INSTANT_MS }, options),
    );
}

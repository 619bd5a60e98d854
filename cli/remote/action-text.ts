/** The operators' record, for a terminal. */
import { isoSeconds } from '../../core/geodesy/time.ts';
import type { Batch } from '../../functions/names/batch.ts';
import { type Action, INSTANT_MS, type Order } from '../../functions/storage/operator-actions.ts';
import { counted, labelledLines } from '../terminal/terminal-text.ts';

export function orderText(order: Order): string {
  if (order.kind === 'withdraw-upload') return `withdraw the upload ${order.key}`;
  const period = `from ${isoSeconds(order.from)} ${order.to === undefined ? 'on' : `to ${isoSeconds(order.to)}`}`;
  if (order.kind === 'exclude-station') return `exclude station ${order.station} ${period}`;
  if (order.kind === 'exclude-satellite') return `exclude satellite ${order.satellite} ${period}`;
  if (order.kind === 'solve-again')
    return order.to === order.from + INSTANT_MS
      ? `solve again the batch that holds ${isoSeconds(order.from)}`
      : `solve again the batches ${period}`;
  return `take the ${order.fields.join(', ')} of ${order.station} from the register ${period}`;
}

export function actionsText(actions: readonly Action[]): string {
  if (actions.length === 0) return 'No actions\n';
  return labelledLines(
    actions.map(({ id, order, at, reason, undone }) => [
      `Action ${id}`,
      [
        orderText(order),
        `ordered ${isoSeconds(at)}: ${reason}`,
        ...(undone ? [`undone ${isoSeconds(undone.at)}: ${undone.reason}`] : []),
      ],
    ]),
  );
}

export function batchesText(batches: readonly Batch[]): string {
  const ends = new Set([...batches.slice(0, 1), ...batches.slice(-1)].map(({ id }) => id));
  return `${counted(batches.length, 'batch', 'batches')}${ends.size > 0 ? ` (${[...ends].join(' to ')})` : ''}`;
}

/** What operators have done to the pipeline, when and why. Nothing is ever removed: an action is marked as undone. */
import * as z from 'zod';
import { GnssmetError } from '../../core/base/errors.ts';
import { stationIdSchema } from '../names/station-id.ts';
import type { Services } from '../runtime/services.ts';
import { digestOf } from './digest.ts';
import { readRecord, updateRecord } from './records.ts';

/** In the products bucket, which keeps every version, and under the prefix that all who solve may read. */
export const OPERATOR_PREFIX = 'index/operator/';
export const OPERATOR_ACTIONS_KEY = `${OPERATOR_PREFIX}actions.json`;

export const HEADER_FIELDS = ['antenna', 'eccentricity', 'position'] as const;
export type HeaderField = (typeof HEADER_FIELDS)[number];

/** Half-open, in milliseconds by the clock that names the batches. Without `to` it lasts until it is undone. */
const period = { from: z.number(), to: z.number().optional() };
/** The length of the period that an order stores for one instant. */
export const INSTANT_MS = 1000;

const orderSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('exclude-station'), station: stationIdSchema, ...period }),
  z.object({ kind: z.literal('exclude-satellite'), satellite: z.string(), ...period }),
  z.object({
    kind: z.literal('override-header'),
    station: stationIdSchema,
    fields: z.array(z.enum(HEADER_FIELDS)).min(1),
    ...period,
  }),
  z.object({ kind: z.literal('solve-again'), from: z.number(), to: z.number() }),
  /** `key` is `<provider>/<file>`, and `upload` the SHA-256 of what was uploaded there. */
  z.object({ kind: z.literal('withdraw-upload'), key: z.string(), upload: z.string(), uploadedAt: z.number() }),
]);
/** What is to be done. */
export type Order = z.infer<typeof orderSchema>;

/** `at` is `UtcMillis`. */
const stampSchema = z.object({ at: z.number(), reason: z.string() });

export const actionSchema = stampSchema.extend({
  /** Counts from 1. */
  id: z.int(),
  order: orderSchema,
  undone: stampSchema.optional(),
});
export type Action = z.infer<typeof actionSchema>;

export const operatorActionsSchema = z.object({ format: z.literal(1), actions: z.array(actionSchema) });

/** The oldest first, with those that were undone. */
export async function readActions(services: Services): Promise<Action[]> {
  return (await readRecord(services.bucket('products'), OPERATOR_ACTIONS_KEY, operatorActionsSchema))?.actions ?? [];
}

/** An order that is in force already is given back, so that an interrupted command can be repeated. */
export async function recordAction(services: Services, given: Order, reason: string): Promise<Action> {
  const order = orderSchema.parse(given);
  const isSame = (action: Action): boolean =>
    !action.undone && order.kind !== 'solve-again' && digestOf(action.order) === digestOf(order);
  return changeActions(services, (actions) => {
    const action = actions.find(isSame) ?? { id: actions.length + 1, at: services.now(), reason, order };
    actions[action.id - 1] = action;
    return action;
  });
}

/** Undoing it again changes nothing. */
export function undoAction(services: Services, id: number, reason: string): Promise<Action> {
  return changeActions(services, (actions) => {
    const action = actions.find((each) => each.id === id);
    if (!action) throw new GnssmetError(`there is no action ${id}: "gnssmet actions" lists them`);
    action.undone ??= { at: services.now(), reason };
    return action;
  });
}

async function changeActions(services: Services, change: (actions: Action[]) => Action): Promise<Action> {
  let changed!: Action;
  await updateRecord(services.bucket('products'), OPERATOR_ACTIONS_KEY, operatorActionsSchema, (current) => {
    const record = current ?? { format: 1 as const, actions: [] };
    changed = change(record.actions);
    return record;
  });
  return changed;
}

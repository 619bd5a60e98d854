/** The progress of one batch. Only `schedule` writes it. Times are `UtcMillis` unless marked. */
import * as z from 'zod';
import { stationSolutionSchema } from '../../core/model/solution.ts';
import { batchIdSchema } from '../names/batch.ts';
import { envelopeSchema, positionSchema } from '../messages/queues.ts';
import { stationIdSchema } from '../names/station-id.ts';
import { gzipMarkSchema } from './gzip.ts';
import { openStations, type Stations, stationColumnsSchema } from './station-columns.ts';
import { answerSchema, stationProgressSchema } from './station-progress.ts';

const clusterProgressSchema = z.object({
  /** A digest of the stations of the last job sent, and of their changes. Absent if it is to be sent again. */
  inputs: z.string().optional(),
  /** The same of its spares, which count only if it needed any. */
  spareInputs: z.string().optional(),
  generation: z.int(),
  sentAt: z.number(),
  result: answerSchema
    .extend({ clocksKey: z.string().optional(), standIns: z.array(stationIdSchema).optional() })
    .optional(),
});
export type ClusterProgress = z.infer<typeof clusterProgressSchema>;

/** Messages that a change of state calls for. They are stored with the change, and struck out once sent. */
const outboxEntrySchema = z.object({
  id: z.int(),
  /** The digest of a message that made the change. If its handler dies, that message comes again. */
  cause: z.string(),
  createdAt: z.number(),
  envelopes: z.array(envelopeSchema),
});

const stationsSchema = z.record(stationIdSchema, stationProgressSchema);
const clustersSchema = z.record(z.string(), clusterProgressSchema);
const routeSchema = z.object({ method: stationSolutionSchema.shape.method, productSet: z.string() });
const excludedSchema = z.object({
  reason: z.string(),
  isExpected: z.boolean(),
  progress: stationProgressSchema.optional(),
});

/** As it is held in memory, and as the first release stored it. */
const plainSchema = z.object({
  format: z.literal(1),
  batch: batchIdSchema,
  openedAt: z.number(),
  /** It grows as observations of the hours before come in. */
  expected: z.array(stationIdSchema),
  /** Set while the earlier batches are still to be read a second time. */
  needsRecount: z.boolean().optional(),
  stations: stationsSchema,
  /** The stations that an operator has excluded. They are in neither `expected` nor `stations`. */
  excluded: z.record(stationIdSchema, excludedSchema).optional(),
  /** The operators' requests to solve it again that have been followed. */
  repeats: z.array(z.int()).optional(),
  /** How things stood before the latest of them, with a digest of what was then solved from. */
  beforeRepeat: z
    .object({ inputs: z.string(), stations: stationsSchema, clusters: clustersSchema, route: routeSchema.optional() })
    .optional(),
  /** Where expected stations were last seen, or are listed. */
  expectedPlacesM: z.record(stationIdSchema, positionSchema),
  /** The batch's method, and the set of products that it was chosen for. */
  route: routeSchema.optional(),
  clusters: clustersSchema,
  clusterJobCount: z.int(),
  /** When the first observations came that no plan of clusters has taken yet. */
  observedAt: z.number().optional(),
  releasedAt: z.number().optional(),
  /** When the first result or weather came that no release has taken yet. */
  changedAt: z.number().optional(),
  /** When the wake-up message that is on its way is due. */
  wakeAt: z.number().optional(),
  /** The id of the latest outbox entry. */
  outboxCount: z.int(),
  outbox: z.array(outboxEntrySchema),
});
export type BatchState = Omit<z.infer<typeof plainSchema>, keyof Stations> & Stations;

export const restSchema = plainSchema.omit({ format: true, expected: true, stations: true, expectedPlacesM: true });

/** What follows the columns. */
export const appendedSchema = restSchema.extend({
  /** Stations that have changed since the columns were packed, the latest last. */
  changes: z.array(stationsSchema),
  /** Where in the gzip file the changes end. */
  appendAt: gzipMarkSchema,
});

export const storedStateSchema = z.discriminatedUnion('format', [
  plainSchema,
  restSchema.extend({ format: z.literal(2), columns: stationColumnsSchema }),
  appendedSchema.extend({ format: z.literal(3), columns: stationColumnsSchema }),
]);

export function openState(stored: z.infer<typeof storedStateSchema>): BatchState {
  if (stored.format === 1) return stored;
  const { columns, changes, appendAt: _, ...rest } = { changes: [], appendAt: undefined, ...stored };
  const state = { ...rest, format: 1 as const, ...openStations(columns) };
  for (const changed of changes) Object.assign(state.stations, changed);
  return state;
}

export const batchStateSchema = storedStateSchema.transform(openState);

/** What travels in the queues. Messages name things and carry no bulk, and each is safe to handle twice. */
import * as z from 'zod';
import { batchIdSchema } from '../names/batch.ts';
import { campaignMessageSchema } from './campaign.ts';
import { collectMessageSchema } from './collect.ts';
import { coordinatesMessageSchema } from './coordinates.ts';
import { rulingSchema } from './ruling.ts';
import { tickSchema } from './tick.ts';
import { ingestMessageSchema } from './ingest.ts';
import { packMessageSchema } from './pack.ts';
import { reprocessMessageSchema } from './reprocess.ts';
import { pageMessageSchema } from './site.ts';
import { validateMessageSchema } from './validate.ts';
import { providerSchema, stationIdSchema } from '../names/station-id.ts';
import { productEntrySchema } from './product-entry.ts';

/** The longest delay that SQS accepts. */
export const MAX_DELAY_SECONDS = 900;

export const positionSchema = z.tuple([z.number(), z.number(), z.number()]).readonly();

/** Roughly where a station is, for planning clusters. The latest upload that says so is believed. */
export const placeSchema = z.object({ markerM: positionSchema, uploadedAt: z.number() });
export type Place = z.infer<typeof placeSchema>;

/** An upload has added to some of a station's hours. Times are `GpsSeconds`. */
const observedSchema = z.object({
  kind: z.literal('observed'),
  station: stationIdSchema,
  hours: z.array(
    z.object({
      hour: z.number(),
      version: z.int(),
      firstEpoch: z.number(),
      lastEpoch: z.number(),
      /** An earlier upload brought the same. Its version may be news to a batch, but what it holds is not. */
      isKnown: z.boolean().optional(),
    }),
  ),
  place: placeSchema.optional(),
});
export type Observed = z.infer<typeof observedSchema>;

export const solveStatusSchema = z.enum(['solved', 'missing-product', 'insufficient-data', 'failed', 'left-out']);

const solvedSchema = z.object({
  kind: z.literal('solved'),
  batch: batchIdSchema,
  station: stationIdSchema,
  generation: z.int(),
  status: solveStatusSchema,
  resultKey: z.string(),
  /** Identifies the set of products that the job had. */
  productSet: z.string(),
});
export type Solved = z.infer<typeof solvedSchema>;

const clusterIdSchema = z.string().regex(/^[a-z0-9-]+$/);

const clusterSolvedSchema = solvedSchema.omit({ station: true }).extend({
  kind: z.literal('cluster-solved'),
  cluster: clusterIdSchema,
  /** The own clocks, if this is the reference cluster and it gave any. */
  clocksKey: z.string().optional(),
  /** The spares that it called in. Absent if it had no need of any. */
  standIns: z.array(stationIdSchema).optional(),
});
export type ClusterSolved = z.infer<typeof clusterSolvedSchema>;

/** A batch's alarm clock. `at` is `UtcMillis`. */
const wakeSchema = z.object({ kind: z.literal('wake'), batch: batchIdSchema, at: z.number() });

/** The weather from one time to another, in `UtcMillis`, has changed. */
const weatherChangedSchema = z.object({ kind: z.literal('weather'), first: z.number(), last: z.number() });

export const scheduleMessageSchema = z.discriminatedUnion('kind', [
  observedSchema,
  solvedSchema,
  clusterSolvedSchema,
  wakeSchema,
  weatherChangedSchema,
]);
export type ScheduleMessage = z.infer<typeof scheduleMessageSchema>;

export const solveJobSchema = z.object({
  kind: z.literal('ppp'),
  batch: batchIdSchema,
  station: stationIdSchema,
  /** Grows with each change to the station's inputs, so that results can be put in order. */
  generation: z.int(),
  /** The own clocks to solve on. Without them, the clocks are the products'. */
  clocksKey: z.string().optional(),
});
export type SolveJob = z.infer<typeof solveJobSchema>;

export const clusterJobSchema = z.object({
  kind: z.literal('cluster'),
  batch: batchIdSchema,
  cluster: clusterIdSchema,
  /** Grows with each cluster job of the batch. */
  generation: z.int(),
  members: z.array(stationIdSchema).min(1),
  /** With any spares that stand in. */
  anchors: z.array(stationIdSchema),
  /** The other spares that have observations, for stations that are lost in solving. */
  spares: z.array(stationIdSchema).optional(),
});
export type ClusterJob = z.infer<typeof clusterJobSchema>;

export const collateMessageSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('part'),
    key: z.string(),
    provider: providerSchema,
    origin: z.object({ upload: z.string(), uploadedAt: z.number(), archiveOnly: z.boolean().optional() }),
    /** Makes it a withdrawal or restoration of the part's upload, and no addition. */
    ruling: rulingSchema.optional(),
  }),
  /** A weather model's grid or orography, which has been packed. */
  z.object({
    kind: z.literal('model'),
    entry: productEntrySchema,
    isIndexed: z.boolean(),
    archiveOnly: z.boolean().optional(),
  }),
]);
export type CollateMessage = z.infer<typeof collateMessageSchema>;

/**
 * `compare` only renews the batch's figures, because those of an earlier batch have changed. `reweigh` aggregates only
 * if what earlier batches say of held heights bears on this one.
 */
export const aggregateJobSchema = z.object({ kind: z.enum(['aggregate', 'compare', 'reweigh']), batch: batchIdSchema });
export type AggregateJob = z.infer<typeof aggregateJobSchema>;

export const deliverJobSchema = z.object({ kind: z.literal('deliver'), batch: batchIdSchema, destination: z.string() });
export type DeliverJob = z.infer<typeof deliverJobSchema>;

const delaySeconds = z.int().min(0).max(MAX_DELAY_SECONDS).optional();

export const envelopeSchema = z.discriminatedUnion('queue', [
  z.object({ queue: z.literal('collect'), message: collectMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('ingest'), message: ingestMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('collate'), message: collateMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('schedule'), message: scheduleMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('solve'), message: solveJobSchema, delaySeconds }),
  z.object({ queue: z.literal('network'), message: clusterJobSchema, delaySeconds }),
  z.object({ queue: z.literal('aggregate'), message: aggregateJobSchema, delaySeconds }),
  z.object({ queue: z.literal('deliver'), message: deliverJobSchema, delaySeconds }),
  z.object({ queue: z.literal('fetch'), message: tickSchema, delaySeconds }),
  z.object({ queue: z.literal('register'), message: tickSchema, delaySeconds }),
  z.object({ queue: z.literal('coordinates'), message: coordinatesMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('watch'), message: tickSchema, delaySeconds }),
  z.object({ queue: z.literal('campaign'), message: campaignMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('reprocess'), message: reprocessMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('validate'), message: validateMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('pack'), message: packMessageSchema, delaySeconds }),
  z.object({ queue: z.literal('site'), message: pageMessageSchema, delaySeconds }),
]);
export type Envelope = z.infer<typeof envelopeSchema>;

/** A new object in a bucket that has a trigger. */
export interface Arrival {
  readonly key: string;
  readonly versionId: string | undefined;
  readonly sizeBytes: number;
  /** `UtcMillis`, by the clock of S3. It decides which of two files corrects the other. */
  readonly uploadedAt: number;
}

/** The outcome of a job for a station, with all that made it. */
import * as z from 'zod';
import { estimatorSettingsSchema } from '../../core/model/estimator-settings.ts';
import { stationSolutionSchema } from '../../core/model/solution.ts';
import { solveStatusSchema } from '../messages/queues.ts';
import { stationIdSchema } from '../names/station-id.ts';
import type { Bucket } from '../runtime/services.ts';
import { citationSchema } from './action-scope.ts';
import { digestOf } from './digest.ts';
import { isResultGroupKey, resultGroupKey, resultKey } from './keys.ts';
import { readRecord, writeRecord } from './records.ts';

const unsolvedSchema = z.object({
  status: solveStatusSchema.exclude(['solved']),
  reason: z.string(),
  /** The kind of fault, if it was left out. */
  fault: z.string().optional(),
});
export type Unsolved = z.infer<typeof unsolvedSchema>;

const outcomeSchema = z.union([
  z.object({ status: z.literal('solved'), solution: stationSolutionSchema }),
  unsolvedSchema,
]);
export type Outcome = z.infer<typeof outcomeSchema>;

const provenanceSchema = z.object({
  softwareVersion: z.string(),
  // Not strict: a record stays readable when a later release drops a setting.
  settings: z.object({
    method: z.string(),
    windowHours: z.number(),
    estimator: z.looseObject(estimatorSettingsSchema.shape),
    clusters: z.record(z.string(), z.unknown()).optional(),
  }),
  products: z.array(z.object({ name: z.string(), kind: z.string(), sha256: z.string() })),
  /** The SHA-256 of each upload that gave observations. */
  uploads: z.array(z.string()),
  heldMarkerM: z.tuple([z.number(), z.number(), z.number()]).readonly().optional(),
  /** The operators' actions that were followed: in a cluster, those on any of its stations. */
  actions: z.array(citationSchema).optional(),
  /** The cluster that solved it, and a digest of all its stations' uploads and held markers. */
  cluster: z.object({ id: z.string(), inputs: z.string() }).optional(),
});
export type Provenance = z.infer<typeof provenanceSchema>;

export const resultSchema = z.object({
  format: z.literal(1),
  station: stationIdSchema,
  outcome: outcomeSchema,
  provenance: provenanceSchema,
});
export type Result = z.infer<typeof resultSchema>;

export const clusterResultSchema = z.object({
  format: z.literal(1),
  cluster: z.string(),
  /** The stations whose home it is. */
  members: z.array(stationIdSchema),
  /** Of its members and anchors. */
  results: z.array(resultSchema),
});
export type ClusterResult = z.infer<typeof clusterResultSchema>;

const resultGroupSchema = z.object({ format: z.literal(1), results: z.array(resultSchema) });

/** Stores the results of different stations in one object, and gives its key. */
export async function writeResults(state: Bucket, batch: string, results: readonly Result[]): Promise<string> {
  const isAlone = results.length === 1;
  const record = isAlone ? results[0] : { format: 1, results };
  const digest = digestOf(record);
  const key = isAlone ? resultKey(batch, results[0].station, digest) : resultGroupKey(batch, digest);
  await writeRecord(state, key, record);
  return key;
}

/** Undefined once they have expired. */
export async function readResults(state: Bucket, key: string): Promise<Result[] | undefined> {
  if (isResultGroupKey(key)) return (await readRecord(state, key, resultGroupSchema))?.results;
  const result = await readRecord(state, key, resultSchema);
  return result && [result];
}

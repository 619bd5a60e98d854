/** What `ingest` is sent besides the notifications of the upload bucket. */
import * as z from 'zod';
import { stationIdSchema } from '../names/station-id.ts';
import { tickSchema } from './tick.ts';

/**
 * A held or rejected upload to be read again, or one that `triage` passes on. It keeps its upload time, so it cannot
 * undo a later correction.
 */
const againSchema = z.object({
  kind: z.literal('again'),
  key: z.string(),
  versionId: z.string().optional(),
  sizeBytes: z.number(),
  uploadedAt: z.number(),
  /** Its copy in the archive. One that was refused unread has none, and is read from the upload bucket. */
  keptAt: z.string().optional(),
  /** The station that it was waiting for. */
  heldFor: stationIdSchema.optional(),
});
export type Again = z.infer<typeof againSchema>;

/** The operator has withdrawn or restored an upload. The record of actions says which. */
const reconsiderSchema = z.object({
  kind: z.literal('reconsider'),
  key: z.string(),
  /** Its SHA-256. */
  upload: z.string(),
  uploadedAt: z.number(),
});
export type Reconsider = z.infer<typeof reconsiderSchema>;

export const stationDaySchema = z.object({ station: stationIdSchema, day: z.iso.date() });
export type StationDay = z.infer<typeof stationDaySchema>;

/** The originals of a station-day are to be read again. */
const renewSchema = stationDaySchema.extend({ kind: z.literal('renew') });

export const ingestMessageSchema = z.discriminatedUnion('kind', [
  againSchema,
  reconsiderSchema,
  renewSchema,
  tickSchema,
]);

/** How far one station is in a batch. Times are `UtcMillis` unless marked. */
import * as z from 'zod';
import type { Vector3 } from '../../core/geodesy/vector.ts';
import { placeSchema, positionSchema, solveStatusSchema } from '../messages/queues.ts';

export const answerSchema = z.object({
  generation: z.int(),
  status: solveStatusSchema,
  key: z.string(),
  productSet: z.string(),
});

export const stationProgressSchema = z.object({
  /** The highest version heard of, for each station-hour in the window, by its start in `GpsSeconds`. */
  versions: z.record(z.string(), z.int()),
  /** Whether the observations reach the end of the batch. */
  complete: z.boolean(),
  /** When they first did so, or until then when the first of them came. */
  arrivedAt: z.number().optional(),
  /** Counts changes to its observations. */
  changeCount: z.int(),
  /** Counts the operators' actions on its window that have been followed, and their undoings. */
  amendmentCount: z.int().optional(),
  place: placeSchema.optional(),
  /** Where the register puts it, if that overrides its headers. */
  registeredM: positionSchema.optional(),
  /** Whose result is delivered. */
  source: z.enum(['alone', 'reference', 'clusters']),
  /** The own clocks that its own job is to use. */
  clocksKey: z.string().optional(),
  /** Rises when the inputs of its own job change. */
  generation: z.int(),
  /** The generation of the last job sent. */
  requested: z.int(),
  result: answerSchema.optional(),
});
type Parsed = z.infer<typeof stationProgressSchema>;
/** The objects in it are replaced and never altered. */
export type StationProgress = { [Name in keyof Parsed]: Readonly<Parsed[Name]> };

/** Of a progress and a shallow copy. Every visit to a batch asks it of every station, so it is written out. */
export function isSameProgress(a: StationProgress, b: StationProgress): boolean {
  return (
    a.versions === b.versions &&
    a.complete === b.complete &&
    a.arrivedAt === b.arrivedAt &&
    a.changeCount === b.changeCount &&
    a.amendmentCount === b.amendmentCount &&
    a.place === b.place &&
    a.registeredM === b.registeredM &&
    a.source === b.source &&
    a.clocksKey === b.clocksKey &&
    a.generation === b.generation &&
    a.requested === b.requested &&
    a.result === b.result
  );
}

export function placeOf({ registeredM, place }: StationProgress): Vector3 | undefined {
  return registeredM ?? place?.markerM;
}

/** What one hour through the pipeline took. It is saved as JSON, so that the model can be rerun without the pipeline. */
import * as z from 'zod';

export const ROUTES = ['dd', 'own-clocks'] as const;
export const routeSchema = z.enum(ROUTES);
export type Route = z.infer<typeof routeSchema>;

/** Sums over invocations. */
export const usageSchema = z.object({
  invocations: z.number(),
  messages: z.number(),
  cpuS: z.number(),
  gets: z.number(),
  /** With copies and listings, which have the same price. */
  puts: z.number(),
  sqsSends: z.number(),
  /** Of those, the requests that lie on each invocation's longest chain of waits. */
  chained: z.object({ gets: z.number(), puts: z.number(), sqsSends: z.number(), bytes: z.number() }),
  logBytes: z.number(),
});
export type Usage = z.infer<typeof usageSchema>;

/** Invocations of one function that follow each other, until its queue is empty. */
const passSchema = usageSchema.extend({
  name: z.enum(['triage', 'ingest', 'schedule', 'network', 'solve', 'aggregate', 'deliver']),
  longestCpuS: z.number(),
});
export type Pass = z.infer<typeof passSchema>;

const measurementSchema = z.object({
  format: z.literal(1),
  hardware: z.string(),
  route: routeSchema,
  stations: z.int(),
  ztdRmsMm: z.number(),
  /** The hour's new objects, by whether they ever expire. */
  storedBytes: z.object({ kept: z.number(), expiring: z.number() }),
  /** The mean size of an upload. It is among the kept bytes twice, as itself and as its original. */
  uploadBytes: z.number(),
  passes: z.array(passSchema),
});
export type Measurement = z.infer<typeof measurementSchema>;

/** What the bill needs besides: the mean processor time of `schedule` while files trickle in. */
export const savedSchema = measurementSchema.extend({ trickle: z.object({ stations: z.int(), cpuS: z.number() }) });
export type Saved = z.infer<typeof savedSchema>;

export function sumOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

export function cpuSecondsOf({ passes }: Measurement): number {
  return sumOf(passes, ({ cpuS }) => cpuS);
}

export function s3RequestsOf({ passes }: Measurement): number {
  return sumOf(passes, ({ gets, puts }) => gets + puts);
}

import * as z from 'zod';
import { providerSchema } from '../names/station-id.ts';
import { tickSchema } from './tick.ts';

/** The next step of a provider's sweep. The sweep's record says what that is, and a message for another is dropped. */
const stepSchema = z.object({ kind: z.literal('step'), provider: providerSchema, step: z.int() });
export type PackStep = z.infer<typeof stepSchema>;

export const packMessageSchema = z.discriminatedUnion('kind', [tickSchema, stepSchema]);

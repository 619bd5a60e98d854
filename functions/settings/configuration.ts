/** One file configures a deployment or a local run. Every field has a default. */
import * as z from 'zod';
import { checkProfiles, solveSettingsSchema } from '../../core/processing/delivery/settings.ts';
import { coordinateSettingsSchema } from './coordinates.ts';
import { checkDestinations, destinationSettingsSchema } from './destinations.ts';
import { fetchSettingsSchema } from './fetch.ts';
import { checkPartners, limitSettingsSchema, partnerSettingsSchema } from './partners.ts';
import { monitoringSettingsSchema } from './monitoring.ts';
import { reprocessingSettingsSchema } from './reprocessing.ts';
import { checkSources, sourceSettingsSchema } from './sources.ts';
import { checkStreams, streamSettingsSchema } from './streams.ts';
import { viewerSettingsSchema } from './viewer.ts';

const fieldsSchema = z.strictObject({
  /** Tells an editor where the JSON Schema is. It is no setting, so parsing drops it. */
  $schema: z.string().optional(),
  ...solveSettingsSchema.shape,
  /** A batch is solved from this many hours of observations, up to its end. */
  windowHours: z.number().int().min(1).max(24).default(6),
  /** This long after its end, a batch goes out with the stations that it has. */
  deadlineMinutes: z.number().min(1).max(1440).default(20),
  /** A batch goes out before its deadline once this share of its expected stations is solved, and is revised for the rest. */
  earlyReleaseShare: z.number().gt(0).max(1).default(1),
  /** Station jobs that run together store one result, under `results/<batch>/_stations/`, which saves a write a station. */
  sharedResults: z.boolean().default(false),
  /** Adds the function `triage`, which ingests uploads of up to 1 MB ten at a time. They cost less, and wait 5 to 20 s for each other. */
  triageUploads: z.boolean().default(false),
  /** Originals older than this are packed into large objects in cold storage. Their loose copies and uploads are then deleted, and `gnssmet retrieve` gets them back. */
  packAfterDays: z.number().int().min(1).max(3650).optional(),
  /** Changes to a batch that has gone out are gathered for this long, and then go out as one revision. */
  revisionDelaySeconds: z.number().int().min(1).max(3600).default(120),
  /** A batch also waits for every station seen in this many hours before it. */
  recentHours: z.number().int().min(0).max(24).default(2),
  /** A solve that lacked a product is run again if one arrives within this time. */
  productWaitHours: z.number().min(0).max(168).default(24),
  ...coordinateSettingsSchema.shape,
  ...destinationSettingsSchema.shape,
  ...fetchSettingsSchema.shape,
  ...limitSettingsSchema.shape,
  ...monitoringSettingsSchema.shape,
  ...partnerSettingsSchema.shape,
  ...reprocessingSettingsSchema.shape,
  ...sourceSettingsSchema.shape,
  ...streamSettingsSchema.shape,
  ...viewerSettingsSchema.shape,
});

export const configurationSchema = fieldsSchema
  .overwrite((fields) => {
    const { $schema: _, ...settings } = fields;
    return settings;
  })
  .superRefine(checkProfiles)
  .superRefine(checkDestinations)
  .superRefine(checkPartners)
  .superRefine(checkSources)
  .superRefine(checkStreams);

export type Configuration = z.infer<typeof configurationSchema>;
export type ConfigurationInput = z.input<typeof configurationSchema>;

/** The buckets, queues and functions, and what joins them. The CDK stack and the local runner are both built from it. */
import { IMAGES_PREFIX } from '../../core/live-page/page-images.ts';
import { IMAGE_KINDS } from '../../core/model/imagery.ts';
import { imageInputPrefix } from '../names/image-inputs.ts';
import { description as aggregate } from './aggregate.ts';
import { description as campaign } from './campaign.ts';
import { description as collate } from './collate.ts';
import { description as collect } from './collect.ts';
import { description as coordinates } from './coordinates.ts';
import { description as deliver } from './deliver.ts';
import { description as fetchProducts } from './fetch.ts';
import { description as ingest } from './ingest.ts';
import { description as intake } from './intake.ts';
import { description as network } from './network.ts';
import { description as pack } from './pack.ts';
import { description as register } from './register.ts';
import { description as reprocess } from './reprocess.ts';
import { description as schedule } from './schedule.ts';
import { description as site } from './site.ts';
import { description as solve } from './solve.ts';
import { description as triage } from './triage.ts';
import { description as validate } from './validate.ts';
import { description as watch } from './watch.ts';
import type { Configuration } from '../settings/configuration.ts';

export const BUCKET_NAMES = ['uploads', 'receipts', 'products', 'archive', 'state', 'downstream', 'site'] as const;
export type BucketName = (typeof BUCKET_NAMES)[number];

/** Each function consumes the queue of the same name, and each queue has a dead-letter queue. */
export const FUNCTIONS = {
  fetch: fetchProducts,
  collect,
  intake,
  register,
  triage,
  ingest,
  collate,
  schedule,
  network,
  solve,
  aggregate,
  deliver,
  coordinates,
  watch,
  campaign,
  reprocess,
  validate,
  pack,
  site,
};
export type FunctionName = keyof typeof FUNCTIONS;
export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as readonly FunctionName[];
export type QueueName = FunctionName;

export type OptionalName = 'site' | 'collect' | 'triage' | 'pack';

/**
 * The function, queue and bucket named `site` exist only if the viewer is enabled. Nothing else sends to it then.
 * Likewise `collect` exists only if there are sources, and `triage` and `pack` only if they are asked for.
 */
export function deployedNames<Name extends FunctionName | BucketName>(
  names: readonly Name[],
  { viewer, sources, triageUploads, packAfterDays }: Configuration,
): Name[] {
  const isWanted: Record<OptionalName, boolean> = {
    site: viewer.enabled,
    collect: sources.length > 0,
    triage: triageUploads,
    pack: packAfterDays !== undefined,
  };
  return names.filter((name) => isWanted[name as OptionalName] ?? true);
}

/** Well beyond the longest history of the page. */
export const PAGE_EXPIRY_DAYS = 5;

export interface BucketDescription {
  readonly purpose: string;
  /** Whether S3 keeps overwritten objects, so that a file replaced before it was read is still there. */
  readonly versioned: boolean;
  /** Objects that nothing needs after this long. All others are kept. */
  readonly expiry: readonly { readonly prefix: string; readonly days: number }[];
  /** Prefixes that are seldom read again, whose large objects move to colder storage. Campaigns read none of them. */
  readonly cold?: readonly { readonly prefix: string; readonly days?: number }[];
}

/**
 * Glacier Instant Retrieval answers a plain GET, so no reader changes. A move is charged by the object, and one of this
 * size repays it in 9 months. The size is S3's own least for a move.
 */
export const COLD_STORAGE = { afterDays: 30, largerThanBytes: 128 * 1024 } as const;
export const PACK_WARM_DAYS = 1;

/** Longer than any message lives, so that a dead letter that is sent again still finds the version that it names. */
export const REPLACED_VERSION_DAYS = 30;

export const BUCKETS: Readonly<Record<BucketName, BucketDescription>> = {
  uploads: {
    purpose: 'Files as providers upload them, under <provider>/',
    versioned: true,
    expiry: [],
    cold: [{ prefix: '' }],
  },
  receipts: { purpose: 'What became of each upload, under <provider>/', versioned: false, expiry: [] },
  products: {
    purpose: 'Orbits, clocks, models, station tables and references',
    versioned: true,
    // They come every few minutes, and serve only the page.
    expiry: IMAGE_KINDS.map((kind) => ({ prefix: imageInputPrefix(kind), days: PAGE_EXPIRY_DAYS })),
    cold: [{ prefix: 'incoming/' }],
  },
  archive: {
    purpose: 'Originals, quarantine, observations, weather, batch editions, figures and validation',
    versioned: false,
    // Made from the editions, and read for a month and for a season.
    expiry: [
      { prefix: 'validation/days/', days: 40 },
      { prefix: 'validation/departures/', days: 100 },
    ],
    // A pack is read back before it moves. Written straight to cold storage, that would cost seven months' keep.
    cold: [{ prefix: 'originals/' }, { prefix: 'packs/data/', days: PACK_WARM_DAYS }],
  },
  state: {
    purpose: 'The progress of each batch, and the results of its jobs',
    versioned: false,
    expiry: [
      { prefix: 'results/', days: 30 },
      { prefix: 'sources/periods/', days: 30 },
    ],
  },
  downstream: { purpose: 'Delivered files', versioned: false, expiry: [] },
  site: {
    purpose: 'The live page, with its data under data/',
    versioned: false,
    expiry: ['data/batches/', IMAGES_PREFIX].map((prefix) => ({ prefix, days: PAGE_EXPIRY_DAYS })),
  },
};

/** `s3:ObjectCreated:*` under a prefix goes to a queue. */
export interface Trigger {
  readonly bucket: BucketName;
  readonly prefix: string;
  readonly queue: QueueName;
}

export const TRIGGERS: readonly Trigger[] = FUNCTION_NAMES.flatMap((queue) =>
  (FUNCTIONS[queue].triggers ?? []).map((trigger) => ({ ...trigger, queue })),
);

/** `triage` stands in front of `ingest`. */
export function triggersOf({ triageUploads }: Configuration): Trigger[] {
  return TRIGGERS.map((one) => (triageUploads && one.queue === 'ingest' ? { ...one, queue: 'triage' } : one));
}

/** A message goes to the dead-letter queue after this many deliveries. */
export const MAX_RECEIVE_COUNT = 5;

/** Six times the function's time-out plus the batching window, as the Lambda developer guide advises. */
export function visibilityTimeoutSeconds(queue: QueueName): number {
  return 6 * FUNCTIONS[queue].timeoutSeconds + (FUNCTIONS[queue].batchingWindowSeconds ?? 0);
}

/**
 * Holds the path of the configuration, a JSON file deployed with the code (in the asset or a layer), because a
 * function's environment is limited to 4 KB. A relative path starts at LAMBDA_TASK_ROOT. Unset, the defaults apply.
 */
export const CONFIGURATION_FILE_VARIABLE = 'GNSSMET_CONFIGURATION_FILE';

/** Holds the bucket's name. A function needs it for each bucket in its `access`. */
export function bucketVariable(bucket: BucketName): string {
  return `GNSSMET_BUCKET_${bucket.toUpperCase()}`;
}

/** Holds the queue's URL. A function needs it for each queue in its `sends`. */
export function queueVariable(queue: QueueName): string {
  return `GNSSMET_QUEUE_${queue.toUpperCase()}`;
}

/** What makes each function's handler. */
import { createHandler as aggregate } from '../../functions/aggregate/handler.ts';
import { createHandler as campaign } from '../../functions/campaign/handler.ts';
import { createHandler as collate } from '../../functions/collate/handler.ts';
import { createHandler as collect } from '../../functions/collect/handler.ts';
import { createHandler as coordinates } from '../../functions/coordinates/handler.ts';
import { createHandler as deliver } from '../../functions/deliver/handler.ts';
import { createHandler as fetchProducts } from '../../functions/fetch/handler.ts';
import { createHandler as ingest } from '../../functions/ingest/handler.ts';
import { createHandler as intake } from '../../functions/intake/handler.ts';
import { createHandler as network } from '../../functions/network/handler.ts';
import { createHandler as pack } from '../../functions/pack/handler.ts';
import { createHandler as register } from '../../functions/register/handler.ts';
import { createHandler as reprocess } from '../../functions/reprocess/handler.ts';
import { createHandler as schedule } from '../../functions/schedule/handler.ts';
import { createHandler as site } from '../../functions/site/handler.ts';
import { createHandler as solve } from '../../functions/solve/handler.ts';
import { createHandler as triage } from '../../functions/triage/handler.ts';
import { createHandler as validate } from '../../functions/validate/handler.ts';
import { createHandler as watch } from '../../functions/watch/handler.ts';
import type { SqsHandler } from '../../functions/aws/sqs-handler.ts';
import type { Services } from '../../functions/runtime/services.ts';
import type { FunctionName } from '../../functions/topology/topology.ts';

export const HANDLERS: Readonly<Record<FunctionName, (services: Services) => SqsHandler>> = {
  intake,
  triage,
  ingest,
  collate,
  schedule,
  network,
  solve,
  aggregate,
  deliver,
  fetch: fetchProducts,
  collect,
  register,
  coordinates,
  watch,
  campaign,
  reprocess,
  validate,
  pack,
  site,
};

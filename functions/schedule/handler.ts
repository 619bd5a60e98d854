/** The schedule Lambda. */
import { lambdaHandler } from '../aws/lambda.ts';
import { allAtOnce, type SqsHandler, sqsHandler } from '../aws/sqs-handler.ts';
import { scheduleMessageSchema } from '../messages/queues.ts';
import type { Services } from '../runtime/services.ts';
import { ProductCache } from '../readers/product-cache.ts';
import { RecentRecords } from './recent-records.ts';
import { schedule } from './schedule.ts';

export function createHandler(services: Services): SqsHandler {
  const warm = { cache: new ProductCache(), records: new RecentRecords() };
  return sqsHandler(
    scheduleMessageSchema,
    services.log,
    allAtOnce((messages) => schedule(messages, warm, services)),
  );
}

export const handler = lambdaHandler('schedule', createHandler);

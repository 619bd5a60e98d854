/**
 * The triage Lambda. An hourly file is mostly a wait for S3, and Lambda charges for it, so small uploads wait together.
 * Only `ingest`, which takes one at a time, reads a file that is large or was tried before, and only it gives up on one.
 */
import { lambdaHandler } from '../aws/lambda.ts';
import { arrivalsSchema } from '../aws/s3-event.ts';
import { type SqsHandler, sqsHandler } from '../aws/sqs-handler.ts';
import { ingest } from '../ingest/ingest.ts';
import type { Arrival } from '../messages/queues.ts';
import type { Services } from '../runtime/services.ts';
import { type Action, readActions } from '../storage/operator-actions.ts';
import { SharedSends } from './shared-sends.ts';

/** Several times an hour of all systems every 30 s. */
const LARGEST_SHARED_BYTES = 1e6;

export function createHandler(services: Services): SqsHandler {
  return sqsHandler(arrivalsSchema, services.log, () => {
    const sends = new SharedSends(services.queues);
    let reading: Promise<Action[]> | undefined;
    const actions = (): Promise<Action[]> => (reading ??= readActions(services));

    async function isIngested(arrival: Arrival): Promise<boolean> {
      if (arrival.sizeBytes > LARGEST_SHARED_BYTES) return false;
      try {
        await sends.join((queues) => ingest(arrival, { ...services, queues }, { actions }));
        return true;
      } catch (error) {
        services.log.warn('upload passed to ingest', { key: arrival.key, error });
        return false;
      }
    }

    return async (arrivals, { isRepeat }) => {
      for (const arrival of arrivals) {
        if (isRepeat || !(await isIngested(arrival)))
          await services.queues.send([{ queue: 'ingest', message: { kind: 'again', ...arrival } }]);
      }
    };
  });
}

export const handler = lambdaHandler('triage', createHandler);

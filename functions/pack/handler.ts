/** The pack Lambda. */
import { lambdaHandler } from '../aws/lambda.ts';
import { type SqsHandler, sqsHandler } from '../aws/sqs-handler.ts';
import { packMessageSchema } from '../messages/pack.ts';
import type { Services } from '../runtime/services.ts';
import { startSweeps, takeStep } from './sweep.ts';

export function createHandler(services: Services): SqsHandler {
  const { packAfterDays } = services.configuration;
  return sqsHandler(packMessageSchema, services.log, () => async (message) => {
    // `serve` keeps its messages when the setting is taken away.
    if (packAfterDays === undefined) return;
    await (message.kind === 'tick' ? startSweeps(packAfterDays, services) : takeStep(message, services));
  });
}

export const handler = lambdaHandler('pack', createHandler);

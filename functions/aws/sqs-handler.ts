/** Turns a plain function into a Lambda handler of SQS events that reports which records failed. */
import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import type * as z from 'zod';
import type { Log } from '../runtime/services.ts';
import { MAX_RECEIVE_COUNT } from '../topology/topology.ts';

export type SqsHandler = (event: SQSEvent, context?: Context) => Promise<SQSBatchResponse>;

export interface Attempt {
  /** If this one fails too, the message goes to the dead-letter queue. */
  readonly isLast: boolean;
  /** An earlier one failed, or ran the function out of time or memory. */
  readonly isRepeat?: boolean;
}

/** Called once an invocation with all of its well-formed messages. What it returns handles one of them. */
export type Invocation<Message> = (
  messages: readonly Message[],
) => (message: Message, attempt: Attempt) => Promise<void>;

/** For a function that handles an invocation's messages together, and gives the error for each that must come again. */
export function allAtOnce<Message>(
  handle: (messages: readonly Message[]) => Promise<ReadonlyMap<Message, unknown>>,
): Invocation<Message> {
  return (messages) => {
    const allHandled = handle(messages);
    return async (message) => {
      const failures = await allHandled;
      if (failures.has(message)) throw failures.get(message);
    };
  };
}

export function sqsHandler<Message>(schema: z.ZodType<Message>, log: Log, invocation: Invocation<Message>): SqsHandler {
  function parse({ body }: SQSRecord): { message: Message } | { error: unknown } {
    try {
      return { message: schema.parse(JSON.parse(body)) };
    } catch (error) {
      return { error };
    }
  }

  return async (event, context) => {
    const parsed = new Map(event.Records.map((record) => [record.body, parse(record)]));
    const handle = invocation([...parsed.values()].flatMap((one) => ('message' in one ? [one.message] : [])));

    async function handleRecord(record: SQSRecord): Promise<void> {
      const receiveCount = Number(record.attributes.ApproximateReceiveCount);
      try {
        const one = parsed.get(record.body) ?? parse(record);
        if ('error' in one) throw one.error;
        await handle(one.message, { isLast: receiveCount >= MAX_RECEIVE_COUNT, isRepeat: receiveCount > 1 });
      } catch (error) {
        // The batch processor turns the error into an item failure, and logs nothing.
        log.error('message failed', { messageId: record.messageId, receiveCount, body: record.body, error });
        throw error;
      }
    }

    const processor = new BatchProcessor(EventType.SQS);
    return processPartialResponse(event, handleRecord, processor, { context, throwOnFullBatchFailure: false });
  };
}

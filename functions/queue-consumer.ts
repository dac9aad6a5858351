import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import { SqsSchema } from '@aws-lambda-powertools/parser/schemas/sqs';
import type { Context, SQSRecord } from 'aws-lambda';
import { z } from 'zod';
import { lambda, logger } from './lambda.ts';

const SqsEvent = z.custom<{ Records: SQSRecord[] }>((event) => SqsSchema.safeParse(event).success);

/** A handler for a queue. Only a message that fails comes again, until it is moved to the dead-letter queue. */
export function queueConsumer<Message>(
  schema: z.ZodType<Message>,
  handle: (message: Message, context: Context) => Promise<void>,
) {
  const processor = new BatchProcessor(EventType.SQS);
  return lambda(SqsEvent, (event, context) => {
    async function handleRecord({ body, messageId }: SQSRecord) {
      try {
        await handle(schema.parse(JSON.parse(body)), context);
      } catch (error) {
        logger.error('A message failed', { error, messageId });
        throw error;
      }
    }
    return processPartialResponse(event, handleRecord, processor, { throwOnFullBatchFailure: false });
  });
}

import { SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { second } from './time.ts';

const maxDelaySeconds = 900;

/** Something that has a row to look at: a job or a webhook delivery. */
export interface Ref {
  ownerId: string;
  id: string;
}

export function openQueue(client: SQSClient, QueueUrl: string) {
  return {
    /** Has a consumer look at the row, no earlier than `at`. What lies too far ahead is left to the tick. */
    async send({ ownerId, id }: Ref, at = 0) {
      const DelaySeconds = Math.max(0, Math.ceil((at - Date.now()) / second));
      if (DelaySeconds > maxDelaySeconds) return;
      const MessageBody = JSON.stringify({ v: 1, ownerId, id });
      await client.send(new SendMessageCommand({ QueueUrl, MessageBody, DelaySeconds }));
    },
  };
}

export type Queue = ReturnType<typeof openQueue>;

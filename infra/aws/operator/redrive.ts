import { DynamoDBStreamsClient } from '@aws-sdk/client-dynamodb-streams';
import { LambdaClient } from '@aws-sdk/client-lambda';
import { DeleteMessageCommand, ReceiveMessageCommand, SendMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import { messageOf } from '../../../shared/faults.ts';
import { keysOf } from '../../records.ts';
import type { EventSourceName, OutputName } from '../names.ts';
import type { Tenant } from '../tenants.ts';
import { outputsOf, targetOf } from './deployment.ts';
import { replayRecords } from './replay.ts';

const sources: Record<EventSourceName, { deadLetters: OutputName; queue?: OutputName }> = {
  jobs: { deadLetters: 'JobsDeadLetters', queue: 'JobsQueue' },
  deliveries: { deadLetters: 'DeliveriesDeadLetters', queue: 'DeliveriesQueue' },
  stream: { deadLetters: 'StreamDeadLetters' },
};

const maxPerRun = 10_000;
const hiddenSeconds = 600;

export interface Redriven {
  source: EventSourceName;
  redriven: number;
  /** Why each that is still there could not be handed back. */
  left: string[];
}

/** Hands dead letters back to what failed on them. Each is deleted only after that, and a repeat does no harm. */
export async function redrive(tenant: Tenant, wish: { only?: EventSourceName }): Promise<Redriven[]> {
  const target = await targetOf(tenant);
  const outputs = await outputsOf(target);
  const { region } = target;
  const sqs = new SQSClient({ region, useQueueUrlAsEndpoint: false });
  const clients = { streams: new DynamoDBStreamsClient({ region }), lambda: new LambdaClient({ region }) };

  const results = [];
  for (const source of wish.only ? [wish.only] : keysOf(sources)) {
    const { deadLetters, queue } = sources[source];
    const handBack = (MessageBody: string) =>
      queue
        ? sqs.send(new SendMessageCommand({ QueueUrl: outputs(queue), MessageBody }))
        : replayRecords(clients, outputs('DispatcherFunction'), MessageBody);
    results.push({ source, ...(await drain(sqs, outputs(deadLetters), handBack)) });
  }
  return results;
}

async function drain(sqs: SQSClient, QueueUrl: string, handBack: (body: string) => Promise<unknown>) {
  const seen = new Set<string | undefined>();
  const left: string[] = [];
  // Only a long poll asks every server of the queue.
  const wish = { QueueUrl, MaxNumberOfMessages: 10, WaitTimeSeconds: 1, VisibilityTimeout: hiddenSeconds };
  while (seen.size < maxPerRun) {
    const { Messages = [] } = await sqs.send(new ReceiveMessageCommand(wish));
    const fresh = Messages.filter(({ MessageId }) => !seen.has(MessageId));
    if (fresh.length === 0) break;
    for (const { MessageId, Body = '', ReceiptHandle } of fresh) {
      seen.add(MessageId);
      await handBack(Body).then(
        () => sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle })),
        (error: unknown) => left.push(messageOf(error)),
      );
    }
  }
  return { redriven: seen.size - left.length, left };
}

import { DynamoDBStreamsClient } from '@aws-sdk/client-dynamodb-streams';
import { LambdaClient } from '@aws-sdk/client-lambda';
import {
  ChangeMessageVisibilityCommand,
  DeleteMessageCommand,
  type Message,
  ReceiveMessageCommand,
  SendMessageCommand,
  SQSClient,
} from '@aws-sdk/client-sqs';
import { messageOf } from '../../../shared/faults.ts';
import { keysOf, mapValues } from '../../records.ts';
import type { QueueName } from '../../topology.ts';
import type { EventSourceName, OutputName } from '../names.ts';
import type { Tenant } from '../tenants.ts';
import { outputsOf, targetOf } from './deployment.ts';
import { isStreamLetter, replayRecords } from './replay.ts';

const queueOutputs: Record<QueueName, OutputName> = { jobs: 'JobsQueue', deliveries: 'DeliveriesQueue' };

const maxPerRun = 10_000;
const hiddenSeconds = 600;

export interface Redriven {
  source: EventSourceName | 'unknown';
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
  const QueueUrl = outputs('DeadLetters');
  const queueUrls = mapValues(queueOutputs, (name) => outputs(name));

  async function handBack(source: Redriven['source'], MessageBody = '') {
    if (source === 'unknown') throw new Error('It came from neither a queue nor the stream of this stack.');
    if (source === 'stream') return replayRecords(clients, outputs('DispatcherFunction'), MessageBody);
    await sqs.send(new SendMessageCommand({ QueueUrl: queueUrls[source], MessageBody }));
  }

  const sources: Redriven['source'][] = wish.only ? [wish.only] : [...keysOf(queueUrls), 'stream', 'unknown'];
  const results = sources.map((source): Redriven => ({ source, redriven: 0, left: [] }));
  const passedOver: Message[] = [];
  for await (const letter of lettersIn(sqs, QueueUrl)) {
    const result = results.find(({ source }) => source === sourceOf(letter, queueUrls));
    if (!result) {
      passedOver.push(letter);
      continue;
    }
    try {
      await handBack(result.source, letter.Body);
      await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle: letter.ReceiptHandle }));
      result.redriven++;
    } catch (error) {
      result.left.push(messageOf(error));
    }
  }
  // Or a redrive of their source, straight after this one, would find nothing.
  for (const { ReceiptHandle } of passedOver) {
    await sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout: 0 }));
  }
  return results.filter(({ source, left }) => source !== 'unknown' || left.length > 0);
}

/** The two queues' messages look alike, but SQS notes which queue it has moved one from. */
function sourceOf({ Attributes, Body = '' }: Message, queueUrls: Record<QueueName, string>): Redriven['source'] {
  const from = Attributes?.DeadLetterQueueSourceArn?.split(':').at(-1);
  const queue = keysOf(queueUrls).find((name) => queueUrls[name].split('/').at(-1) === from);
  return queue ?? (isStreamLetter(Body) ? 'stream' : 'unknown');
}

async function* lettersIn(sqs: SQSClient, QueueUrl: string): AsyncGenerator<Message> {
  const seen = new Set<string | undefined>();
  while (seen.size < maxPerRun) {
    const { Messages = [] } = await sqs.send(
      new ReceiveMessageCommand({
        QueueUrl,
        MaxNumberOfMessages: 10,
        // Only a long poll asks every server of the queue.
        WaitTimeSeconds: 1,
        VisibilityTimeout: hiddenSeconds,
        MessageSystemAttributeNames: ['All'],
      }),
    );
    const fresh = Messages.filter(({ MessageId }) => !seen.has(MessageId));
    if (fresh.length === 0) return;
    for (const { MessageId } of fresh) seen.add(MessageId);
    yield* fresh;
  }
}

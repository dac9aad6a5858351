// What feeds the functions: queues, the table's stream, and the clock.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { DeleteMessageCommand, type Message, ReceiveMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { z } from 'zod';
import { partitions } from '../../../shared/table/layout.ts';
import { second } from '../../../shared/time.ts';
import { type QueueSpec, table } from '../../topology.ts';
import { region } from '../addresses.ts';
import type { Entry, Journal, Write } from '../stores/journal.ts';
import type { Pool } from './pool.ts';

const BatchResponse = z.object({ batchItemFailures: z.array(z.object({ itemIdentifier: z.string() })) });

async function failuresOf(pool: Pool, Records: unknown[]): Promise<string[]> {
  const { batchItemFailures } = BatchResponse.parse(await pool.invoke({ Records }));
  return batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
}

/** Runs a step again and again until the stop. A step that fails is reported, and ends nothing. */
export async function repeat(what: string, pause: number, signal: AbortSignal, step: () => Promise<unknown>) {
  while (!signal.aborted) {
    const hasFailed = await step().then(
      () => false,
      (error: unknown) => {
        if (!signal.aborted) console.error(`${what} failed:`, error);
        return true;
      },
    );
    if (pause > 0 || hasFailed) await sleep(pause || second, undefined, { signal }).catch(() => {});
  }
}

export function pollQueue(client: SQSClient, QueueUrl: string, queue: QueueSpec, pool: Pool, signal: AbortSignal) {
  async function poll() {
    const wish = { QueueUrl, MaxNumberOfMessages: queue.batchSize, WaitTimeSeconds: 20 };
    const command = new ReceiveMessageCommand({ ...wish, MessageSystemAttributeNames: ['All'] });
    const { Messages = [] } = await client.send(command, { abortSignal: signal });
    if (Messages.length === 0) return;
    const failed = await failuresOf(
      pool,
      Messages.map((message) => queueRecord(message, QueueUrl)),
    );
    for (const { MessageId = '', ReceiptHandle } of Messages) {
      if (!failed.includes(MessageId)) await client.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
    }
  }
  for (let poller = 0; poller < queue.concurrency; poller++) void repeat(`The ${queue.consumer}`, 0, signal, poll);
}

const queueRecord = (message: Message, queueUrl: string) => ({
  messageId: message.MessageId,
  receiptHandle: message.ReceiptHandle,
  body: message.Body,
  md5OfBody: message.MD5OfBody,
  attributes: message.Attributes,
  messageAttributes: {},
  eventSource: 'aws:sqs',
  eventSourceARN: queueUrl,
  awsRegion: region,
});

/** Lambda looks at a stream this often. */
const streamPace = second / 4;

const liesIn = (prefixes: readonly string[], { before, after }: Write) =>
  prefixes.some((prefix) => (after ?? before)?.pk?.S?.startsWith(prefix));

/** Delivers the journal in order and at least once. A record that keeps failing is reported and passed over. */
export function pumpStream(journal: Journal, pool: Pool, signal: AbortSignal) {
  const { prefixes, batchSize, retries } = table.stream;
  const isWanted = (write: Write) => liesIn(prefixes, write);
  // New jobs and items come in bursts, and no work waits for their records. They go along with the next that is urgent.
  const isUrgent = (write: Write) =>
    isWanted(write) && (write.before !== undefined || !liesIn([partitions.jobs, partitions.library], write));
  let stuck = { sequence: 0, tries: 0 };

  async function nextBatch() {
    const entries = await journal.next(batchSize, signal);
    if (entries.length === batchSize || entries.some(isUrgent)) return entries;
    await journal.waitFor(isUrgent, streamPace);
    return journal.next(batchSize, signal);
  }

  void repeat('The stream', 0, signal, async () => {
    const entries = await nextBatch();
    const records = entries.filter(isWanted).map(streamRecord);
    const [failed] =
      records.length === 0
        ? []
        : await failuresOf(pool, records).catch(() => records.map(({ dynamodb }) => dynamodb.SequenceNumber));
    if (signal.aborted) return;
    if (!failed) return journal.forgetThrough(entries.at(-1)?.sequence ?? 0);

    const sequence = Number(failed);
    stuck = { sequence, tries: sequence === stuck.sequence ? stuck.tries + 1 : 1 };
    const isHopeless = stuck.tries > retries;
    if (isHopeless) console.error(`Stream record ${sequence} failed ${stuck.tries} times and is passed over`);
    journal.forgetThrough(isHopeless ? sequence : sequence - 1);
    await sleep(isHopeless ? 0 : 50 * 2 ** stuck.tries, undefined, { signal });
  });
}

function streamRecord({ before, after, at, sequence }: Entry) {
  const { pk, sk } = after ?? before ?? {};
  return {
    eventID: randomUUID(),
    eventName: before && after ? 'MODIFY' : after ? 'INSERT' : 'REMOVE',
    eventVersion: '1.1',
    eventSource: 'aws:dynamodb',
    eventSourceARN: 'local',
    awsRegion: region,
    dynamodb: {
      ApproximateCreationDateTime: Math.floor(at / second),
      Keys: { pk, sk },
      OldImage: before,
      NewImage: after,
      SequenceNumber: String(sequence),
      SizeBytes: JSON.stringify([before, after]).length,
      StreamViewType: 'NEW_AND_OLD_IMAGES',
    },
  };
}

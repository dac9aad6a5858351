// What feeds the functions: queues, the table's stream, and the clock.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { partitions } from '../../../shared/table/layout.ts';
import { second } from '../../../shared/time.ts';
import { type QueueSpec, table } from '../../topology.ts';
import { region } from '../addresses.ts';
import type { JsonService } from '../http.ts';
import type { Entry, Journal, Write } from '../stores/journal.ts';
import type { Pool } from './pool.ts';

const BatchResponse = z.object({ batchItemFailures: z.array(z.object({ itemIdentifier: z.string() })) });

const Message = z.object({
  MessageId: z.string(),
  ReceiptHandle: z.string(),
  Body: z.string(),
  MD5OfBody: z.string(),
  Attributes: z.record(z.string(), z.string()),
});
type Message = z.infer<typeof Message>;
const Received = z.object({ Messages: z.array(Message).default([]) });

async function failuresOf(pool: Pool, Records: unknown[]): Promise<string[]> {
  const { batchItemFailures } = BatchResponse.parse(await pool.invoke({ Records }));
  return batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
}

function report(what: string, error: unknown, signal: AbortSignal) {
  if (!signal.aborted) console.error(`${what} failed:`, error);
}

/** Runs a step again and again until the stop. A step that fails is reported, and ends nothing. */
export async function repeat(what: string, pause: number, signal: AbortSignal, step: () => Promise<unknown>) {
  while (!signal.aborted) {
    const hasFailed = await step().then(
      () => false,
      (error: unknown) => {
        report(what, error, signal);
        return true;
      },
    );
    if (pause > 0 || hasFailed) await sleep(pause || second, undefined, { signal }).catch(() => {});
  }
}

/** One poller for all instances: the queue wakes every poller for each message, and the losers would delay the winner. */
export function pollQueue(sqs: JsonService, QueueUrl: string, queue: QueueSpec, pool: Pool, signal: AbortSignal) {
  const what = `The ${queue.consumer}`;
  const deliveries = new Set<Promise<unknown>>();

  async function call(operation: string, input: object): Promise<unknown> {
    const { status, body } = await sqs(operation, Buffer.from(JSON.stringify({ QueueUrl, ...input })));
    if (status !== 200) throw new Error(`${operation} was refused: ${body}`);
    return JSON.parse(String(body));
  }

  async function deliver(messages: Message[]) {
    const records = messages.map((message) => queueRecord(message, QueueUrl));
    const failed = await failuresOf(pool, records);
    for (const { MessageId, ReceiptHandle } of messages) {
      if (!failed.includes(MessageId)) await call('DeleteMessage', { ReceiptHandle });
    }
  }

  void repeat(what, 0, signal, async () => {
    if (deliveries.size >= queue.concurrency) await Promise.race(deliveries);
    const wish = { MaxNumberOfMessages: queue.batchSize, WaitTimeSeconds: 20, MessageSystemAttributeNames: ['All'] };
    const { Messages } = Received.parse(await call('ReceiveMessage', wish));
    if (Messages.length === 0 || signal.aborted) return;
    const delivery = deliver(Messages)
      .catch((error: unknown) => report(what, error, signal))
      .finally(() => deliveries.delete(delivery));
    deliveries.add(delivery);
  });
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

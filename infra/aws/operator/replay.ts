// A dead letter of the stream holds no records, only where they lie. They can be read there for 24 hours.
import {
  type _Record,
  type DynamoDBStreamsClient,
  GetRecordsCommand,
  GetShardIteratorCommand,
  ResourceNotFoundException,
  TrimmedDataAccessException,
} from '@aws-sdk/client-dynamodb-streams';
import type { LambdaClient } from '@aws-sdk/client-lambda';
import { z } from 'zod';
import { second } from '../../../shared/time.ts';
import { invoke } from '../../invoke.ts';
import { table } from '../../topology.ts';

const Batch = z.object({
  streamArn: z.string(),
  shardId: z.string(),
  startSequenceNumber: z.string().regex(/^\d+$/),
  endSequenceNumber: z.string().regex(/^\d+$/),
});
const DeadLetter = z.object({ DDBStreamBatchInfo: Batch });
const BatchResponse = z.object({ batchItemFailures: z.array(z.unknown()) });

/** A shard may answer with empty pages on the way to its records. */
const maxPages = 100;

/** The stream holds every change, where the event source lets only some through. */
const isDispatched = ({ dynamodb }: _Record) =>
  table.stream.prefixes.some((prefix) => dynamodb?.Keys?.pk?.S?.startsWith(prefix));

export const isStreamLetter = (body: string) => body.includes('"DDBStreamBatchInfo"');

export async function replayRecords(
  clients: { streams: DynamoDBStreamsClient; lambda: LambdaClient },
  dispatcher: string,
  deadLetter: string,
) {
  const batch = DeadLetter.parse(JSON.parse(deadLetter)).DDBStreamBatchInfo;
  const records = await readBatch(clients.streams, batch).catch((error: unknown) => {
    const isGone = error instanceof TrimmedDataAccessException || error instanceof ResourceNotFoundException;
    throw isGone ? new Error('Its records have left the stream, which keeps them for 24 hours.') : error;
  });
  // One at a time, since a hundred large rows would not fit an event.
  for (const record of records.filter(isDispatched)) {
    const answer = BatchResponse.parse(await invoke(clients.lambda, dispatcher, { Records: [asLambdaGives(record)] }));
    if (answer.batchItemFailures.length > 0) {
      throw new Error(`The dispatcher still fails on record ${record.dynamodb?.SequenceNumber}; its log says why.`);
    }
  }
}

async function readBatch(streams: DynamoDBStreamsClient, batch: z.infer<typeof Batch>): Promise<_Record[]> {
  const end = BigInt(batch.endSequenceNumber);
  const positionOf = ({ dynamodb }: _Record) => BigInt(dynamodb?.SequenceNumber ?? 0);
  let { ShardIterator } = await streams.send(
    new GetShardIteratorCommand({
      StreamArn: batch.streamArn,
      ShardId: batch.shardId,
      ShardIteratorType: 'AT_SEQUENCE_NUMBER',
      SequenceNumber: batch.startSequenceNumber,
    }),
  );
  const records: _Record[] = [];
  for (let pages = 0; ShardIterator && pages < maxPages; pages++) {
    const { Records = [], NextShardIterator } = await streams.send(new GetRecordsCommand({ ShardIterator }));
    records.push(...Records.filter((record) => positionOf(record) <= end));
    if (Records.some((record) => positionOf(record) >= end)) return records;
    ShardIterator = NextShardIterator;
  }
  throw new Error(`The stream did not give record ${end}.`);
}

/** The SDK has made a date of the time, and bytes of binary attributes. */
function asLambdaGives(value: unknown): unknown {
  if (value instanceof Date) return value.getTime() / second;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map(asLambdaGives);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, asLambdaGives(inner)]));
}

// Makes the table and the queues of the topology, and plays the table's TTL.
import {
  CreateTableCommand,
  DeleteItemCommand,
  type DynamoDBClient,
  paginateScan,
  ResourceInUseException,
  waitUntilTableExists,
} from '@aws-sdk/client-dynamodb';
import { CreateQueueCommand, GetQueueAttributesCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { isNumberKey, type QueueName, queues, table, visibilitySeconds } from '../../topology.ts';

const keySchema = ({ hash, range }: { hash: string; range: string }) => [
  { AttributeName: hash, KeyType: 'HASH' as const },
  { AttributeName: range, KeyType: 'RANGE' as const },
];

export async function createTable(client: DynamoDBClient, TableName: string) {
  const indexes = Object.entries(table.indexes);
  const indexesIn = (scope: string) =>
    indexes
      .filter(([, index]) => index.scope === scope)
      .map(([IndexName, index]) => ({
        IndexName,
        KeySchema: keySchema(index),
        Projection: { ProjectionType: index.holds === 'rows' ? ('ALL' as const) : ('KEYS_ONLY' as const) },
      }));
  const attributes = new Set([table.keys, ...Object.values(table.indexes)].flatMap(({ hash, range }) => [hash, range]));
  const command = new CreateTableCommand({
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: keySchema(table.keys),
    AttributeDefinitions: [...attributes].map((name) => ({
      AttributeName: name,
      AttributeType: isNumberKey(name) ? 'N' : 'S',
    })),
    LocalSecondaryIndexes: indexesIn('local'),
    GlobalSecondaryIndexes: indexesIn('global'),
  });
  await client
    .send(command)
    .catch((error: unknown) => error instanceof ResourceInUseException || Promise.reject(error));
  await waitUntilTableExists({ client, minDelay: 0.01, maxDelay: 0.1, maxWaitTime: 10 }, { TableName });
}

/** Returns the queue's URL. */
export async function createQueue(client: SQSClient, name: QueueName): Promise<string> {
  const deadLetters = await client.send(new CreateQueueCommand({ QueueName: `${name}-dead` }));
  const described = await client.send(
    new GetQueueAttributesCommand({ QueueUrl: deadLetters.QueueUrl, AttributeNames: ['QueueArn'] }),
  );
  const Attributes = {
    VisibilityTimeout: String(visibilitySeconds(queues[name])),
    RedrivePolicy: JSON.stringify({
      deadLetterTargetArn: described.Attributes?.QueueArn,
      maxReceiveCount: queues[name].maxReceives,
    }),
  };
  const { QueueUrl } = await client.send(new CreateQueueCommand({ QueueName: name, Attributes }));
  if (!QueueUrl) throw new Error(`The queue ${name} has no URL`);
  return QueueUrl;
}

/** Deletes the rows whose TTL has passed. As on AWS, the stream tells of it. */
export async function removeExpiredRows(client: DynamoDBClient, TableName: string, now: number) {
  const hasPassed = {
    ExpressionAttributeNames: { '#ttl': table.ttlAttribute },
    ExpressionAttributeValues: { ':now': { N: String(now / 1000) } },
  };
  const scan = { TableName, FilterExpression: '#ttl < :now', ProjectionExpression: 'pk, sk', ...hasPassed };
  for await (const page of paginateScan({ client }, scan)) {
    for (const Key of page.Items ?? []) {
      // A row that was written again in the meantime fails the condition, and stays.
      await client
        .send(new DeleteItemCommand({ TableName, Key, ConditionExpression: '#ttl < :now', ...hasPassed }))
        .catch(() => {});
    }
  }
}

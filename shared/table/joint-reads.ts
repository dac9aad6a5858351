// A call costs far more than a row does, so reads that are asked for together go out as one.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type AttributeValue,
  BatchGetItemCommand,
  type DynamoDBClient,
  GetItemCommand,
} from '@aws-sdk/client-dynamodb';

type Image = Record<string, AttributeValue>;

const maxKeysPerCall = 100;
const maxPause = 500;

/** The table compares keys as UTF-8, in which all halves of a surrogate pair are alike. */
const nameOf = ({ pk, sk }: Image) => JSON.stringify([pk?.S?.toWellFormed(), sk?.S?.toWellFormed()]);

/** Every read is consistent, and is sent after it was asked for. */
export function openJointReads(client: DynamoDBClient, TableName: string) {
  let gathering: { keys: Map<string, Image>; rows: Promise<Map<string, Image>> } | undefined;

  async function readAll(keys: Image[]): Promise<Image[]> {
    if (keys.length === 1) {
      const { Item } = await client.send(new GetItemCommand({ TableName, Key: keys[0], ConsistentRead: true }));
      return Item ? [Item] : [];
    }
    const rows: Image[] = [];
    // DynamoDB reads at least one key of a call or throws, so this ends.
    for (let Keys = keys, pause = 10; ; pause = Math.min(2 * pause, maxPause)) {
      const command = new BatchGetItemCommand({ RequestItems: { [TableName]: { Keys, ConsistentRead: true } } });
      const { Responses, UnprocessedKeys } = await client.send(command);
      rows.push(...(Responses?.[TableName] ?? []));
      Keys = UnprocessedKeys?.[TableName]?.Keys ?? [];
      if (Keys.length === 0) return rows;
      await sleep(Math.random() * pause);
    }
  }

  function gather() {
    const keys = new Map<string, Image>();
    const rows = Promise.resolve().then(async () => {
      if (gathering?.keys === keys) gathering = undefined;
      return new Map((await readAll([...keys.values()])).map((row) => [nameOf(row), row]));
    });
    return { keys, rows };
  }

  return async (key: Image): Promise<Image | undefined> => {
    if (!gathering || gathering.keys.size === maxKeysPerCall) gathering = gather();
    const name = nameOf(key);
    gathering.keys.set(name, key);
    return (await gathering.rows).get(name);
  };
}

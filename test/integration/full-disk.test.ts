import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, expect, it } from 'vitest';
import { openDynamoDb } from '../../infra/local/stores/dynamodb.ts';
import { mountSmallDisk } from '../faults/full-disk.ts';
import { newFolder } from '../support/folders.ts';

const folder = newFolder();
const disk = mountSmallDisk(folder, '60m');
if (!disk) console.warn('Skipping the test of a full disk: mounting a small one needs root on Linux.');
afterAll(() => disk?.unmount());

const TableName = 'rows';
/** A copy is what a kill would leave, and another process opens it, since one process holds one table. */
const keysAfterKill = `
  import { cpSync } from 'node:fs';
  import { openDynamoDb } from '${import.meta.resolve('../../infra/local/stores/dynamodb.ts')}';
  cpSync(process.argv[1], process.argv[2], { recursive: true });
  const { serve } = await openDynamoDb(process.argv[2]);
  const { body } = await serve('Scan', JSON.stringify({ TableName: '${TableName}' }));
  console.log(JSON.stringify(JSON.parse(body).Items.map(({ pk }) => pk.S).sort()));`;

it.runIf(disk)('keeps every row that it has taken before, while and after the disk was full', async () => {
  const { serve, journal } = await openDynamoDb(folder);
  const call = (operation, input) => serve(operation, Buffer.from(JSON.stringify({ TableName, ...input })));
  await call('CreateTable', {
    KeySchema: [{ AttributeName: 'pk', KeyType: 'HASH' }],
    AttributeDefinitions: [{ AttributeName: 'pk', AttributeType: 'S' }],
    BillingMode: 'PAY_PER_REQUEST',
  });
  await expect.poll(async () => (await call('DescribeTable')).body).toContain('"ACTIVE"');

  const taken = new Set();
  async function put(key, bytes = 10_000) {
    const answer = await call('PutItem', { Item: { pk: { S: key }, filler: { S: 'x'.repeat(bytes) } } }).catch(
      () => {},
    );
    if (answer?.status === 200) taken.add(key);
  }
  const deliver = () => journal.forgetThrough(Number.MAX_SAFE_INTEGER);
  // The journal then has room of its own, so that it is the table's write that fails.
  for (let round = 0; round < 12; round++) await put('before', 300_000).then(deliver);

  const filled = disk.fill();
  await put('while');
  await filled;
  for (let round = 0; round < 8; round++) await put(`after ${round}`);
  deliver();

  const args = ['--input-type=module', '--eval', keysAfterKill, folder, newFolder()];
  expect(JSON.parse((await promisify(execFile)(process.execPath, args)).stdout)).toEqual([...taken].sort());
  expect(taken.size).toBe(10);
});

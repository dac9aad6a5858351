import { DeleteObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, it } from 'vitest';
import { bucketName as Bucket } from '../../infra/local/addresses.ts';
import { snapshotKey } from '../../shared/catalog/catalogs.ts';
import { newId } from '../../shared/ids.ts';
import { wakeChore } from '../../shared/jobs/chores.ts';
import { newJob } from '../../shared/jobs/job.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { openTree } from '../../shared/library/tree.ts';
import { cliIn } from '../support/cli.ts';
import { allObjects, allRows, atRest, furnish } from '../support/household.ts';
import { recording } from '../support/media.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({ TAPELOFT_ANALYSIS: 'art' });
const { tapeloft } = cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: stack.admin.token });
const checkUp = async (body) => stack.admin.ended(await stack.admin.post('/api/admin/checkups', body));
const [table, s3] = [stack.table(), stack.s3()];
const [tree, jobs] = [openTree(table), openJobs(table, 86_400_000)];

const user = await stack.newUser();
await furnish(user, site, 'Whole');
const mp3 = (title) => recording('mp3', { seconds: 1, tags: { title } });
await user.import({ 'a/unnamed.mp3': await mp3('1'), 'a/gone.mp3': await mp3('2'), 'a/ghost.mp3': await mp3('3') });
await atRest(stack, user);
const rowAt = async (path) => (await allRows(stack)).find((row) => row.path === path && row.objectKey);

it('finds no flaw in an account with one of everything, and deletes nothing of it', async () => {
  const keys = () => stack.objects(['media', 'art']);
  const before = await keys();
  expect(before.filter((key) => key.startsWith('art/')).length).toBeGreaterThan(1);
  expect(await checkUp({ repair: true, graceHours: 0 })).toMatchObject({
    status: 'completed',
    message: expect.stringMatching(/: 0 flaws/),
  });
  expect(await keys()).toEqual(before);
});

it('reports each kind of flaw, and then mends all that a person is not needed for', async () => {
  const [unnamed, gone, ghost] = await Promise.all(['unnamed', 'gone', 'ghost'].map((name) => rowAt(`a/${name}.mp3`)));
  const jobQueue = { send: ({ ownerId, id }) => stack.sendMessage('jobs', { v: 1, ownerId, id }) };
  await wakeChore({ jobs, jobQueue }, user, { kind: 'catalog' });
  await expect.poll(async () => (await allObjects(stack)).has(snapshotKey(user))).toBe(true);

  await tree.release(user, { path: unnamed.path, itemId: unnamed.id });
  await tree.claim(user, 'b/stale.mp3', newId());
  await s3.send(new DeleteObjectCommand({ Bucket, Key: gone.objectKey }));
  await s3.send(new PutObjectCommand({ Bucket, Key: 'media/orphan.mp3', Body: 'orphan' }));
  await table.remove({ pk: ghost.pk, sk: ghost.sk });
  const family = { id: newId(), round: 1, states: 'r' };
  const waiting = { id: newId(), ownerId: user.id, work: { kind: 'batch' }, status: 'running', family };
  const stalled = await jobs.create(newJob({ ...waiting, dueAt: Date.now() + 3_600_000 }, Date.now()));

  const report = await tapeloft(['doctor', '--check']);
  expect(report.code).toBe(1);
  expect(report.stdout.trim().split('\n').slice(0, -1).sort()).toEqual([
    `user1: ITEM#${ghost.id}: The catalog holds this row, and the table does not.`,
    'user1: a/ghost.mp3: The name belongs to no file.',
    'user1: a/gone.mp3: The file is not in the bucket. Restore it from an export, or delete it.',
    'user1: a/unnamed.mp3: A file of this item is in no folder.',
    'user1: b/stale.mp3: The name belongs to no file.',
    `user1: job ${stalled.id}: It waits for children that have ended.`,
  ]);
  // The orphans are younger than a day, and so were not among those.
  const repair = await checkUp({ repair: true, graceHours: 0 });
  expect(repair).toMatchObject({
    message: expect.stringMatching(/8 flaws, 7 mended/),
    problems: [{ path: 'user1: a/gone.mp3' }],
  });

  expect((await user.files('a')).map(({ name }) => name)).toEqual(['gone.mp3', 'unnamed.mp3']);
  expect((await user.list('/api/tracks')).map(({ id }) => id)).not.toContain(ghost.id);
  expect((await user.job(stalled)).status).toBe('failed');
  expect((await stack.objects()).filter((key) => ['media/orphan.mp3', ghost.objectKey].includes(key))).toEqual([]);
  await user.delete(`/api/items/${gone.id}`);
  expect(await checkUp({})).toMatchObject({ status: 'completed', problems: [] });
});

import { globSync } from 'node:fs';
import { join } from 'node:path';
import { unmarshall } from '@aws-sdk/util-dynamodb';
import { expect, it } from 'vitest';
import { openJournal } from '../../infra/local/stores/journal.ts';
import { newId } from '../../shared/ids.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { recording, soundHash } from '../support/media.ts';
import { descendantsOf, running, stillAlive } from '../support/processes.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({}, { expectedErrors: /The worker failed/ });
const flac = await recording('flac', { seconds: 60, noise: true });
const isConverting = (job) => job.stage === 'converting';
/** A file that is kept as it comes stays at `fetching`. */
const isUnderWay = (job) => job.stage === 'converting' || (job.stage === 'fetching' && job.progress.done > 0);
const hasNoScratch = () => globSync('*/tapeloft-job', { cwd: join(stack.data, 'run') }).length === 0;
const sweepNow = (user, { id }) => stack.sendMessage('jobs', { v: 1, ownerId: user.id, id });

it('completes its jobs, with one item each, after kill -9 in the middle of them', async () => {
  const user = await stack.newUser();
  const files = ['single', 'a', 'b'].map((name) => site.stalled(`/${name}.flac`, flac));
  const single = await user.when(await user.submit(files[0].url, { format: 'mp3' }), isConverting);
  const batch = await user.submit([files[1].url, files[2].url]);
  await until(async () => (await user.children(batch)).every(isUnderWay));
  const processes = descendantsOf(stack.process.pid);

  await stack.stop('SIGKILL');
  await until(() => stillAlive(processes).length === 0);
  for (const { finish } of files) finish();
  await stack.start();

  expect(await user.ended(single)).toMatchObject({ status: 'completed', attempt: 2, itemIds: { length: 1 } });
  expect(await user.ended(batch)).toMatchObject({ status: 'completed', itemIds: { length: 2 } });
  expect((await user.items()).map(({ path }) => path).sort()).toEqual(['a/a.flac', 'b/b.flac', 'single/single.mp3']);
  expect(await stack.objects()).toHaveLength(3);
  expect(await soundHash(await user.fileBytes('single/single.mp3'))).toMatch(/^MD5=/);
  await until(hasNoScratch);
});

it('lets a frozen worker store nothing once another has taken its job', async () => {
  const user = await stack.newUser();
  const objects = await stack.objects();
  const { url, finish } = site.stalled('/frozen.flac', flac);
  const job = await user.when(await user.submit(url, { format: 'mp3' }), isConverting);
  const [{ parent: worker }] = running(stack, /^ffmpeg/);
  process.kill(worker, 'SIGSTOP');
  finish();

  await until(() => sweepNow(user, job).then(async () => (await user.job(job)).status === 'completed'), {
    pause: 1000,
  });
  const done = await user.job(job);
  process.kill(worker, 'SIGCONT');
  await until(hasNoScratch);

  expect(done.attempt).toBe(2);
  expect(await user.job(job)).toEqual(done);
  await expect.poll(() => stack.objects()).toHaveLength(objects.length + 1);
});

it('publishes, without fetching again, what a dead worker had committed', async () => {
  const user = await stack.newUser();
  const url = site.file('/committed.flac', flac);
  const { job } = await user.fetched(url);
  const rows = stack.calls().map(({ body }) => body?.includes(job.id) && JSON.parse(body).Item);
  const committed = rows.findLast((row) => row?.draft?.M.isCommitted.BOOL);
  const { draft } = unmarshall(committed);

  // As if the worker had died between its commit and its item: the row is set back, with a new item to publish.
  const item = { ...draft.item, id: newId(), path: 'Committed.flac' };
  await openJobs(stack.table(), 1e9).change({ ownerId: user.id, id: job.id }, (row, now) => ({
    ...{ ...row, status: 'running', lease: newId(), dueAt: now },
    draft: { item, isCommitted: true },
  }));
  expect((await user.post(`/api/jobs/${job.id}/cancel`)).status).toBe('running');
  await sweepNow(user, job);

  expect(await user.ended(job)).toMatchObject({ status: 'completed', itemIds: [item.id] });
  expect((await user.fileBytes('Committed.flac')).equals(flac)).toBe(true);
  expect(site.requestsFor('/committed.flac')).toHaveLength(1);
});

it('applies and delivers a write that a kill left in the journal alone', async () => {
  const user = await stack.newUser();
  const { item } = await user.fetched(site.file('/journal.flac', flac));
  const objects = await stack.objects();
  const before = stack
    .calls()
    .map(({ body }) => body?.includes(`ITEM#${item.id}`) && JSON.parse(body).Item)
    .findLast(Boolean);
  await stack.stop('SIGKILL');

  const journal = openJournal(join(stack.data, 'table', 'journal.sqlite'));
  const { pk, sk, v, id, updatedAt, changedAs } = before;
  const after = { pk, sk, v, id, updatedAt, changedAs, revision: { N: '2' }, isDeleted: { BOOL: true } };
  await journal.record({ table: 'tapeloft', before, after, at: Date.now() }, async () => {});
  journal.close();
  await stack.start();

  expect(await user.items()).toEqual([]);
  await expect.poll(() => stack.objects()).toHaveLength(objects.length - 1);
});

import { globSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { removeExpiredRows } from '../../infra/local/stores/provision.ts';
import { Job } from '../../shared/jobs/job.ts';
import { recording } from '../support/media.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({ TAPELOFT_NAMING_TEMPLATE: '{genre}/[{year} ]{title}' });
const user = stack.admin;
const mp3 = await recording('mp3', { tags: { title: 'Song', genre: 'Jazz', date: '1959-08-17' } });
const { item } = await user.fetched(site.file('/song.mp3', mp3));
const stream = `/api/tracks/${item.id}/stream`;
const linkOf = async (route = `/api/items/${item.id}/download`) =>
  (await user.request('GET', route)).headers.get('location');

async function restartWith(settings) {
  await stack.stop();
  await stack.start(settings);
}

it('names files by the template', () => {
  expect(item.path).toBe('Jazz/1959 Song.mp3');
});

it('refuses a link once it has expired', async () => {
  await restartWith({ TAPELOFT_LINK_SECONDS: '1' });
  for (const link of [await linkOf(), await linkOf(stream)]) {
    await expect.poll(async () => (await fetch(link)).text()).toContain('Request has expired');
    expect((await fetch(link)).status).toBe(403);
  }
});

it('hands out links and sockets under the public address', async () => {
  await restartWith({ TAPELOFT_BASE_URL: 'https://music.example/loft/' });
  const link = await linkOf();
  expect(link).toMatch(/^https:\/\/music\.example\/loft\/_aws\//);
  expect((await fetch(link.replace('https://music.example/loft', stack.url))).status).toBe(200);
  const playback = await linkOf(stream);
  expect(playback).toMatch(/^https:\/\/music\.example\/loft\/media\//);
  expect((await fetch(playback.replace('https://music.example/loft', stack.url))).status).toBe(200);
  expect((await user.post('/api/socket-tickets')).url).toMatch(/^wss:\/\/music\.example\/loft\/socket\?ticket=/);
});

it('forgets a finished job and its children after the retention time, and keeps their files', async () => {
  await restartWith({ TAPELOFT_JOB_RETENTION_DAYS: String(2 / 86_400) });
  const other = await stack.newUser();
  const batch = await other.submit([site.file('/a.mp3', mp3), site.file('/b.mp3', mp3)]);
  const children = await other.children(batch);
  await expect.poll(async () => (await other.request('GET', `/api/jobs/${batch.id}`)).status).toBe(404);
  expect(await other.list('/api/jobs')).toEqual([]);

  await removeExpiredRows(stack.dynamodb(), 'tapeloft', Date.now() + 2000);
  const rowOf = ({ id }) => stack.table().get(Job, { pk: `JOBS#${other.id}`, sk: id });
  await expect.poll(() => Promise.all([batch, ...children].map(rowOf))).toEqual([undefined, undefined, undefined]);
  const items = await other.items();
  expect(await Promise.all(items.map(({ path }) => other.fileBytes(path)))).toEqual([mp3, mp3]);
});

it('applies the lifecycle rule to old ZIPs, and to nothing else', async () => {
  await restartWith({});
  await user.ended(await user.post('/api/archives', { paths: ['Jazz'] }));
  const objects = await stack.objects();
  const longAgo = new Date(Date.now() - 8 * 86_400_000);
  for (const path of globSync(join(stack.data, 'objects', '*', '*', '*'))) utimesSync(path, longAgo, longAgo);

  await restartWith({});
  expect(objects.some((key) => key.startsWith('archives/'))).toBe(true);
  await expect.poll(() => stack.objects()).toEqual(objects.filter((key) => key.startsWith('media/')));
});

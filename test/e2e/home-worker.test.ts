// Both workers are on loopback, so the site tells them apart by a cookie that only the one at home has.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { cliIn } from '../support/cli.ts';
import { clientFor } from '../support/client.ts';
import { newFolder } from '../support/folders.ts';
import { inspect, recording, soundHash } from '../support/media.ts';
import { subscribed } from '../support/podcast.ts';
import { sendFile, startFile } from '../support/site.ts';
import { cliPath } from '../support/stack.ts';
import { until } from '../support/until.ts';
import { channelOn, ytDlpForVideoSite } from '../support/video-site.ts';
import { startWorld } from '../support/world.ts';

const { environment } = ytDlpForVideoSite();
const { stack, site } = await startWorld(environment);
const user = await stack.newUser();
const { token } = await user.post('/api/tokens', { name: 'Home', scopes: ['worker'] });
const bytes = await recording('flac', { seconds: 3, noise: true, tags: { title: 'From home' } });

const folder = newFolder();
writeFileSync(join(folder, 'cookies.txt'), '127.0.0.1\tFALSE\t/\tFALSE\t0\tplace\thome\n');
const isHome = ({ headers }) => headers.cookie === 'place=home';
const onlyAtHome = (path, serve = (request, response) => sendFile(request, response, bytes)) =>
  site.on(path, (request, response) => (isHome(request) ? serve(request, response) : response.writeHead(403).end()));

let worker;
function startWorker() {
  const env = {
    ...environment,
    XDG_CACHE_HOME: folder,
    XDG_CONFIG_HOME: folder,
    TAPELOFT_TOKEN: token,
    TAPELOFT_ALLOW_HOSTS: site.host,
  };
  const args = ['worker', '--url', stack.url, '--name', 'attic', '--cookies', 'cookies.txt', '--poll-seconds', '1'];
  worker = spawn(process.execPath, [cliPath, ...args], { cwd: folder, env, stdio: ['ignore', 'ignore', 'inherit'] });
}
const stopWorker = (signal) => worker.kill(signal) && once(worker, 'exit');
afterAll(() => void worker?.kill('SIGKILL'));

it('fails a refused link at once while the user has no worker', async () => {
  expect(await user.add(onlyAtHome('/first.flac'))).toMatchObject({ status: 'failed', reason: 'blocked' });
});

it('completes a refused link by itself, converted, and leaves no upload behind', async () => {
  startWorker();
  await expect.poll(() => user.list('/api/workers')).toMatchObject([{ name: 'attic', online: true }]);
  const { job, bytes: stored } = await user.fetched(onlyAtHome('/second.flac'), { format: 'mp3' });
  expect(await inspect(stored)).toMatchObject({ audio: { codec_name: 'mp3' }, tags: { title: 'From home' } });
  expect(job).toMatchObject({
    attempt: 1,
    output: expect.arrayContaining([expect.stringContaining('refuses the server')]),
  });
  expect(site.requestsFor('/second.flac').map(isHome)).toEqual([false, true]);
  await expect.poll(() => stack.objects(['uploads'])).toEqual([]);
});

it('passes on what the site says at home, and is not sent into the network there', async () => {
  const gone = onlyAtHome('/gone.flac', (_, response) => response.writeHead(404).end());
  const inward = onlyAtHome('/inward.flac', (_, response) => response.writeHead(302, { location: stack.url }).end());
  const jobs = await Promise.all([gone, inward].map((url) => user.add(url)));
  expect(jobs).toMatchObject(
    ['not_found', 'forbidden_host'].map((reason) => ({
      status: 'failed',
      reason,
      message: expect.stringContaining('At home'),
    })),
  );
});

it('loses nothing when it is killed in mid-download, and the job says what it waits for', async () => {
  const url = onlyAtHome('/slow.flac', (request, response) => {
    startFile(request, response, bytes);
    response.write(bytes.subarray(0, 50_000));
  });
  const job = await user.submit(url);
  await user.when(job, ({ worker, progress }) => worker === 'home/attic' && progress.done > 0);
  await stopWorker('SIGKILL');

  onlyAtHome('/slow.flac');
  const waiting = await user.submit(onlyAtHome('/waiting.flac'));
  expect((await user.when(waiting, ({ reason }) => reason === 'home')).message).toContain(
    'Waiting for your worker at home',
  );
  expect((await user.get('/api/workers')).waiting).toBe(2);

  const thief = clientFor(stack, token);
  const guess = await thief.request('POST', `/api/errands/${job.id}/answer`, { lease: job.id });
  expect(guess.body.code).toBe('lease_lost');

  startWorker();
  for (const { itemIds } of await Promise.all([job, waiting].map(user.ended)))
    expect(await soundHash(await user.bytesAt(`/api/items/${itemIds[0]}/download`))).toBe(await soundHash(bytes));
  expect(await stack.objects()).toHaveLength(3);
});

it("lists and downloads a pinned site's channel without a visit from the server", async () => {
  const cli = cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: user.token });
  expect((await cli.json('workers', 'pin', site.urlOf('/any/page'))).sites).toEqual([site.host]);
  const channel = channelOn(site);
  channel.add('Made at home', 1);
  const seen = site.requests.length;
  expect(await (await subscribed(user, { url: channel.url })).titles()).toEqual(['Made at home']);
  expect(site.requests.slice(seen).filter((request) => !isHome(request))).toEqual([]);
});

it('stops once it has been deleted', async () => {
  const exited = once(worker, 'exit');
  await user.delete(`/api/workers/${(await user.list('/api/workers'))[0].id}`);
  expect((await exited)[0]).toBe(1);
  await until(async () => (await user.list('/api/workers')).length === 0);
});

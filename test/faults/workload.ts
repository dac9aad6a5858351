// What users do while the faults strike. As an app does, they ask again after a 5xx or a broken connection.

import { DeleteObjectCommand } from '@aws-sdk/client-s3';
import { hasEnded } from '../../events/job.ts';
import { bucketName } from '../../infra/local/addresses.ts';
import { snapshotKey } from '../../shared/catalog/catalogs.ts';
import { wakeChore } from '../../shared/jobs/chores.ts';
import { submit as submitJob } from '../../shared/jobs/submit.ts';
import { contentOf } from '../support/client.ts';
import { picture, recording } from '../support/media.ts';
import { podcastOn, shortMp3 } from '../support/podcast.ts';
import { until } from '../support/until.ts';

const [cover, flac, longMp3] = await Promise.all([
  picture('64x64'),
  recording('flac', { seconds: 1 }),
  recording('mp3', { seconds: 450, args: ['-ar', '8000', '-b:a', '8k', '-ac', '1'] }),
]);
/** With this setting the long recording goes to a task, and no other. */
export const taskSetting = { TAPELOFT_TASK_AFTER_SECONDS: '2' };

const titled = (title) => Buffer.concat([shortMp3, Buffer.from(`TAG${title}`.padEnd(128, '\0'))]);

/** Returns the first answer that is not a passing failure. */
const insist = (user, ...request) =>
  until(
    async () => {
      const answer = await user.request(...request).catch(() => undefined);
      return answer && answer.status < 500 && answer.status !== 429 && answer;
    },
    { timeout: 180_000 },
  );

async function answerOf(user, ...request) {
  const { status, body } = await insist(user, ...request);
  if (status >= 300) throw new Error(`${request[0]} ${request[1]} answered ${status}: ${JSON.stringify(body)}`);
  return body;
}

export function openWorkload({ stack, site, chance, stores }) {
  /** All that users have been told, to be held against what is there at the end. */
  const told = { jobs: new Map(), deletedItems: new Set(), feeds: new Map() };
  let serial = 0;
  const newName = () => `n${++serial}`;

  async function follow(user, job) {
    told.jobs.set(job.id, user);
    const read = () => answerOf(user, 'GET', `/api/jobs/${job.id}`);
    return until(() => read().then((now) => hasEnded(now) && now), { timeout: 600_000 });
  }
  const submit = (user, urls, options) =>
    answerOf(user, 'POST', '/api/jobs', { urls, options }, { 'idempotency-key': newName() });
  const linkTo = (bytes, extension = 'mp3') => site.file(`/${newName()}.${extension}`, bytes);

  async function upload(user, buffers) {
    const files = buffers.map(contentOf);
    const offered = await answerOf(user, 'POST', '/api/uploads', { files });
    for (const [index, { parts }] of offered.files.entries()) {
      const put = ({ url }) => fetch(url, { method: 'PUT', body: buffers[index] }).then(({ ok }) => ok);
      for (const part of parts) await until(() => put(part).catch(() => false), { timeout: 180_000 });
    }
    return files;
  }

  async function importFolder(user) {
    const path = newName();
    const files = {
      'a.mp3': titled(newName()),
      'b.mp3': titled(newName()),
      'cover.png': Buffer.concat([cover, Buffer.from(path)]),
    };
    const contents = await upload(user, Object.values(files));
    const manifest = Object.keys(files).map((name, index) => ({ path: `${path}/${name}`, ...contents[index] }));
    const { itemIds } = await follow(user, await answerOf(user, 'POST', '/api/imports', { files: manifest }));
    return { path, itemIds };
  }

  const acts = {
    link: async (user) => follow(user, await submit(user, [linkTo(titled(newName()))])),
    conversion: async (user) => follow(user, await submit(user, [linkTo(flac, 'flac')], { format: 'mp3' })),
    longLink: async (user) => follow(user, await submit(user, [linkTo(longMp3)])),
    batch: async (user) => follow(user, await submit(user, [linkTo(titled(newName())), linkTo(titled(newName()))])),

    async cancel(user) {
      const job = await submit(user, [linkTo(titled(newName())), linkTo(titled(newName()))]);
      await insist(user, 'POST', `/api/jobs/${job.id}/cancel`);
      await follow(user, job);
    },

    import: importFolder,

    /** The API leaves only a folder of hundreds to a job, so here that job is made directly. */
    async deleteFolder(user) {
      const { path, itemIds } = await importFolder(user);
      const removal = { work: { kind: 'remove', path }, idempotencyKey: newName() };
      if (chance.below(2)) await insist(user, 'DELETE', `/api/files?path=${path}`);
      else
        await follow(
          user,
          await until(() => submitJob(stores, user, removal).catch(() => undefined), { timeout: 180_000 }),
        );
      for (const id of itemIds) told.deletedItems.add(id);
    },

    async refresh(user) {
      const { podcast, id } = told.feeds.get(user);
      podcast.add(newName(), 100 - serial / 100);
      await follow(user, await answerOf(user, 'POST', `/api/subscriptions/${id}/refresh`));
    },

    async delete(user) {
      const { items } = await answerOf(user, 'GET', '/api/tracks?sort=newest&limit=20');
      const track = chance.pick(items);
      if (!track) return;
      await insist(user, 'DELETE', `/api/items/${track.id}`);
      told.deletedItems.add(track.id);
    },

    /** Also from nothing, as after a lost copy. */
    async rebuildCatalog(user) {
      const lose = new DeleteObjectCommand({ Bucket: bucketName, Key: snapshotKey(user) });
      if (chance.below(2)) await stores.s3.send(lose).catch(() => {});
      await wakeChore(stores, user, { kind: 'catalog' }).catch(() => {});
    },
  };

  async function newUser() {
    const user = await stack.newUser();
    const podcast = podcastOn(site);
    podcast.add(newName(), 100);
    const subscription = await user.post('/api/subscriptions', { url: podcast.url, keepLast: 3 });
    told.feeds.set(user, { ...subscription, podcast });
    await follow(user, { id: subscription.jobId });
    return user;
  }

  return { told, newUser, acts };
}

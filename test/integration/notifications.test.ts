import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { afterAll, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { Notification } from '../../events/notification.ts';
import { newId } from '../../shared/ids.ts';
import { recording } from '../support/media.ts';
import { startSite } from '../support/site.ts';
import { adminPassword } from '../support/stack.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld();
const unlisted = await startSite();
afterAll(unlisted.close);
const mp3 = await recording('mp3');
const good = () => site.file(`/${newId()}.mp3`, mp3);

describe('a WebSocket', () => {
  async function listen(user) {
    const socket = new WebSocket((await user.post('/api/socket-tickets')).url);
    const heard = [];
    socket.on('message', (data) => heard.push(Notification.parse(JSON.parse(data))));
    await once(socket, 'open');
    const endOf = ({ id }) => until(() => heard.find(({ type, data }) => data.id === id && type === 'job.completed'));
    return { socket, heard, endOf };
  }

  it("hears its owner's jobs from start to end, and nobody else's", async () => {
    const [user, other] = [await stack.newUser(), await stack.newUser()];
    const [mine, theirs] = [await listen(user), await listen(other)];
    mine.socket.send('ping');
    const job = await user.add(good());
    expect((await mine.endOf(job)).data).toMatchObject({ itemIds: job.itemIds, revision: job.revision });
    expect(mine.heard.map(({ type }) => type).join()).toMatch(/^job.queued,job.running,(job.progress,)+job.completed$/);

    const own = await other.add(good());
    await theirs.endOf(own);
    expect(theirs.heard.filter(({ data }) => data.id !== own.id)).toEqual([]);
  });

  it("hears a parent's progress", async () => {
    const user = await stack.newUser();
    const { heard, endOf } = await listen(user);
    const parent = await user.submit([good(), good()]);
    await endOf(parent);
    const done = heard.filter(({ data }) => data.id === parent.id).map(({ data }) => data.progress.done);
    expect([done[0], done.at(-1)]).toEqual([0, 2]);
    expect(heard.filter(({ type, data }) => data.parentId === parent.id && type === 'job.queued')).toHaveLength(2);
  });

  it('needs a ticket that has not been used', async () => {
    const { url } = await stack.admin.post('/api/socket-tickets');
    await once(new WebSocket(url), 'open');
    for (const refused of [url, url.replace(/\?.*/, ''), url.replace(/=.*/, `=${stack.admin.token}`)]) {
      await expect(once(new WebSocket(refused), 'open')).rejects.toThrow('401');
    }
  });

  it('hears nothing more once its token is revoked, and a closed one holds nobody up', async () => {
    const user = await stack.newUser();
    const leaving = await stack.signIn(user.username, adminPassword);
    const [stays, revoked, closed] = [await listen(user), await listen(leaving), await listen(user)];
    const spare = await leaving.post('/api/socket-tickets');
    closed.socket.close();
    await leaving.post('/api/auth/logout');

    await stays.endOf(await user.submit(good()));
    expect(revoked.heard).toEqual([]);
    await expect(once(new WebSocket(spare.url), 'open')).rejects.toThrow('401');
  });
});

describe('a webhook', () => {
  /** A receiver that answers with each of `statuses` in turn, and then with 204. */
  async function hook(user, { statuses = [], ...wish } = {}) {
    const posts = [];
    const url = site.on(`/hook/${newId()}`, async (request, response) => {
      posts.push({ headers: request.headers, body: await text(request) });
      response.writeHead(statuses.shift() ?? 204, { location: unlisted.urlOf('/') }).end();
    });
    const webhook = await user.post('/api/webhooks', { url, ...wish });
    const settled = (count) =>
      until(async () => {
        const deliveries = await user.list(`/api/webhooks/${webhook.id}/deliveries`);
        return deliveries.length === count && deliveries.every(({ status }) => status !== 'pending') && deliveries;
      });
    return { ...webhook, posts, settled };
  }

  it("passes the reference library's check, with its secret alone", async () => {
    const user = await stack.newUser();
    const { secret, posts, settled } = await hook(user);
    const job = await user.add(good());
    await settled(1);

    const [{ body, headers }] = posts;
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({
      v: 1,
      type: 'job.completed',
      data: { id: job.id, itemIds: job.itemIds },
    });
    expect(() => new Webhook(secret).verify(body.replace('completed', 'failed'), headers)).toThrow();
    expect(JSON.stringify(await user.list('/api/webhooks'))).not.toContain('whsec');
  });

  it('is tried again under the same id, and follows no redirect', async () => {
    const user = await stack.newUser();
    const { posts, settled } = await hook(user, { statuses: [307] });
    await user.add(site.urlOf('/gone.mp3'));

    expect(await settled(1)).toMatchObject([{ type: 'job.failed', status: 'delivered', attempt: 2 }]);
    expect(posts.map(({ headers }) => headers['webhook-id'])).toEqual(Array(2).fill(posts[0].headers['webhook-id']));
    expect(unlisted.requests).toEqual([]);
  });

  it('is given up when the receiver says that it is gone', async () => {
    const user = await stack.newUser();
    const { settled } = await hook(user, { statuses: [410] });
    await user.add(good());
    expect(await settled(1)).toMatchObject([{ status: 'failed', attempt: 1, lastError: 'The receiver answered 410' }]);
  });

  it('gets the events that it asked for, and children only on request', async () => {
    const user = await stack.newUser();
    const ends = await hook(user);
    const starts = await hook(user, { events: ['job.running'], includeChildren: true });
    const deleted = await hook(user);
    await user.delete(`/api/webhooks/${deleted.id}`);
    await user.add([good(), site.urlOf('/gone.mp3')]);

    expect(await ends.settled(1)).toMatchObject([{ type: 'job.partial' }]);
    expect((await starts.settled(3)).map(({ type }) => type)).toEqual(Array(3).fill('job.running'));
    expect(deleted.posts).toEqual([]);
  });

  it('is not posted to a private address', async () => {
    const user = await stack.newUser();
    const { id } = await user.post('/api/webhooks', { url: unlisted.urlOf('/hook') });
    await user.add(good());
    await expect
      .poll(async () => (await user.list(`/api/webhooks/${id}/deliveries`))[0]?.lastError)
      .toContain('private address');
    expect(unlisted.requests).toEqual([]);
  });
});

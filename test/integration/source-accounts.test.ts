import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { certificateFor } from '../support/certificate.ts';
import { podcastOn, subscribed } from '../support/podcast.ts';
import { startHttpProxy, startSocksProxy } from '../support/proxies.ts';
import { startSite } from '../support/site.ts';
import { channelOn, ytDlpForVideoSite } from '../support/video-site.ts';
import { startWorld } from '../support/world.ts';

const [http, socks, unlisted] = [await startHttpProxy(), await startSocksProxy(), await startHttpProxy()];
const certificate = await certificateFor('127.0.0.1');
const secure = await startSite((handler) => createServer(certificate, handler), 'https');
const closed = await startSite();
afterAll(() => [secure, closed].map((each) => each.close()));
const { stack, site } = await startWorld({
  ...ytDlpForVideoSite().environment,
  TAPELOFT_ALLOW_HOSTS: [http.host, socks.host, secure.host].join(),
  TAPELOFT_JOB_ATTEMPTS: '1',
  NODE_EXTRA_CA_CERTS: certificate.path,
});
const user = stack.admin;

const jar = (value) =>
  btoa(`# Netscape HTTP Cookie File\r\n#HttpOnly_127.0.0.1\tFALSE\t/\tFALSE\t0\tsession\t${value}\r\n`);
const addAccount = (fields) => user.post('/api/source-accounts', { name: 'Mine', ...fields });
const verify = async ({ id }, url) => user.ended(await user.post(`/api/source-accounts/${id}/verify`, { url }));

function membersOnly(channel) {
  const video = channel.add('Members', 1);
  video.answer = ({ headers }) => (/session=member/.test(headers.cookie) ? video.info : { error: 'Join this channel' });
  return video;
}

describe.concurrent('an account', () => {
  it('opens what needs its cookies, which are stored sealed and never given out', async () => {
    const account = await addAccount({ cookies: jar('member-0a1b2c3d'), proxy: http.url, format: 'opus' });
    expect(account).toMatchObject({ enabled: true, cookies: { count: 1, sites: ['127.0.0.1'] }, proxy: http.host });
    const channel = channelOn(site);
    const video = membersOnly(channel);
    const feed = await subscribed(user, { url: channel.url, accountId: account.id });
    expect((await feed.entries())[0].link.url).toMatch(/\.opus$/);
    expect(http.passed).toEqual(expect.arrayContaining([channel.url, video.url, video.info.formats[0].url]));
    expect((await user.add(video.url)).reason).toBe('restricted');
    expect((await user.add(video.url, { accountId: account.id })).status).toBe('completed');

    const files = readdirSync(join(stack.data, 'table'), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const stored = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));
    const seen = JSON.stringify([
      stored,
      stack.log,
      await user.list('/api/source-accounts'),
      await user.children(feed.firstJob),
    ]);
    expect(seen).toContain('SOURCE_ACCOUNTS#');
    for (const secret of ['0a1b2c3d', 'p%40ss']) expect(seen).not.toContain(secret);

    expect((await user.request('DELETE', `/api/source-accounts/${account.id}`)).body.code).toBe('account_in_use');
    await user.patch(`/api/source-accounts/${account.id}`, { enabled: false });
    expect((await feed.refresh()).message).toContain('switched off');
  });

  it('is verified against the site, which a public link cannot do', async () => {
    const channel = channelOn(site);
    const [closedVideo, openVideo] = [membersOnly(channel), channel.add('Public', 1)];
    const [good, stale] = [await addAccount({ cookies: jar('member') }), await addAccount({ cookies: jar('lapsed') })];
    expect((await verify(good, closedVideo.url)).message).toContain('and not without them');
    expect(await verify(stale, closedVideo.url)).toMatchObject({ status: 'failed', reason: 'restricted' });
    expect((await user.list('/api/source-accounts')).find(({ id }) => id === stale.id).verified.works).toBe(false);
    expect((await verify(stale, openVideo.url)).message).toContain('also without the cookies');
  });

  it('keeps the cookies that the site renews', async () => {
    const account = await addAccount({ cookies: jar('first') });
    const url = site.on('/channel/renewing', (_, response) =>
      response
        .writeHead(200, { 'set-cookie': 'session=second; Path=/' })
        .end(JSON.stringify({ _type: 'playlist', id: 'x', entries: [] })),
    );
    await (await subscribed(user, { url, accountId: account.id })).refresh();
    const sent = site.requestsFor('/channel/renewing').map(({ headers }) => headers.cookie);
    expect([sent[0], sent.at(-1)]).toEqual(['session=first', 'session=second']);
  });

  it.each([
    ['an HTTP', http, secure.host],
    ['a SOCKS', socks, Number(secure.host.split(':')[1])],
  ])('reaches a site with TLS through %s proxy', async (_, proxy, trace) => {
    const { id } = await addAccount({ proxy: proxy.url });
    expect(await (await subscribed(user, { url: podcastOn(secure, { A: 1 }).url, accountId: id })).titles()).toEqual([
      'A',
    ]);
    expect(proxy.passed.filter((passed) => passed === trace)).toHaveLength(2);
  });

  it('gets past the guard neither with its proxy nor through it, and says when its proxy refuses', async () => {
    const { url } = podcastOn(site);
    expect((await verify(await addAccount({ proxy: unlisted.url }), url)).reason).toBe('forbidden_host');
    expect((await verify(await addAccount({ proxy: http.url }), podcastOn(closed).url)).reason).toBe('forbidden_host');
    expect([unlisted.passed, closed.requests]).toEqual([[], []]);
    for (const link of [url, podcastOn(secure).url]) {
      expect((await verify(await addAccount({ proxy: `http://${http.host}` }), link)).message).toContain(
        'proxy answered 407',
      );
    }
  });

  it.each([
    [{ cookies: btoa('[{"name":"session"}]') }, 'Netscape'],
    [{ cookies: btoa('example.com\tFALSE\t/\tFALSE\t1\tsession\tx') }, 'expired'],
    [{ cookies: btoa('# Nothing\n') }, 'none'],
    [{ proxy: 'ftp://example.com' }, 'socks5'],
  ])('is refused with %j', async (fields, words) => {
    expect((await user.request('POST', '/api/source-accounts', { name: 'Bad', ...fields })).body.detail).toContain(
      words,
    );
  });

  it('cannot be used by another user', async () => {
    const [{ id: accountId }, stranger] = [await addAccount({ proxy: http.url }), await stack.newUser()];
    expect((await stranger.request('POST', '/api/subscriptions', { accountId })).status).toBe(404);
    expect((await stranger.add(site.urlOf('/private.mp3'), { accountId })).status).toBe('failed');
    expect(site.requestsFor('/private.mp3')).toEqual([]);
  });
});

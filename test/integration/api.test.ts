import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { DynamoDBClient, ListTablesCommand } from '@aws-sdk/client-dynamodb';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { routes } from '../../functions/api/routes.ts';
import { clientFor } from '../support/client.ts';
import { recording } from '../support/media.ts';
import { podcastOn, subscribed } from '../support/podcast.ts';
import { adminPassword } from '../support/stack.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld();
const nobody = clientFor(stack);
const url = site.file('/song.mp3', await recording('mp3'));
const login = (username, password) => nobody.request('POST', '/api/auth/login', { username, password });
const table = Object.entries(routes).map(([key, route]) => [...key.split(' '), route]);

describe('signing in', () => {
  it('takes the name in any case', async () => {
    expect((await login('ADMIN', adminPassword)).body).toEqual({
      token: expect.stringMatching(/^tl_/),
      user: { id: stack.admin.id, username: 'admin', role: 'admin', createdAt: expect.any(String) },
    });
  });

  it('answers a wrong password, an empty one and an unknown name alike', async () => {
    const answers = [await login('admin', 'wrong'), await login('admin', ''), await login('nobody', adminPassword)];
    expect(answers.map(({ status }) => status)).toEqual([401, 401, 401]);
    expect(new Set(answers.map(({ body }) => JSON.stringify(body))).size).toBe(1);
  });

  it('gives tokens that can be revoked one by one', async () => {
    const first = await stack.newUser();
    const second = await stack.signIn(first.username, adminPassword);
    const other = (await first.list('/api/tokens')).find(({ current }) => !current);
    expect((await stack.admin.request('DELETE', `/api/tokens/${other.id}`)).status).toBe(404);

    await first.delete(`/api/tokens/${other.id}`);
    expect((await second.request('GET', '/api/me')).status).toBe(401);
    await first.post('/api/auth/logout');
    expect((await first.request('GET', '/api/me')).status).toBe(401);
  });

  it('refuses a name that is taken', async () => {
    const answer = await stack.admin.request('POST', '/api/admin/users', {
      username: 'Admin',
      password: 'something else',
    });
    expect(answer).toMatchObject({ status: 409, body: { code: 'username_taken' } });
    expect((await login('admin', adminPassword)).status).toBe(200);
  });

  it('leaves no password, token or webhook secret on the disk or in the log', async () => {
    const { secret } = await stack.admin.post('/api/webhooks', { url, events: ['job.partial'] });
    const files = readdirSync(join(stack.data, 'table'), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const stored =
      files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1')).join() + stack.log;
    expect(stored).toContain('scrypt');
    for (const hidden of [adminPassword, stack.admin.token.slice(-64), secret.slice(6)]) {
      expect(stored).not.toContain(hidden);
    }
  });
});

describe('every route', () => {
  it('is in the OpenAPI document, whose schemas the answers fit', async () => {
    const { paths } = await nobody.get('/api/openapi.json');
    expect(
      Object.entries(paths)
        .flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`))
        .sort(),
    ).toEqual(Object.keys(routes).sort());

    await stack.admin.fetched(url);
    await subscribed(stack.admin, { url: podcastOn(site, { One: 1 }).url });
    for (const path of [
      '/api/jobs',
      '/api/items',
      '/api/files',
      '/api/me',
      '/api/tokens',
      '/api/webhooks',
      '/api/health',
      '/api/tracks',
      '/api/albums',
      '/api/artists',
      '/api/wrapped',
      '/api/subscriptions',
      '/api/episodes',
      '/api/me/usage',
      '/api/me/export',
      '/api/libraries',
      '/api/admin/users',
      '/api/admin/settings',
      '/api/admin/statistics',
      '/api/admin/status',
      '/api/admin/audit',
    ]) {
      const schema = z.fromJSONSchema(paths[path].get.responses[200].content['application/json'].schema);
      expect(schema.safeParse(await stack.admin.get(path)).error, path).toBeUndefined();
      expect(schema.safeParse({}).success, path).toBe(false);
    }
  });
});

describe('a bad request', () => {
  it.each([
    [{}, 'urls'],
    [{ urls: [] }, 'urls'],
    [{ urls: url }, 'urls'],
    [{ urls: Array(501).fill(url) }, 'urls'],
    [{ urls: [url, 'not a url'] }, 'urls[1]'],
    [{ urls: ['file:///etc/passwd'] }, 'urls[0]'],
    [{ urls: ['--exec=true'] }, 'urls[0]'],
    [{ urls: ['http://'] }, 'urls[0]'],
    [{ urls: [`${url}?${'x'.repeat(5000)}`] }, 'urls[0]'],
    [{ urls: [url], options: { format: 'wma' } }, 'options.format'],
    [{ urls: [url], options: { bitrate: '128 -af x' } }, 'options.bitrate'],
    [{ urls: [url], options: { bitrate: 128_000 } }, 'options.bitrate'],
    [{ urls: [url], options: { coverSize: 1e6 } }, 'options.coverSize'],
    [{ urls: [url], options: { maxEntries: 0 } }, 'options.maxEntries'],
    [{ urls: [url], options: { subtitles: ['../x'] } }, 'options.subtitles[0]'],
    [{ urls: [url], options: { formt: 'mp3' } }, 'options.formt'],
    ['{"urls": [', 'body'],
    ['null', 'body'],
    ['['.repeat(100_000), 'body'],
  ])('%#: is a 400 that names the field', async (body, field) => {
    const answer = await stack.admin.request('POST', '/api/jobs', body);
    expect(answer.headers.get('content-type')).toBe('application/problem+json');
    expect(answer.body).toMatchObject({
      status: 400,
      code: 'invalid_request',
      field,
      detail: expect.stringContaining(field),
    });
  });

  it.each([
    ['/api/jobs?limit=501', 400],
    ['/api/jobs?limit=x', 400],
    ['/api/jobs?status=done', 400],
    ['/api/jobs?cursor=nonsense', 400],
    [`/api/files?cursor=${Buffer.from('TOP#').toString('base64url')}`, 400],
    [`/api/files?path=${'a/'.repeat(490)}`, 400],
    ['/api/jobs/not-an-id', 404],
    ['/api/jobs/%ff%2f..', 404],
    ['/api/nothing', 404],
    ['/nothing', 404],
    ['/api/archives', 405],
    [`/api/jobs?${'x'.repeat(11_000)}`, 431],
  ])('%#: gets its own status', async (path, status) => {
    expect((await stack.admin.request('GET', path)).body).toMatchObject({
      status,
      code: expect.any(String),
      detail: expect.any(String),
    });
  });

  it.each([3e6, 7e6])('of %d bytes is too large', async (size) => {
    expect((await stack.admin.request('POST', '/api/jobs', ' '.repeat(size))).status).toBe(413);
  });

  it('is not one for a byte-order mark or spaces around a link', async () => {
    expect((await stack.admin.post('/api/jobs', `\ufeff${JSON.stringify({ urls: [` ${url}\r\n`] })}`)).url).toBe(url);
  });
});

it('answers a client that offers to upgrade to HTTP/2', async () => {
  const [response] = await once(
    get(`${stack.url}/api/health`, { headers: { connection: 'Upgrade', upgrade: 'h2c' } }),
    'response',
  );
  expect(response.resume().statusCode).toBe(200);
});

describe('the stores', () => {
  it('let nothing in that is not signed with the key of this installation', async () => {
    expect((await stack.dynamodb().send(new ListTablesCommand({}))).TableNames).toEqual(['tapeloft']);
    for (const credentials of [
      { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' },
      { accessKeyId: 'api', secretAccessKey: 'guess' },
    ]) {
      const guessed = new DynamoDBClient({ ...stack.sdkConfig(), credentials }).send(new ListTablesCommand({}));
      await expect(guessed).rejects.toMatchObject({ $metadata: { httpStatusCode: 403 } });
    }
    for (const method of ['GET', 'POST', 'OPTIONS']) {
      expect((await nobody.request(method, '/_aws/tapeloft')).status).toBe(403);
    }
  });

  it('are closed to other users of the machine', () => {
    for (const name of ['', 'installation.json', 'parameters.json', 'table', 'objects']) {
      expect(statSync(join(stack.data, name)).mode & 0o077, name).toBe(0);
    }
  });
});

describe("a browser's session", () => {
  const fromApp = { 'x-tapeloft-app': 'web' };
  const account = { username: stack.admin.username, password: adminPassword };
  const signIn = (headers) => nobody.request('POST', '/api/auth/session', account, headers);
  const cookieIn = ({ headers }) => headers.get('set-cookie');

  it('is a cookie that no script can read and no other site can send', async () => {
    const answer = await signIn(fromApp);
    expect(cookieIn(answer)).toMatch(/^tapeloft_session=tl_\w+; Path=\/; HttpOnly; SameSite=Strict; Max-Age=\d+$/);
    expect(JSON.stringify(answer.body)).not.toContain('tl_');
    expect(cookieIn(await signIn({ ...fromApp, origin: 'https://music.example' }))).toMatch(/; Secure$/);
    expect(await signIn()).toMatchObject({ status: 403, body: { code: 'cross_site' } });
  });

  it("reads without the app's header, changes nothing without it, and ends with a sign-out", async () => {
    const cookie = `other=1; ${cookieIn(await signIn(fromApp)).split(';')[0]}`;
    const send = (method, path, headers) =>
      nobody.request(method, path, method === 'GET' ? undefined : {}, { cookie, ...headers });
    expect((await send('GET', '/api/auth/session')).body.user.id).toBe(stack.admin.id);
    for (const [method, path] of table.filter(([method, , { access }]) => method !== 'GET' && access !== 'public')) {
      expect((await send(method, path.replace('{id}', stack.admin.id))).body.code, path).toBe('cross_site');
    }
    expect((await send('PUT', '/api/preferences', fromApp)).status).toBe(204);
    expect((await send('GET', '/api/me', { authorization: 'Bearer wrong' })).status).toBe(401);
    expect((await send('OPTIONS', '/api/preferences')).headers.get('access-control-allow-origin')).toBeNull();

    expect(cookieIn(await send('DELETE', '/api/auth/session', fromApp))).toContain('Max-Age=0');
    expect([(await send('GET', '/api/me')).status, (await send('GET', '/api/auth/session')).body]).toEqual([401, {}]);
  });

  it('begins at /, which is the web app to a browser and plain text to any other', async () => {
    const page = await nobody.request('GET', '/', undefined, { accept: 'text/html' });
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(page.headers.get('content-security-policy')).not.toMatch(/unsafe|\*|http/);
    const script = await nobody.request('GET', /src="\.(.+?)"/.exec(page.body)[1]);
    expect([script.headers.get('content-encoding'), script.headers.get('cache-control')]).toEqual([
      'gzip',
      expect.stringContaining('immutable'),
    ]);
    expect(
      (await nobody.request('GET', '/index.html', undefined, { 'if-none-match': page.headers.get('etag') })).status,
    ).toBe(304);
    expect(await nobody.get('/')).toContain('Tapeloft is running');
  });
});

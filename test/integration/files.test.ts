import { parse as parseDisposition } from 'content-disposition';
import { describe, expect, it } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { maxFilesPerRequest } from '../../shared/library/in-bulk.ts';
import { publish } from '../../shared/library/publish.ts';
import { draftOf, fillLibrary, libraryOf } from '../support/library.ts';
import { picture, recording, unzip } from '../support/media.ts';
import { slow } from '../support/tiers.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({}, { expectedErrors: /NoSuchKey/ });
const library = libraryOf(stack);
const cover = await picture();
const namesOf = (files) => files.map(({ name }) => name);
const query = (path) => `?path=${encodeURIComponent(path)}`;

async function addTrack(user, tags, options) {
  return user.fetched(site.file(`/${newId()}.mp3`, await recording('mp3', { tags, cover, seconds: 1 })), options);
}

const fill = (user, paths) =>
  fillLibrary(
    stack,
    user,
    paths.map((path) => ({ path })),
  );

describe('the tree', () => {
  it('files by artist and album, numbers a name that is taken, and keeps tags from steering the path', async () => {
    const user = await stack.newUser();
    const song = { artist: 'Artist', album: 'Album', title: 'Song', track: '1' };
    const paths = [];
    for (const tags of [
      song,
      { ...song, title: 'SONG' },
      { artist: 'Artist', title: 'Single' },
      { artist: '..', album: '../..', title: '/etc/passwd' },
    ]) {
      paths.push((await addTrack(user, tags)).item.path);
    }
    expect(paths).toEqual([
      'Artist/Album/01 - Song.mp3',
      'Artist/Album/01 - SONG (2).mp3',
      'Artist/Single/Single.mp3',
      '_/-/-etc-passwd.mp3',
    ]);
    expect(await user.files('/Artist/')).toEqual([
      { name: 'Album', path: 'Artist/Album', isDir: true },
      { name: 'Single', path: 'Artist/Single', isDir: true },
    ]);
    expect(await user.files(paths[2])).toEqual([
      { name: 'Single.mp3', path: paths[2], isDir: false, size: expect.any(Number), itemId: expect.any(String) },
    ]);
  });

  it('lists folders first, in pages, however much lies below them', async () => {
    const user = await stack.newUser();
    const below = Array.from({ length: 250 }, (_, index) => `b/deep/${index}.mp3`);
    await fill(user, ['z/1.mp3', 'a.mp3', 'b c/1.mp3', ...below, 'Ｂ/1.mp3', 'B/other.mp3', '😀/1.mp3', 'Zebra.mp3']);
    for (const limit of [1, 2, 500]) {
      expect(namesOf(await user.list(`/api/files?limit=${limit}`))).toEqual([
        'b',
        'b c',
        'z',
        'Ｂ',
        '😀',
        'a.mp3',
        'Zebra.mp3',
      ]);
    }
    expect(await user.files('b/deep')).toHaveLength(250);
    expect(await user.list('/api/items?limit=100')).toHaveLength(257);
  });

  it.each(['..', 'a/../b', '../../etc', 'a\\..\\b', './a', 'a\0b'])('refuses the path %j', async (path) => {
    for (const [method, route] of [
      ['GET', '/api/files'],
      ['DELETE', '/api/files'],
      ['GET', '/api/files/download'],
    ]) {
      expect(await stack.admin.request(method, route + query(path))).toMatchObject({
        status: 400,
        body: { field: 'path' },
      });
    }
    expect(await stack.admin.request('POST', '/api/archives', { paths: [path] })).toMatchObject({
      status: 400,
      body: { field: 'paths[0]' },
    });
  });

  it('does not bring a deleted item back for a worker that publishes late', async () => {
    const user = await stack.newUser();
    const draft = draftOf({ path: 'late.mp3' });
    await publish(library, user, draft);
    await user.delete(`/api/items/${draft.id}`);
    expect(await publish(library, user, draft)).toBeUndefined();
    expect([await user.items(), await user.files()]).toEqual([[], []]);
  });
});

describe('a download', async () => {
  const { item, bytes } = await addTrack(stack.admin, { title: "Café (日本) it's 100% + more" });
  const route = `/api/items/${item.id}/download`;
  const linkOf = async (headers) =>
    (await stack.admin.request('GET', route, undefined, headers)).headers.get('location');

  it('goes to a presigned link that needs no token and names the file', async () => {
    const redirect = await stack.admin.request('GET', route);
    expect([redirect.status, redirect.headers.get('cache-control')]).toEqual([302, 'no-store']);
    expect(redirect.headers.get('location')).not.toMatch(/checksum/i);

    const response = await fetch(redirect.headers.get('location'));
    expect(Buffer.from(await response.arrayBuffer())).toEqual(bytes);
    expect(parseDisposition(response.headers.get('content-disposition')).parameters.filename).toBe(
      "Café (日本) it's 100% + more.mp3",
    );
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'audio/mpeg',
      'x-content-type-options': 'nosniff',
    });
  });

  it('answers HEAD from the row', async () => {
    const { status, headers } = await stack.admin.request('HEAD', route);
    expect([status, headers.get('content-length'), headers.get('content-type')]).toEqual([
      200,
      String(bytes.length),
      'audio/mpeg',
    ]);
  });

  it.each([
    ['10-19', 10, 20],
    ['0-0', 0, 1],
    ['-5', -5, undefined],
    ['100-', 100, undefined],
  ])('serves the range %s', async (range, start, end) => {
    const response = await fetch(await linkOf(), { headers: { range: `bytes=${range}` } });
    expect([response.status, Buffer.from(await response.arrayBuffer())]).toEqual([206, bytes.subarray(start, end)]);
  });

  it.each([
    ['the key', (link) => link.replace('.mp3?', '.jpg?')],
    ['the lifetime', (link) => link.replace('Expires=3600', 'Expires=9999')],
    ['the name', (link) => link.replace('attachment', 'inline')],
    ['the signature', (link) => link.replace(/(Signature=)./, '$1g')],
    ['an added parameter', (link) => `${link}&response-content-type=text%2Fhtml`],
    ['no signature', (link) => link.replace(/\?.*/, '')],
  ])('refuses a link with %s changed', async (_part, change) => {
    const link = await linkOf();
    expect(change(link)).not.toBe(link);
    expect((await fetch(change(link))).status).toBe(403);
  });

  it.each(['PUT', 'DELETE', 'POST'])('refuses %s on a link', async (method) => {
    expect((await fetch(await linkOf(), { method })).status).toBe(403);
  });

  it('works under whatever name the client knows the server by', async () => {
    const response = await fetch(stack.url.replace('127.0.0.1', 'localhost') + route, {
      headers: { authorization: `Bearer ${stack.admin.token}` },
    });
    expect([response.status, new URL(response.url).hostname]).toEqual([200, 'localhost']);
  });
});

describe('deleting', () => {
  const album = { artist: 'A', album: 'B' };

  it('a sidecar leaves its track, and a track takes its sidecars and empty folders along', async () => {
    const user = await stack.newUser();
    const objects = await stack.objects();
    const { item } = await addTrack(user, { ...album, title: 'One' }, { saveCover: true });
    await addTrack(user, { ...album, title: 'Two' }, { saveCover: true });

    await user.delete(`/api/files${query('A/B/One.png')}`);
    await user.delete(`/api/files${query('A/B/Two.mp3')}`);
    expect(namesOf(await user.files('A/B'))).toEqual(['One.mp3']);
    expect(await user.items()).toMatchObject([{ id: item.id, sidecars: [] }]);

    await user.delete(`/api/items/${item.id}`);
    expect(await user.files()).toEqual([]);
    expect((await user.request('DELETE', `/api/items/${item.id}`)).status).toBe(404);
    await expect.poll(() => stack.objects()).toEqual(objects);
  });

  it('a folder spares its neighbours, and its source can be fetched again', async () => {
    const user = await stack.newUser();
    const { item } = await addTrack(user, { ...album, title: 'One' }, { saveCover: true });
    await fill(user, ['A/B2/other.mp3', 'A/B.mp3']);

    expect((await user.request('DELETE', `/api/files${query('A/B')}`)).status).toBe(204);
    expect(namesOf(await user.files('A'))).toEqual(['B2', 'B.mp3']);
    expect((await user.request('DELETE', `/api/files${query('A/B')}`)).status).toBe(404);
    expect((await user.fetched(item.sourceUrl)).item.path).toBe(item.path);
  });

  slow('a large folder takes a job, as moving it does', async () => {
    const user = await stack.newUser();
    await fill(
      user,
      Array.from({ length: maxFilesPerRequest + 1 }, (_, index) => `Large/${index}.mp3`),
    );
    const moved = await user.ended(await user.post('/api/files/move', { from: 'Large', to: 'Moved' }));
    expect([moved.kind, moved.status, namesOf(await user.files())]).toEqual(['move', 'completed', ['Moved']]);

    const { status, body: job } = await user.request('DELETE', '/api/files?path=Moved');
    expect(status).toBe(202);
    expect(await user.ended(job)).toMatchObject({
      kind: 'remove',
      status: 'completed',
      progress: { done: maxFilesPerRequest + 1 },
    });
    expect([await user.items(), await user.files()]).toEqual([[], []]);
  });

  it.each(['', '?path=', '?path=/'])('the root is refused: %j', async (root) => {
    expect((await stack.admin.request('DELETE', `/api/files${root}`)).status).toBe(400);
  });
});

describe('moving', () => {
  const move = (user, from, to) => user.request('POST', '/api/files/move', { from, to });
  const pathsOf = async (user) => (await user.items()).flatMap(({ path, sidecars }) => [path, ...sidecars]).sort();

  it('a track takes its sidecars along, and keeps its id and its bytes', async () => {
    const user = await stack.newUser();
    const { item, bytes } = await addTrack(user, { title: 'Old' }, { saveCover: true });
    expect((await move(user, item.path, 'New/Na:me.mp3')).body).toEqual({ path: 'New/Na-me.mp3' });

    expect(await pathsOf(user)).toEqual(['New/Na-me.mp3', 'New/Na-me.png']);
    expect(namesOf(await user.files())).toEqual(['New']);
    expect(await user.bytesAt(`/api/items/${item.id}/download`)).toEqual(bytes);
  });

  it('a folder merges into one that is there, with its empty folders, and can change only its case', async () => {
    const user = await stack.newUser();
    await fill(user, ['a/1.mp3', 'a/deep/2.mp3', 'ab/3.mp3', 'b/1.mp3']);
    await user.post('/api/folders', { path: 'a/empty' });
    await move(user, 'a', 'b');
    await move(user, 'b', 'B');

    expect(await pathsOf(user)).toEqual(['B/1 (2).mp3', 'B/1.mp3', 'B/deep/2.mp3', 'ab/3.mp3']);
    expect(namesOf(await user.files('B'))).toEqual(['deep', 'empty', '1 (2).mp3', '1.mp3']);
    expect(await user.files('B/empty')).toEqual([]);
    await user.delete('/api/files?path=B/empty');
    expect(await user.files('B')).toHaveLength(3);
  });

  it('is refused onto a file, into itself, and to another extension', async () => {
    const user = await stack.newUser();
    await fill(user, ['a/1.mp3', 'a/2.mp3']);
    const moves = [
      ['a/1.mp3', 'A/2.MP3'],
      ['a/1.mp3', 'a/2.mp3/x.mp3'],
      ['a', 'a/b'],
      ['a/1.mp3', 'a/1.flac'],
      ['a', '../b'],
      ['none', 'b'],
    ];
    expect(await Promise.all(moves.map(async (paths) => (await move(user, ...paths)).status))).toEqual([
      409, 409, 400, 400, 400, 404,
    ]);
    expect(await pathsOf(user)).toEqual(['a/1.mp3', 'a/2.mp3']);
  });
});

describe('a ZIP', async () => {
  const user = await stack.newUser();
  const one = await addTrack(user, { artist: 'Björk', album: 'X', title: '一' }, { saveCover: true });
  const two = await addTrack(user, { artist: 'Björk', album: 'Y', title: 'Two' });
  const large = await user.fetched(site.file('/Large.wav', await recording('wav', { seconds: 110, noise: true })));
  const pack = async (selection) => user.ended(await user.post('/api/archives', selection));

  it('of a folder holds that folder, under its name', async () => {
    const job = await pack({ paths: ['Björk/X'] });
    expect(job).toMatchObject({ kind: 'archive', status: 'completed', title: 'X.zip' });
    expect(await unzip(await user.bytesAt(job.downloadPath))).toEqual({ 'X/一.mp3': one.bytes, 'X/一.png': cover });
  });

  it('of a selection holds each file once, across upload parts', async () => {
    const job = await pack({ paths: ['Björk/Y', two.item.path], itemIds: [large.item.id, two.item.id], name: 'Mix' });
    const files = await unzip(await user.bytesAt(job.downloadPath));
    expect(Object.keys(files).sort()).toEqual([two.item.path, large.item.path]);
    expect(files[large.item.path].equals(large.bytes)).toBe(true);
  });

  it('fails its attempt, and not the worker, when an object cannot be read', async () => {
    await fill(user, ['Hollow/row without an object.mp3']);
    const job = await user.when(await user.post('/api/archives', { paths: ['Hollow'] }), ({ reason }) => reason);
    expect(job).toMatchObject({ reason: 'internal', message: expect.stringContaining('key does not exist') });
    await user.delete(`/api/jobs/${job.id}`);
  });

  it('goes with its job', async () => {
    const objects = await stack.objects();
    const job = await pack({ paths: ['Björk'] });
    expect(await stack.objects()).toHaveLength(objects.length + 1);
    await user.delete(`/api/jobs/${job.id}`);
    await expect.poll(() => stack.objects()).toEqual(objects);
  });

  it("is refused for nothing, for a missing path, and for one item that is another user's", async () => {
    const { item: foreign } = await addTrack(stack.admin, { title: 'Foreign' });
    const statusFor = async (selection) => (await user.request('POST', '/api/archives', selection)).status;
    expect(await statusFor({})).toBe(400);
    expect(await statusFor({ paths: ['Björk', 'Nobody'] })).toBe(404);
    expect(await statusFor({ itemIds: [one.item.id, foreign.id] })).toBe(404);
  });
});

import { afterAll, describe, expect, it } from 'vitest';
import { restAfter } from '../../shared/providers/ask.ts';
import { cliIn } from '../support/cli.ts';
import { allRows } from '../support/household.ts';
import { inspect, picture, recording } from '../support/media.ts';
import { archiveOn, hasSupysonic, jellyfinOn, login, startSupysonic } from '../support/music-servers.ts';
import { audioTags, pageOf } from '../support/site.ts';
import { startStack } from '../support/stack.ts';
import { Answer, standInOn, tooMany } from '../support/stand-in.ts';
import { subsonicFor } from '../support/subsonic.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const song = (title, track) =>
  recording('mp3', { seconds: 1, tags: { title, track, artist: 'Far Band', album: 'Far Shore' } });
const files = { '1.mp3': await song('Far One', 1), '2.mp3': await song('Far Two', 2) };
const bytes = await recording('mp3', { seconds: 1 });

const [other, supysonic] = await Promise.all([
  startStack({ TAPELOFT_ANALYSIS: 'off' }, { isTraced: false }),
  hasSupysonic && startSupysonic(files),
]);
afterAll(() => other.stop());
const [{ stack, site }] = await Promise.all([
  startWorld({
    TAPELOFT_ALLOW_HOSTS: [new URL(other.url).host, supysonic?.host].filter(Boolean).join(),
    TAPELOFT_PROVIDER_SECONDS: '12',
  }),
  other.admin.import(files),
]);
const { password } = await other.admin.post('/api/app-passwords', { name: 'Provider' });

async function userWith(...providers) {
  const user = await stack.newUser();
  for (const provider of providers) await user.post('/api/providers', provider);
  return { ...user, search: (words) => user.get(`/api/search?q=${encodeURIComponent(words)}`) };
}
const titles = (tracks) => tracks.map(({ title }) => title);
const held = (user, count) => until(() => user.list('/api/tracks').then((tracks) => tracks.length === count && tracks));

describe.each([
  ['a second Tapeloft', { addresses: [other.url], username: other.admin.username, password }],
  ["Debian's supysonic (skipped where that is not installed)", supysonic && { addresses: [supysonic.url], ...login }],
])('%s', (_name, server) => {
  it.skipIf(!server)(
    'is searched, played on demand and kept by a star, and what was only played runs out',
    async () => {
      const user = await userWith({ kind: 'subsonic', name: 'Friend', ...server });
      const app = subsonicFor(stack, { apiKey: (await user.post('/api/app-passwords', { name: 'Phone' })).password });
      const found = await user.search('far');
      const [one, two] = found.tracks.toSorted((a, b) => a.track - b.track);
      expect([one, two, ...found.albums, ...found.artists]).toMatchObject(
        [{ title: 'Far One' }, { title: 'Far Two' }, { name: 'Far Shore' }, { name: 'Far Band' }].map((thing) => ({
          ...thing,
          provider: 'Friend',
        })),
      );
      const { album } = await app.read('getAlbum', {
        id: (await app.read('search3', { query: 'far' })).searchResult3.album[0].id,
      });
      expect([album.name, album.song.map(({ id }) => id)]).toEqual(['Far Shore [Friend]', [one.id, two.id]]);

      const before = await stack.objects();
      const plays = await Promise.all([
        app.bytes('stream', { id: one.id }),
        user.bytesAt(`/api/tracks/${one.id}/stream`),
        app.bytes('download', { id: one.id }),
      ]);
      expect((await inspect(plays[0])).tags).toMatchObject({ title: 'Far One', artist: 'Far Band' });
      expect(plays).toEqual([plays[0], plays[0], plays[0]]);
      expect(await stack.objects()).toHaveLength(before.length + 1);
      if (server.password === login.password) expect(supysonic.streams()).toBe(1);
      expect([await user.items(), await user.files(), await user.list('/api/albums')]).toEqual([[], [], []]);

      await app.change('star', { id: one.id });
      expect(await held(user, 1)).toMatchObject([
        { id: one.id, path: 'Far Band/Far Shore/01 - Far One.mp3', starredAt: expect.any(String) },
      ]);
      expect((await user.search('far')).tracks.map(({ id, provider }) => [id, provider])).toEqual([
        [one.id, undefined],
        [two.id, 'Friend'],
      ]);

      await user.patch('/api/provider-settings', { cacheDays: 8 / 86_400 });
      const playlist = await user.post('/api/playlists', { name: 'Both', trackIds: [two.id, one.id] });
      await app.bytes('stream', { id: two.id });
      await until(async () => (await stack.objects()).length === before.length + 1);
      const listed = await user.list(`/api/playlists/${playlist.id}/tracks`);
      expect(listed.map(({ id, provider, cachedUntil }) => [id, provider, cachedUntil])).toEqual([
        [two.id, 'Friend', undefined],
        [one.id, undefined, undefined],
      ]);
    },
  );
});

describe('Jellyfin', () => {
  const songs = ['Low Tide', 'High Tide', 'Slack Tide'].map((title) => ({
    title,
    artist: 'Harbour',
    album: 'Tide Tables',
    bytes,
  }));

  it('gives a whole album for a star, page by page and tagged, and a playlist in its order', async () => {
    const jellyfin = jellyfinOn(site, songs, { playlist: 'Tide mix' });
    const user = await userWith(jellyfin.wish);
    const { albums, playlists } = await user.search('tide');
    await user.patch(`/api/marks/${albums[0].id}`, { starred: true });
    const tracks = await held(user, 3);
    expect((await inspect(await user.bytesAt(`/api/items/${tracks[0].id}/download`))).tags).toMatchObject({
      artist: 'Harbour',
      album: 'Tide Tables',
    });
    await until(async () => (await user.list('/api/albums'))[0].starredAt);
    expect((await user.search('tide')).albums.map(({ provider }) => provider)).toEqual([undefined]);

    const keep = async () => user.ended(await user.post(`/api/keep/${playlists[0].id}`));
    expect(await keep()).toMatchObject({ status: 'completed' });
    await user.patch(`/api/playlists/${playlists[0].id}`, { name: 'Mine' });
    expect([await keep(), ...(await user.list('/api/playlists'))]).toMatchObject([
      { status: 'completed' },
      { name: 'Mine' },
    ]);
    expect(titles(await user.list(`/api/playlists/${playlists[0].id}/tracks`))).toEqual(titles(songs).toReversed());
    expect(jellyfin.visits('/Audio/song0/stream')).toHaveLength(1);
    expect(await user.search('nothing')).toMatchObject({ tracks: [], providers: [{ name: '127.0.0.1' }] });
  });

  it('says that it has trouble after a 5xx, and is rested after a 429', async () => {
    const jellyfin = jellyfinOn(site, songs);
    const user = await userWith(jellyfin.wish);
    const { albums } = await user.search('tide');
    const open = async () => (await user.request('GET', `/api/albums/${albums[0].id}`)).body;
    const asked = jellyfin.calls.length;
    jellyfin.fail(new Answer(500), tooMany(600));
    for (const said of ['500', '429', 'left alone'])
      expect(await open()).toMatchObject({ status: 503, detail: expect.stringContaining(said) });
    expect(jellyfin.calls).toHaveLength(asked + 2);
  });

  it('is refused with a wrong password, keeps its login sealed, and sends it to no new address', async () => {
    const { wish } = jellyfinOn(site, songs);
    const user = await userWith(wish);
    expect((await user.request('POST', '/api/providers', { ...wish, password: 'wrong' })).body).toMatchObject({
      status: 400,
      field: 'password',
    });
    const [{ id }] = await user.list('/api/providers');
    expect((await user.request('PATCH', `/api/providers/${id}`, { addresses: [site.urlOf('/new')] })).body.field).toBe(
      'password',
    );
    expect(JSON.stringify([await allRows(stack), await user.get('/api/me/export')])).not.toMatch(/t0ken|pässword/);
  });
});

describe('the Internet Archive', async () => {
  const cover = await picture('64x64');
  const item = { title: 'Old Shellac', creator: 'Dance Orchestra', songs: { 'Side A': bytes, 'Side B': bytes }, cover };

  it('gives each recording once, with its cover, and all that is played is kept if the user wishes', async () => {
    const user = await userWith(archiveOn(site, item).wish);
    const cli = cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: user.token });
    const { tracks } = await user.search('shellac');
    await user.bytesAt(`/api/tracks/${tracks[0].id}/stream`);
    expect(await cli.json('providers', 'settings', '--keep-everything', '--order', 'archive')).toMatchObject({
      keepEverything: true,
    });
    expect(tracks).toMatchObject(
      [1, 2].map((track) => ({ track, artist: 'Dance Orchestra', year: 1931, provider: 'Archive' })),
    );
    expect(await user.search('vinyl')).toMatchObject({ tracks: [], albums: [] });
    expect(await user.bytesAt(`/api/art/${tracks[1].coverId}`)).toEqual(cover);
    expect((await inspect(await user.bytesAt(`/api/tracks/${tracks[1].id}/stream`))).cover).toBeDefined();
    expect(titles(await user.list('/api/tracks'))).toEqual(['Side B']);
    expect((await user.request('POST', '/api/shares', { ids: [tracks[0].id] })).status).toBeGreaterThan(400);
    await user.bytesAt(`/api/tracks/${tracks[0].id}/stream`);
    expect(await user.list('/api/tracks')).toHaveLength(2);
  });

  it('gives each track of an LP that it has cut, and not the whole', async () => {
    const archive = archiveOn(site, item);
    const cuts = ['One', 'Two'].flatMap((title) => [
      { name: `${title}.flac`, original: 'item_segments.json', title },
      { name: `${title}.mp3`, original: `${title}.flac` },
    ]);
    const files = [{ name: 'item.mp3' }, { name: 'item_segments.json' }, ...cuts];
    archive.on('/metadata/item', () => ({ metadata: { identifier: 'item', title: item.title }, files }));
    const user = await userWith(archive.wish);
    expect(titles((await user.search('shellac')).tracks)).toEqual(['One', 'Two']);
  });

  it('fails over to its next address, and is left alone after a 429 and while it keeps failing', async () => {
    const [first, second] = [archiveOn(site, item), archiveOn(site, item)];
    const user = await userWith({ ...first.wish, addresses: [first.url, second.url] });
    const [{ id }] = await user.list('/api/providers');
    const asked = () => [first, second].map(({ calls }) => calls.filter(({ path }) => path.includes('search')).length);

    first.fail(new Answer(503));
    for (const _ of [1, 2]) expect((await user.search('shellac')).tracks).toHaveLength(2);
    expect(asked()).toEqual([1, 2]);

    second.fail(tooMany(600));
    for (const _ of [1, 2]) expect((await user.search('shellac')).providers[0].problem).toContain('429');
    expect(asked()).toEqual([1, 3]);
    expect(Date.parse((await user.list('/api/providers'))[0].restsUntil) - Date.now()).toBeGreaterThan(400_000);

    await user.patch(`/api/providers/${id}`, {});
    for (const archive of [first, second]) archive.fail(...Array(3).fill(new Answer(500)));
    for (const _ of [1, 2, 3, 4]) expect((await user.search('shellac')).tracks).toEqual([]);
    expect(asked()).toEqual([4, 6]);
    expect([2, 3, 4, 20].map((failures) => restAfter(failures, { pause: 0 }) / 60_000)).toEqual([0, 1, 2, 60]);
  });

  it('is not asked for a cover at an address that has been taken away', async () => {
    const [first, second] = [archiveOn(site, item), archiveOn(site, item)];
    const user = await userWith({ ...first.wish, addresses: [first.url, second.url] });
    first.fail(new Answer(503));
    const { tracks, providers } = await user.search('shellac');
    await user.patch(`/api/providers/${providers[0].id}`, { addresses: [first.url] });
    expect(await user.bytesAt(`/api/art/${tracks[0].coverId}`)).toEqual(cover);
    expect([first, second].map(({ visits }) => visits('/services/img/item').length)).toEqual([1, 0]);
  });

  it('is shown once, in the order of the user, although another provider never answers', async () => {
    const silent = standInOn(site);
    silent.on('/advancedsearch.php', () => new Promise(() => {}));
    const named = (name) => ({ ...archiveOn(site, item).wish, name });
    const user = await userWith(
      { kind: 'archive', name: 'Silent', addresses: [silent.url] },
      named('Early'),
      named('Late'),
    );
    await user.patch('/api/provider-settings', {
      order: (await user.list('/api/providers')).map(({ id }) => id).toReversed(),
    });
    const found = await user.search('shellac');
    expect([...found.tracks, ...found.albums].map(({ provider }) => provider)).toEqual(['Late', 'Late', 'Late']);
    expect(found.providers.map(({ problem }) => problem)).toEqual([
      undefined,
      undefined,
      'Silent did not answer in time.',
    ]);
  });
});

it("finds songs by yt-dlp on a site's page of results, and plays one", async () => {
  site.page(
    '/results',
    pageOf(
      'Results',
      audioTags(['Night Bus - Last Stop', 'Night Bus - Depot'].map((name) => site.file(`/${name}.mp3`, bytes))),
    ),
  );
  const user = await userWith({ kind: 'yt-dlp', name: 'Site', addresses: [`${site.urlOf('/results')}?q={query}`] });
  const tracks = await until(() => user.search('night bus').then(({ tracks }) => tracks.length > 0 && tracks));
  expect(tracks).toMatchObject(['Last Stop', 'Depot'].map((title) => ({ title, artist: 'Night Bus' })));
  expect((await inspect(await user.bytesAt(`/api/tracks/${tracks[1].id}/stream`))).tags).toMatchObject({
    title: 'Depot',
    artist: 'Night Bus',
  });
});

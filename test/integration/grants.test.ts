import { expect, it } from 'vitest';
import { furnish } from '../support/household.ts';
import { inspect, recording, unzip } from '../support/media.ts';
import { subscribed } from '../support/podcast.ts';
import { subsonicFor } from '../support/subsonic.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({ TAPELOFT_ANALYSIS: 'all' });
const [owner, reader, third] = [await stack.newUser(), await stack.newUser(), await stack.newUser()];
const { ids, track } = await furnish(owner, site, 'Lent');
const song = (title, album) => recording('mp3', { seconds: 1, tags: { title, album, artist: 'Lent artist' } });
const [ownId] = (await reader.import({ 'Lent/mine.mp3': await song('My song', 'My album') })).itemIds;
const app = subsonicFor(stack, { apiKey: (await reader.post('/api/app-passwords', { name: 'Phone' })).password });
const titles = (tracks = []) => tracks.map(({ title }) => title).sort();

await owner.post('/api/grants', { username: reader.username.toUpperCase() });
await reader.post('/api/grants', { username: third.username });

it("puts the owner's music into the reader's search and lists, and nothing else of theirs", async () => {
  const found = await reader.get('/api/search?q=lent');
  expect([titles(found.tracks), found.albums.length, found.playlists]).toEqual([['Lent song', 'My song'], 2, []]);
  expect(found.artists).toMatchObject([{ name: 'Lent artist', albumCount: 2 }]);
  const { starredAt, rating, resume, playedAt, playCount, path } = await reader.get(`/api/tracks/${track.id}`);
  expect({ starredAt, rating, resume, playedAt, playCount, path }).toEqual({ playCount: 0, path: track.path });

  expect((await reader.get(`/api/search?q=lent&libraryId=${owner.id}`)).tracks).toMatchObject([
    { id: track.id, libraryId: owner.id },
  ]);
  expect(titles(await reader.list(`/api/tracks?libraryId=${reader.id}`))).toEqual(['My song']);
  expect(titles(await reader.list('/api/tracks?path=Lent'))).toEqual(['My song']);
  expect((await reader.request('GET', `/api/items/${ids.episodes}`)).status).toBe(404);
  expect(await reader.list('/api/libraries')).toMatchObject([
    { own: true, trackCount: 1 },
    { username: owner.username, own: false, trackCount: 1 },
  ]);
  expect(await reader.get('/api/me/usage')).toMatchObject({
    items: 1,
    albums: 1,
    storageBytes: (await reader.items())[0].size,
  });
  expect(titles(await third.list('/api/tracks'))).toEqual(['My song']);
});

it('is another music folder in their apps', async () => {
  const [own, granted] = (await app.read('getMusicFolders')).musicFolders.musicFolder;
  expect([own.id, granted.name]).toEqual([1, `${owner.username}'s library`]);
  expect((await app.read('getUser')).user.folder).toEqual([1, granted.id]);

  for (const [musicFolderId, songs] of [
    [own.id, ['My song']],
    [granted.id, ['Lent song']],
    [undefined, ['Lent song', 'My song']],
  ]) {
    for (const query of ['song', ''])
      expect(titles((await app.change('search3', { query, musicFolderId })).searchResult3.song)).toEqual(songs);
    expect(titles((await app.change('getRandomSongs', { musicFolderId })).randomSongs.song)).toEqual(songs);
    expect((await app.change('getAlbumList2', { type: 'newest', musicFolderId })).albumList2.album).toHaveLength(
      songs.length,
    );
    expect((await app.change('getArtists', { musicFolderId })).artists.index[0].artist).toHaveLength(1);
    const folders = (await app.read('getIndexes', { musicFolderId })).indexes.index[0].artist;
    const children = await Promise.all(
      folders.map(async ({ id }) => (await app.change('getMusicDirectory', { id })).directory.child),
    );
    expect(titles(children.flat())).toEqual(songs);
  }
});

it('plays, converts and packs for the reader, with art, lyrics and a waveform', async () => {
  const bytes = await owner.bytesAt(`/api/items/${track.id}/download`);
  expect([
    await app.bytes('stream', { id: track.id }),
    await reader.bytesAt(`/api/items/${track.id}/download`),
  ]).toEqual([bytes, bytes]);
  expect((await inspect(await reader.bytesAt(`/api/tracks/${track.id}/stream?format=opus`))).audio.codec_name).toBe(
    'opus',
  );
  expect((await reader.get(`/api/tracks/${track.id}/lyrics`)).lines[0].text).toBe('Lent words');
  await until(async () => (await reader.get(`/api/tracks/${track.id}`)).hasWaveform);
  expect((await reader.get(`/api/tracks/${track.id}/waveform`)).peaks).toHaveLength(500);
  expect(await reader.bytesAt(`/api/art/${track.albumId}`)).toEqual(await owner.bytesAt(`/api/art/${track.albumId}`));
  const zip = await reader.ended(await reader.post('/api/archives', { itemIds: [track.id] }));
  expect(await unzip(await reader.bytesAt(zip.downloadPath))).toEqual({ 'Lent/song.mp3': bytes });
});

it("keeps each listener's stars and plays apart", async () => {
  await app.change('setRating', { id: track.id, rating: 1 });
  await app.change('scrobble', { id: track.id });
  expect(await reader.get(`/api/tracks/${track.id}`)).toMatchObject({ rating: 1, playCount: 1 });
  expect(await owner.get(`/api/tracks/${track.id}`)).toMatchObject({ rating: 4, playCount: 2 });
});

it('lets the reader change nothing and publish nothing', async () => {
  const playlist = await reader.post('/api/playlists', { name: 'Both', trackIds: [track.id, ownId] });
  const manual = await reader.post('/api/subscriptions', {});
  for (const [method, path, body, status] of [
    ['PATCH', `/api/items/${track.id}`, { title: 'Mine now' }, 404],
    ['DELETE', `/api/items/${track.id}`, undefined, 404],
    ['DELETE', `/api/files?path=${track.path}`, undefined, 404],
    ['POST', '/api/shares', { ids: [playlist.id] }, 403],
    ['POST', `/api/subscriptions/${manual.id}/episodes`, { itemIds: [track.id] }, 403],
  ]) {
    expect((await reader.request(method, path, body)).status, `${method} ${path}`).toBe(status);
  }
  expect(await (await subscribed(reader, { playlistId: playlist.id })).titles()).toEqual(['My song']);
});

it("follows the owner's changes and a revocation at once, and brings the reader's marks back with the library", async () => {
  const [laterId] = (await owner.import({ 'later.mp3': await song('Later song', 'Later') })).itemIds;
  expect(titles(await reader.list('/api/tracks'))).toEqual(['Later song', 'Lent song', 'My song']);
  await owner.delete(`/api/items/${laterId}`);
  expect(titles(await reader.list('/api/tracks'))).toEqual(['Lent song', 'My song']);

  await owner.delete(`/api/grants/${reader.id}`);
  for (const path of [
    `tracks/${track.id}/stream`,
    `items/${track.id}`,
    `albums/${track.albumId}`,
    `art/${track.coverId}`,
  ]) {
    expect((await reader.request('GET', `/api/${path}`)).status, path).toBe(404);
  }
  expect((await app.errorOf('stream', { id: track.id })).code).toBe(70);
  expect(await reader.list('/api/artists')).toMatchObject([{ albumCount: 1 }]);

  await owner.post('/api/grants', { username: reader.username });
  expect(await reader.get(`/api/tracks/${track.id}`)).toMatchObject({ rating: 1, playCount: 1 });
  expect((await reader.request('GET', `/api/art/${track.coverId}`)).status).toBe(302);
  await reader.delete(`/api/libraries/${owner.id}`);
  expect([await owner.list('/api/grants'), titles(await reader.list('/api/tracks'))]).toEqual([[], ['My song']]);
});

import { describe, expect, it } from 'vitest';
import { fillLibrary } from '../support/library.ts';
import { startWorld } from '../support/world.ts';

const { stack } = await startWorld();
const tracks = {
  joga: {
    path: 'Björk/Homogenic/2.mp3',
    title: 'Jóga',
    artist: 'Björk',
    album: 'Homogenic',
    track: 2,
    date: '1997',
    genres: ['Electronic'],
    bpm: 90,
  },
  hunter: {
    path: 'Björk/Homogenic/1.mp3',
    title: 'Hunter',
    artist: 'Björk',
    album: 'Homogenic',
    track: 1,
    date: '1998-01-01',
    genres: ['electronic', 'Pop'],
    bpm: 160,
  },
  disc2: {
    path: 'Duo/Live/CD2/1.mp3',
    title: "Don't Stop",
    artist: 'A & B',
    artists: ['A', 'B'],
    album: 'Live',
    disc: 2,
    track: 1,
    date: '2004',
    genres: ['Rock'],
  },
  disc1: {
    path: 'Duo/Live/CD1/1.mp3',
    title: 'Straße',
    artist: 'A',
    album: 'Live',
    disc: 1,
    track: 1,
    date: '2004',
    genres: ['Rock'],
  },
  otherLive: {
    path: 'AC-DC/Live/1.mp3',
    title: 'Hunter of the Night',
    artist: 'AC/DC',
    album: 'Live',
    genres: ['Rock'],
  },
  hit1: {
    path: 'X/Hits/1.mp3',
    title: '東京の夜',
    artist: '宇多田ヒカル',
    album: 'Hits',
    compilation: true,
    genres: ['Pop'],
  },
  hit2: { path: 'Y/Hits/2.mp3', title: 'Big Game Hunter', artist: '!!!', album: 'Hits', compilation: true },
};

async function newListener() {
  const user = await stack.newUser();
  const ids = await fillLibrary(stack, user, Object.values(tracks));
  const id = Object.fromEntries(Object.keys(tracks).map((key, index) => [key, ids[index]]));
  const keysOf = (found) => found.map((track) => Object.keys(id).find((key) => id[key] === track.id));
  return { user, id, keysOf, listed: async (query) => keysOf(await user.list(`/api/tracks?limit=2&${query}`)) };
}

const namesOf = (things) => things.map(({ name }) => name);
const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();

describe('browsing', async () => {
  const { user, keysOf, listed } = await newListener();

  it('keeps an album whole across years, guests, disc folders and compilation artists, and apart from its namesake', async () => {
    const albums = await user.list('/api/albums?sort=artist&limit=1');
    expect(albums.map(({ name, artist, trackCount, year }) => [name, artist, trackCount, year])).toEqual([
      ['Live', 'A', 2, 2004],
      ['Live', 'AC/DC', 1, undefined],
      ['Homogenic', 'Björk', 2, 1998],
      ['Hits', 'Various Artists', 2, undefined],
    ]);
    expect(await listed(`albumId=${albums[0].id}`)).toEqual(['disc1', 'disc2']);
  });

  it('lists album artists, and reaches a guest and their albums through a track', async () => {
    expect(namesOf(await user.list('/api/artists'))).toEqual(['A', 'AC/DC', 'Björk', 'Various Artists']);
    const guest = (await user.list('/api/artists?all=true')).find(({ name }) => name === 'B');
    expect(await listed(`artistId=${guest.id}`)).toEqual(['disc2']);
    expect(await user.list(`/api/albums?artistId=${guest.id}`)).toMatchObject([{ name: 'Live', artist: 'A' }]);
  });

  it('counts genres whatever their case, and decades', async () => {
    expect((await user.list('/api/genres')).map(Object.values)).toEqual([
      ['Electronic', 1, 2],
      ['Pop', 2, 2],
      ['Rock', 2, 3],
    ]);
    expect((await user.list('/api/decades')).map(Object.values)).toEqual([
      [1990, 1, 2],
      [2000, 1, 2],
    ]);
  });

  it('filters tracks', async () => {
    expect(await listed('genre=ELECTRONIC&minBpm=100')).toEqual(['hunter']);
    expect(await listed('fromYear=1990&toYear=1997')).toEqual(['joga']);
    expect(await listed('path=duo&sort=path')).toEqual(['disc1', 'disc2']);
    expect((await user.request('GET', '/api/tracks?sort=id;DROP TABLE tracks')).status).toBe(400);
  });

  it.each([
    ['jog', ['joga']],
    ['BJORK jÓ', ['joga']],
    ['hunter', ['hunter', 'otherLive', 'hit2']],
    ['dont', ['disc2']],
    ['strasse', ['disc1']],
    ['ac/dc', ['otherLive']],
    ['acdc', ['otherLive']],
    ['京の', ['hit1']],
    ['ヒカル', ['hit1']],
    ['の京', []],
    ['unter', []],
    ['" OR * NEAR(', []],
  ])('finds for %j', async (typed, expected) => {
    expect(keysOf((await user.get(`/api/search?q=${encodeURIComponent(typed)}`)).tracks)).toEqual(expected);
  });

  it('finds albums, artists and playlists too', async () => {
    await user.post('/api/playlists', { name: 'Best of Björk' });
    expect(await user.get('/api/search?q=bjo')).toMatchObject({
      albums: [{ name: 'Homogenic' }],
      artists: [{ name: 'Björk' }],
      playlists: [{ name: 'Best of Björk' }],
    });
    expect(namesOf((await user.get('/api/search?q=!!!')).artists)).toEqual(['!!!']);
  });
});

describe('listening', () => {
  it('stars and rates apart from each other', async () => {
    const { user, id, listed } = await newListener();
    await user.patch(`/api/marks/${id.joga}`, { starred: true, rating: 3 });
    await user.patch(`/api/marks/${id.hit1}`, { rating: 5 });
    await user.patch(`/api/marks/${id.joga}`, { rating: 4 });
    expect([await listed('starred=true'), await listed('sort=rating')]).toEqual([['joga'], ['hit1', 'joga']]);
    await user.patch(`/api/marks/${id.joga}`, { starred: false, rating: 0 });
    expect([await listed('starred=true'), await listed('sort=rating')]).toEqual([[], ['hit1']]);
  });

  it('counts plays and skips once, and sums them up', async () => {
    const { user, id, listed } = await newListener();
    const at = (time) => `2024-${time}:00Z`;
    const plays = [
      { trackId: id.joga, at: at('03-31T21:30') },
      { trackId: id.joga, at: at('03-31T22:30'), seconds: 60 },
      { trackId: id.joga, at: at('04-02T10:00') },
      { trackId: id.disc2, at: at('04-03T10:00') },
      { trackId: id.hit1, at: at('04-04T10:00'), seconds: 5, isSkip: true },
    ];
    await Promise.all([user.post('/api/plays', { plays }), user.post('/api/plays', { plays })]);
    expect([await listed('sort=mostPlayed'), await listed('sort=recentlyPlayed')]).toEqual([
      ['joga', 'disc2'],
      ['disc2', 'joga'],
    ]);
    expect(await user.get(`/api/tracks/${id.hit1}`)).toMatchObject({ playCount: 0, skipCount: 1 });

    const now = new Date(Date.now() + 3_600_000);
    const offset = 2024 * 12 + 3 - (now.getUTCFullYear() * 12 + now.getUTCMonth());
    const april = await user.get(`/api/wrapped?period=month&offset=${offset}&timeZone=Africa/Lagos`);
    expect(april).toMatchObject({
      from: '2024-03-31T23:00:00.000Z',
      plays: 2,
      skips: 1,
      seconds: 205,
      distinctTracks: 2,
      newTracks: 1,
    });
    expect(namesOf(april.topArtists)).toEqual(['A', 'B', 'Björk']);
    expect([april.playsByHour[11], april.playsByWeekday]).toEqual([2, [0, 1, 1, 0, 0, 0, 0]]);
    expect((await user.request('GET', '/api/wrapped?timeZone=Mars')).body.field).toBe('timeZone');
  });

  it('mixes like the seed first, inside the filter, with no repeat and nothing just heard', async () => {
    const { user, id, keysOf } = await newListener();
    const mixed = async (wish) => keysOf((await user.post('/api/auto-dj', wish)).items).sort();
    expect(await mixed({ seedIds: [id.disc1], count: 2 })).toEqual(['disc2', 'otherLive']);
    await user.post('/api/plays', {
      plays: [
        { trackId: id.disc2, at: hoursAgo(1) },
        { trackId: id.hit1, at: hoursAgo(3) },
      ],
    });
    expect(await mixed({ seedIds: [id.disc1], excludedIds: [id.joga], count: 50 })).toEqual([
      'hit1',
      'hit2',
      'hunter',
      'otherLive',
    ]);
    expect(await mixed({ filter: { genres: ['pop'], fromYear: 1990 } })).toEqual(['hunter']);
  });

  it('keeps resume positions, cue points and preferences', async () => {
    const { user, id, listed } = await newListener();
    await user.put(`/api/tracks/${id.joga}/resume`, { position: 12.5 });
    await user.put(`/api/tracks/${id.joga}/cue-points`, { items: [{ position: 9, label: 'Drop' }, { position: 1 }] });
    await user.put('/api/preferences', { theme: 'dark', '': [null, 1e-200] });

    expect(await user.list('/api/tracks?resumable=true')).toMatchObject([{ id: id.joga, resume: { position: 12.5 } }]);
    await user.delete(`/api/tracks/${id.joga}/resume`);
    expect(await listed('resumable=true')).toEqual([]);
    expect(await user.list(`/api/tracks/${id.joga}/cue-points`)).toEqual([
      { position: 1 },
      { position: 9, label: 'Drop' },
    ]);
    expect(await user.get('/api/preferences')).toEqual({ theme: 'dark', '': [null, 1e-200] });
  });

  it('keeps the queue at its track when an earlier one is deleted', async () => {
    const { user, id } = await newListener();
    await user.put('/api/queue', { trackIds: [id.joga, id.hit1, id.hit1], index: 2, position: 7, changedBy: 'Phone' });
    await user.delete(`/api/items/${id.joga}`);
    expect(await user.get('/api/queue')).toMatchObject({
      trackIds: [id.hit1, id.hit1],
      index: 1,
      position: 7,
      changedBy: 'Phone',
    });
    expect((await user.request('PUT', '/api/queue', { trackIds: [id.hit1], index: 1 })).status).toBe(400);
  });
});

describe('a smart playlist', async () => {
  const { user, id, keysOf } = await newListener();
  await user.patch(`/api/marks/${id.hit2}`, { starred: true });
  await user.post('/api/plays', { plays: [{ trackId: id.joga }] });
  const rule = (field, is, value) => ({ field, is, value });
  const tracksOf = async ({ id }) => keysOf(await user.list(`/api/playlists/${id}/tracks?limit=2`));

  it.each([
    [{ all: [rule('genre', 'equalTo', 'ROCK'), rule('artist', 'notContaining', 'c/d')] }, ['disc1', 'disc2']],
    [{ all: [rule('artist', 'equalTo', 'b')] }, ['disc2']],
    [
      { all: [rule('year', 'atMost', 1999)], any: [rule('bpm', 'atLeast', 100), rule('starred', 'equalTo', true)] },
      ['hunter'],
    ],
    [{ all: [rule('albumArtist', 'startingWith', 'bjo'), rule('played', 'notWithinDays', 1)] }, ['hunter']],
    [{ any: [rule('playCount', 'atLeast', 1), rule('starred', 'equalTo', true)], sort: 'title' }, ['hit2', 'joga']],
    [{ all: [rule('title', 'containing', "%' OR 1 --")] }, []],
    [{ all: [rule('added', 'withinDays', 1)], sort: 'title', limit: 1 }, ['hit2']],
  ])('follows %j', async (rules, expected) => {
    expect(await tracksOf(await user.post('/api/playlists', { name: 'Smart', rules }))).toEqual(expected);
  });

  it('keeps one random order across its pages, follows the library, and takes no entries', async () => {
    const playlist = await user.post('/api/playlists', { name: 'All', rules: { sort: 'random' } });
    expect((await tracksOf(playlist)).sort()).toEqual(Object.keys(tracks).sort());
    await user.delete(`/api/items/${id.disc1}`);
    expect((await user.get(`/api/playlists/${playlist.id}`)).trackCount).toBe(playlist.trackCount - 1);
    expect((await user.request('PATCH', `/api/playlists/${playlist.id}`, { add: [id.joga] })).body.code).toBe(
      'smart_playlist',
    );
  });
});

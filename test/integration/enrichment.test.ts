import { afterAll, describe, expect, it } from 'vitest';
import { coverSearches } from '../../shared/enrichment/cover-search.ts';
import { scrobblerKinds } from '../../shared/enrichment/scrobbling.ts';
import { requireService } from '../../shared/enrichment/service.ts';
import { readSettings } from '../../shared/settings.ts';
import { openMemos } from '../../shared/table/memos.ts';
import { cliIn } from '../support/cli.ts';
import { allRows } from '../support/household.ts';
import { fillLibrary } from '../support/library.ts';
import { inspect, picture, recording } from '../support/media.ts';
import { credentials, servicesOn, switchOn } from '../support/services.ts';
import { startSite } from '../support/site.ts';
import { Answer, tooMany } from '../support/stand-in.ts';
import { subsonicFor } from '../support/subsonic.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const outside = await startSite();
afterAll(outside.close);
const [thumbnail, cover] = [await picture('16x16'), await picture('200x200')];
const services = servicesOn(outside, { album: 'Lamplight', song: 'Wick', thumbnail, cover });
const { lastfm, listenbrainz, lrclib, deezer, itunes, discogs, musicbrainz } = services;
const { stack } = await startWorld(services.environment);

const user = await stack.newUser();
const app = subsonicFor(stack, { apiKey: (await user.post('/api/app-passwords', { name: 'Phone' })).password });
const [itemId] = (
  await user.import({
    'a.mp3': await recording('mp3', { tags: { title: 'Glow', artist: 'Band', album: 'Lamplight' } }),
  })
).itemIds;
const { albumId, artists } = await user.get(`/api/tracks/${itemId}`);
const [wick, smoke, refused] = await fillLibrary(stack, user, [
  { title: 'Wick', artist: 'Band' },
  { title: 'Smoke', artist: 'Neighbours' },
  { title: 'Refused', artist: 'Band' },
]);

it('asks no service before an admin has switched it on, and keeps its credentials sealed', async () => {
  expect((await user.get(`/api/tracks/${wick}/lyrics`)).lines).toEqual([]);
  expect((await user.get(`/api/artists/${artists[0].id}`)).similar).toEqual([]);
  for (const [method, path] of [
    ['GET', `albums/${albumId}/covers`],
    ['POST', 'scrobblers/approval'],
  ])
    expect((await user.request(method, `/api/${path}`)).body.code).toBe('service_off');
  expect(outside.requests).toEqual([]);

  expect(
    (await stack.admin.request('PATCH', '/api/admin/services', { name: 'lastfm', enabled: true, key: 'a' })).body.field,
  ).toBe('secret');
  await switchOn(stack.admin, 'musicbrainz', 'deezer', 'itunes', 'lrclib', 'lastfm', 'listenbrainz');
  await cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: stack.admin.token }).tapeloft(
    ['services', 'on', 'discogs'],
    credentials.secret,
  );
  expect(JSON.stringify([await allRows(stack), await user.get('/api/services')])).not.toContain(credentials.secret);
});

it('finds lyrics once, in both protocols, and does without them while LRCLIB fails', async () => {
  lrclib.fail(new Answer(500));
  expect((await user.get(`/api/tracks/${wick}/lyrics`)).lines).toEqual([]);
  expect(await user.get(`/api/tracks/${wick}/lyrics`)).toEqual({
    isTimed: true,
    lines: [{ start: 1.5, text: 'Found words' }],
  });
  expect((await app.read('getLyrics', { artist: 'Band', title: 'Wick' })).lyrics.value).toBe('Found words');
  expect((await app.read('getLyricsBySongId', { id: smoke })).lyricsList.structuredLyrics).toEqual([]);
  expect(lrclib.calls.map(({ query }) => query.track_name)).toEqual(['Wick', 'Wick', 'Smoke']);

  lrclib.fail(tooMany(600));
  for (const id of [refused, itemId]) expect((await user.get(`/api/tracks/${id}/lyrics`)).lines).toEqual([]);
  expect(lrclib.calls).toHaveLength(4);
});

it('names similar artists from Last.fm, and from Deezer where that knows none', async () => {
  lastfm.similar.Band = ['Strangers', 'NEIGHBOURS'];
  const { similar, similarElsewhere } = await user.get(`/api/artists/${artists[0].id}`);
  expect([similar.map(({ name }) => name), similarElsewhere]).toEqual([['Neighbours'], ['Strangers']]);
  expect((await app.read('getArtistInfo2', { id: artists[0].id })).artistInfo2.similarArtist).toMatchObject([
    { name: 'Neighbours' },
  ]);
  expect((await user.get(`/api/artists/${similar[0].id}`)).similarElsewhere).toEqual(['Related at Deezer']);
});

it('offers the covers of four services, writes the chosen one into the file, and names those that fail', async () => {
  const path = `/api/albums/${albumId}/covers`;
  const { items, problems } = await user.get(path);
  expect([items.map(({ service }) => service), problems]).toEqual([['MusicBrainz', 'Deezer', 'iTunes', 'Discogs'], []]);
  expect(items[0].thumbnail).toBe(`data:image/png;base64,${thumbnail.toString('base64')}`);
  expect(await user.ended(await user.put(`/api/albums/${albumId}/cover`, { offerId: items[2].id }))).toMatchObject({
    status: 'completed',
  });
  expect((await inspect(await user.bytesAt(`/api/items/${itemId}/download`))).cover).toMatchObject({ width: 200 });
  expect(await user.get(`${path}?album=Unknown`)).toMatchObject({ items: [], problems: [] });

  musicbrainz.fail(new Answer(503));
  itunes.fail(new Answer(500));
  deezer.fail(new Answer(200, { error: { type: 'Exception', message: 'Quota limit exceeded', code: 4 } }));
  discogs.fail(new Answer(429));
  expect((await user.get(path)).problems.sort()).toEqual(
    [/Deezer.*Quota/, /Discogs.*429/, /MusicBrainz.*503/, /iTunes.*500/].map((text) => expect.stringMatching(text)),
  );
  const asked = discogs.calls.length;
  expect((await user.get(path)).items.map(({ service }) => service)).toEqual(
    expect.arrayContaining(['MusicBrainz', 'iTunes']),
  );
  expect(discogs.calls).toHaveLength(asked);
});

it('takes a smaller cover where the large one is missing, and gives iTunes a rest after a 403', async () => {
  const path = `/api/albums/${albumId}/covers`;
  itunes.fail(new Answer(403));
  const { items, problems } = await user.get(path);
  expect(problems).toContainEqual(expect.stringMatching(/iTunes.*too many requests/));
  expect((await user.get(path)).problems).toContainEqual(expect.stringMatching(/iTunes has asked for a rest/));

  const job = await user.put(`/api/albums/${albumId}/cover`, { offerId: items[0].id });
  expect([items[0].service, (await user.ended(job)).status]).toEqual(['MusicBrainz', 'completed']);
});

describe('scrobbling', () => {
  const start = Math.floor(Date.now() / 1000) - 86_400;
  const play = (trackId, second, more) => ({ trackId, at: new Date((start + second) * 1000).toISOString(), ...more });
  const allSent = () => until(async () => (await user.list('/api/scrobblers')).every(({ waiting }) => waiting === 0));
  const link = (service, token) => user.request('POST', '/api/scrobblers', { service, token });

  it('is linked only by a token that the service takes, and says what is playing', async () => {
    const { token, url } = await user.post('/api/scrobblers/approval');
    expect(url).toBe(`https://www.last.fm/api/auth/?api_key=${credentials.key}&token=${token}`);
    for (const { body } of [await link('lastfm', token), await link('listenbrainz', 'wrong')])
      expect(body.field).toBe('token');
    lastfm.isApproved = true;
    for (const { body } of [await link('lastfm', token), await link('listenbrainz', 'user-token')])
      expect(body.account).toBe('listener');

    await app.change('scrobble', { id: wick, submission: false });
    await expect.poll(() => [lastfm.playing, listenbrainz.playing]).toEqual([['Wick'], ['Wick']]);
    await user.put('/api/now-playing', { trackId: smoke });
    await expect.poll(() => [lastfm.playing.at(-1), listenbrainz.playing.at(-1)]).toEqual(['Smoke', 'Smoke']);
  });

  it('sends each play once, in batches, through a 5xx, a redirect and a 429, and no skip or short track', async () => {
    const plays = Array.from({ length: 55 }, (_, index) => play(wick, index));
    lastfm.fail(new Answer(503));
    listenbrainz.fail(new Answer(429, {}, { 'x-ratelimit-reset-in': '4' }), new Answer(302));
    const asked = listenbrainz.calls.length;
    await user.post('/api/plays', {
      plays: [...plays, play(smoke, 100, { isSkip: true }), play(smoke, 101, { seconds: 20 }), play(itemId, 102)],
    });
    await allSent();
    await app.change('scrobble', { id: wick, time: start * 1000 });
    await allSent();
    for (const sent of [lastfm.scrobbles, listenbrainz.listens])
      expect(sent.toSorted((a, b) => a[1] - b[1])).toEqual(plays.map((_, index) => ['Wick', start + index]));
    expect(listenbrainz.calls[asked + 1].at - listenbrainz.calls[asked].at).toBeGreaterThanOrEqual(4000);
  });

  it('loses no play to one that is refused beside it, nor to a link that has to be made again', async () => {
    lastfm.isRevoked = true;
    await user.post('/api/plays', { plays: [play(refused, 200), play(smoke, 300)] });
    await expect.poll(() => listenbrainz.listens.slice(55)).toEqual([['Smoke', start + 300]]);
    await until(async () =>
      (await user.list('/api/scrobblers')).some(({ problem }) => problem?.includes('Link it again')),
    );
    lastfm.isRevoked = false;
    await link('lastfm', 'approve-me');
    await expect.poll(() => lastfm.scrobbles.slice(55).map(([title]) => title)).toEqual(['Refused', 'Smoke']);
  });
});

it.each([...Object.keys(coverSearches), ...Object.keys(scrobblerKinds)])(
  'takes a 5xx of %s for a passing fault, and a 429 for a rest',
  async (name) => {
    // Its rests are kept apart from the server's.
    const memos = (_owner, ...memo) => openMemos(stack.table())(user, ...memo);
    const switches = { read: async () => ({ [name]: { enabled: true } }), unseal: async () => credentials };
    const service = await requireService({ memos, switches, settings: readSettings(services.environment) }, name);
    const ask = () =>
      coverSearches[name]?.(service, { album: 'A', artist: 'B' }) ?? scrobblerKinds[name].signIn(service, 'token');
    const asked = services[name].calls.length;
    services[name].fail(new Answer(502), tooMany(600));
    for (const reason of ['unreachable', 'blocked', 'blocked'])
      await expect(ask()).rejects.toMatchObject({ reason, remedy: 'retry' });
    expect(services[name].calls).toHaveLength(asked + 2);
  },
);

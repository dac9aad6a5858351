// The longest answers of a library that is made to have them. The local gateway fails one that is over 6 MB or 29 seconds.

import { functions } from '../../infra/topology.ts';
import { newId } from '../../shared/ids.ts';
import { rowKey } from '../../shared/library/rows.ts';
import { draftOf } from '../support/library.ts';
import { adminPassword } from '../support/stack.ts';
import { until } from '../support/until.ts';
import { seconds, verdict } from './figures.ts';
import { options, site } from './harness.ts';
import { rowsOf, storeCatalog, trackNumbered } from './library.ts';
import { highestMemory } from './memory.ts';

const episodeCount = 10_000;
const notes = 'It’s a long story. '.repeat(760);
const inOneAlbum = (number) =>
  draftOf({ path: `Flat/${number}.mp3`, title: `Track ${number}`, album: 'Flat', artist: 'One' });

/** Half of its tracks lie in one album and one folder, and each episode of its podcast has the longest notes. */
async function userWithLongLists(stack, tracks) {
  // Loaded here, since they make a recording in the benchmark's folder.
  const { podcastOn, subscribed } = await import('../support/podcast.ts');
  const { allRows } = await import('../support/household.ts');
  const user = await stack.newUser();
  const feed = await subscribed(user, { url: podcastOn(site, { One: 1 }).url, schedule: 'manual' });
  const [{ id }] = await feed.episodes();
  // Its chore would otherwise store the true catalog over ours.
  const rows = await until(
    async () => {
      const rows = await allRows(stack);
      return rows.some(({ work, status }) => work?.kind === 'catalog' && status === 'completed') && rows;
    },
    { timeout: 120_000 },
  );
  const real = ['EPISODE', 'ITEM'].map((kind) => [kind, rows.find(({ sk }) => sk === `${kind}#${id}`)]);

  function* allOfThem() {
    yield* rowsOf(user, 0, tracks / 2, trackNumbered);
    yield* rowsOf(user, 0, tracks / 2, inOneAlbum);
    for (let number = 0; number < episodeCount; number++) {
      const id = newId();
      const own = { id, itemId: id, notes, path: `Podcasts/${id}.mp3` };
      for (const [kind, row] of real) yield { ...row, ...own, ...rowKey(user, kind, id) };
    }
  }
  await storeCatalog(stack, user, allOfThem());
  await stack.stop();
  await stack.start();
  return { user, feed };
}

export async function measureAnswers(stack) {
  const tracks = options.tracks * 5;
  const { user, feed } = await userWithLongLists(stack, tracks);
  const send = (path, body, headers) =>
    fetch(stack.url + path, {
      method: body ? 'POST' : 'GET',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json', 'accept-encoding': 'identity', ...headers },
    });
  const device = 'MediaBrowser Client="Bench", Device="Bench", DeviceId="bench", Version="1"';
  const signIn = async (...request) => (await send(...request)).json();
  const { username } = user;
  const { AccessToken } = await signIn(
    '/jellyfin/Users/AuthenticateByName',
    { username, pw: adminPassword },
    { authorization: device },
  );
  const { token, vpaths } = await signIn('/mstream/api/v1/auth/login', { username, password: adminPassword });
  const [flat] = (await user.get('/api/search?q=Flat')).albums;

  const api = (path) => [`/api/${path}`, undefined, { authorization: `Bearer ${user.token}` }];
  const subsonic = (query) => [`/rest/${query}&u=${username}&p=${adminPassword}`];
  const jellyfin = (path) => [`/jellyfin/${path}`, undefined, { authorization: `${device}, Token="${AccessToken}"` }];
  const mstream = (path, body) => [`/mstream/api/v1/${path}`, body, { 'x-access-token': token }];
  const requests = [
    [new URL(feed.feedUrl).pathname],
    api('tracks?limit=500&offset=40000&count=true'),
    api('episodes?limit=500'),
    ...['getArtists?', 'getIndexes?', 'getPodcasts?', `getPodcasts?id=${feed.id}`].map(subsonic),
    ...['getAlbum', 'getMusicDirectory'].map((method) => subsonic(`${method}?id=${flat.id}`)),
    subsonic('search3?query=&songCount=999999&albumCount=999999&artistCount=999999'),
    jellyfin('Items?Recursive=true&IncludeItemTypes=Audio&Fields=MediaSources,Genres,Path'),
    jellyfin(`Items?ParentId=${flat.id}`),
    jellyfin(`Shows/${feed.id}/Episodes`),
    jellyfin('Artists'),
    mstream('db/albums'),
    mstream('db/album-songs', { album: 'Flat' }),
    mstream('file-explorer', { directory: `/${vpaths[0]}/Flat`, pullMetadata: true }),
    mstream('file-explorer/recursive', { directory: `/${vpaths[0]}` }),
  ];

  console.log(`A library of ${tracks} tracks and ${episodeCount} episodes, asked without compression:`);
  const peaks = { api: 0, subsonic: 0, jellyfin: 0, mstream: 0 };
  for (const request of requests) {
    let [response, text] = [];
    const time = await seconds(async () => {
      response = await send(...request);
      text = await response.text();
    });
    for (const program of Object.keys(peaks)) peaks[program] = Math.max(peaks[program], highestMemory(stack, program));
    const isGood = response.ok && !text.slice(0, 300).includes('status="failed"');
    const name = request[0].replace(/[0-9a-f]{32,}/g, 'ID').replace(/&u=.*/, '');
    const way = response.redirected ? 'by a 303' : 'at once';
    verdict(
      `${name}: ${response.status}, ${(text.length / 1e6).toFixed(1)} M characters ${way} in ${time.toFixed(1)} s`,
      isGood,
    );
  }
  for (const [program, bytes] of Object.entries(peaks)) {
    const [peak, { memoryMb }] = [Math.round(bytes / 2 ** 20), functions[program]];
    verdict(`peak memory of ${program}: ${peak} MB; target ${memoryMb}`, peak > 0 && peak < memoryMb);
  }
}

// Stand-ins for the outside services, each with the fields and errors that its documentation names.

import { hash } from 'node:crypto';
import { Answer, hasWords, standInOn } from './stand-in.ts';

export const credentials = { key: 'the-key', secret: 'the-secret' };

function spotifyOn(site) {
  const api = standInOn(site);
  const basic = `Basic ${btoa(`${credentials.key}:${credentials.secret}`)}`;
  api.on('/api/token', ({ headers, body }) =>
    headers.authorization === basic && body === 'grant_type=client_credentials'
      ? { access_token: 'access', token_type: 'Bearer', expires_in: 3600 }
      : new Answer(400, { error: 'invalid_client' }),
  );
  const on = (path, read) =>
    api.on(`/v1/${path}`, (call) =>
      call.headers.authorization === 'Bearer access' ? read(call.query) : new Answer(401),
    );
  const pageOf = (all, { offset, limit }) =>
    limit > 50
      ? new Answer(400)
      : {
          items: all.slice(Number(offset), Number(offset) + Number(limit)),
          next: Number(offset) + Number(limit) < all.length ? 'more' : null,
        };
  const trackOf = ({ title, artist, seconds, isrc }) => ({
    ...{ type: 'track', name: title, artists: [{ name: artist }], duration_ms: seconds * 1000, external_ids: { isrc } },
  });
  let count = 0;

  /** Returns its link. `songs` may change later. */
  function add(kind, name, songs, { isWithheld = false } = {}) {
    const path = `${kind}s/ref${++count}`;
    on(path, () => (kind === 'track' ? trackOf(songs[0]) : { name }));
    on(`${path}/tracks`, (query) => (kind === 'album' ? pageOf(songs.map(trackOf), query) : new Answer(403)));
    on(`${path}/items`, (query) =>
      isWithheld
        ? new Answer(403)
        : pageOf(
            songs.map((song) => ({ item: song && trackOf(song) })),
            query,
          ),
    );
    return `https://open.spotify.com/intl-de/${kind}/ref${count}?si=1`;
  }
  return { ...api, add };
}

function lastFmOn(site) {
  const api = standInOn(site);
  const state = { isApproved: false, isRevoked: false, scrobbles: [], playing: [], similar: {} };
  const refusal = (error, status = 403) => new Answer(status, { error, message: `Error ${error}` });
  api.on('/2.0/', ({ method: verb, query, body }) => {
    const { format, api_sig, ...fields } = verb === 'POST' ? Object.fromEntries(new URLSearchParams(body)) : query;
    if (fields.api_key !== credentials.key || format !== 'json') return refusal(10);
    if (fields.method === 'artist.getSimilar') {
      const names = state.similar[fields.artist];
      return names ? { similarartists: { artist: names.map((name) => ({ name, match: '1' })) } } : refusal(6, 200);
    }
    const signed = Object.keys(fields)
      .sort()
      .map((name) => name + fields[name])
      .join('');
    if (api_sig !== hash('md5', signed + credentials.secret)) return refusal(13);
    if (fields.method === 'auth.getToken') return { token: 'approve-me' };
    if (fields.method === 'auth.getSession')
      return state.isApproved ? { session: { name: 'listener', key: 'session' } } : refusal(14);
    if (fields.sk !== 'session' || state.isRevoked) return refusal(9);
    if (fields.method === 'track.updateNowPlaying') return state.playing.push(fields.track) && { nowplaying: {} };
    const places = Object.keys(fields).flatMap((name) => /^track\[(\d+)\]$/.exec(name)?.[1] ?? []);
    if (places.length > 50) return refusal(6, 400);
    state.scrobbles.push(...places.map((place) => [fields[`track[${place}]`], Number(fields[`timestamp[${place}]`])]));
    return { scrobbles: { '@attr': { accepted: places.length, ignored: 0 } } };
  });
  return Object.assign(state, api);
}

function listenBrainzOn(site) {
  const api = standInOn(site);
  const [listens, playing] = [[], []];
  const isKnown = ({ authorization }) => authorization === 'Token user-token';
  api.on('/1/validate-token', ({ headers }) =>
    isKnown(headers) ? { code: 200, valid: true, user_name: 'listener' } : { code: 200, valid: false },
  );
  api.on('/1/submit-listens', ({ headers, body }) => {
    if (!isKnown(headers)) return new Answer(401, { code: 401, error: 'Invalid authorization token.' });
    const { listen_type: type, payload } = JSON.parse(body);
    const isWrong = ({ listened_at: at, track_metadata: { track_name: title } }) =>
      title === 'Refused' || (type === 'playing_now') === Number.isInteger(at);
    if (payload.some(isWrong) || (type !== 'import' && payload.length !== 1))
      return new Answer(400, { code: 400, error: 'Invalid' });
    for (const {
      listened_at: at,
      track_metadata: { track_name: title },
    } of payload)
      type === 'playing_now' ? playing.push(title) : listens.push([title, at]);
    return { status: 'ok' };
  });
  return { ...api, listens, playing };
}

/** The four services for covers each know the album `album`, and LRCLIB the song `song`. */
export function servicesOn(site, { album = '', song = '', thumbnail = Buffer.alloc(0), cover = thumbnail } = {}) {
  const [musicbrainz, coverartarchive, deezer, itunes, discogs, lrclib] = Array.from({ length: 6 }, () =>
    standInOn(site),
  );
  const ifNamed = (text, ...found) => (hasWords(album, text) ? found : []);
  const picturesOn = (api, small = '/small', large = '/large') => [api.file(small, thumbnail), api.file(large, cover)];

  const [withArt, withoutArt] = ['1', '2'].map((digit) => `00000000-0000-0000-0000-00000000000${digit}`);
  // Its picture has no size of 1200, as older ones do not.
  picturesOn(coverartarchive, `/release-group/${withArt}/front-250`, `/release-group/${withArt}/front-500`);
  musicbrainz.on('/ws/2/release-group', ({ query, headers }) =>
    /^Tapeloft\/\d/.test(headers['user-agent'])
      ? {
          'release-groups': ifNamed(
            query.query,
            ...[withArt, withoutArt].map((id) => ({ id, title: album, 'artist-credit': [{ name: 'Band' }] })),
          ),
        }
      : new Answer(403),
  );

  const [cover_medium, cover_xl] = picturesOn(deezer);
  deezer.on('/search/album', ({ query }) => ({
    data: ifNamed(query.q, { title: album, artist: { name: 'Band' }, cover_medium, cover_xl }),
  }));
  deezer.on('/search/artist', ({ query }) => ({
    data: [
      { id: 1, name: 'Somebody else', nb_fan: 9000 },
      { id: 2, name: query.q, nb_fan: 5 },
      { id: 27, name: query.q, nb_fan: 700 },
    ],
  }));
  deezer.on('/artist/27/related', () => ({ data: [{ id: 3, name: 'Related at Deezer' }] }));

  picturesOn(itunes, '/250x250bb.jpg', '/1200x1200bb.jpg');
  itunes.on('/search', ({ query }) => ({
    results: ifNamed(query.term, {
      collectionName: album,
      artistName: 'Band',
      artworkUrl100: `${itunes.url}/100x100bb.jpg`,
    }),
  }));

  const [thumb, cover_image] = picturesOn(discogs);
  discogs.on('/database/search', ({ query, headers }) =>
    headers.authorization === `Discogs token=${credentials.secret}`
      ? {
          results: ifNamed(
            query.release_title,
            { title: `Band - ${album}`, thumb, cover_image },
            { title: 'No picture', thumb: '', cover_image: '' },
          ),
        }
      : new Answer(401),
  );

  lrclib.on('/api/get', ({ query }) =>
    query.track_name === song
      ? { instrumental: false, plainLyrics: 'Found words', syncedLyrics: '[00:01.50] Found words' }
      : new Answer(404, { statusCode: 404, name: 'TrackNotFound', message: 'Failed to find specified track' }),
  );

  const spotify = spotifyOn(site);
  const all = {
    spotify,
    'spotify-accounts': spotify,
    musicbrainz,
    coverartarchive,
    deezer,
    itunes,
    discogs,
    lrclib,
    lastfm: lastFmOn(site),
    listenbrainz: listenBrainzOn(site),
  };
  const TAPELOFT_SERVICE_URLS = Object.entries(all)
    .map(([name, { url }]) => `${name}=${url}`)
    .join();
  return { ...all, environment: { TAPELOFT_SERVICE_URLS, TAPELOFT_ALLOW_HOSTS: site.host } };
}

export const switchOn = (admin, ...names) =>
  Promise.all(names.map((name) => admin.patch('/api/admin/services', { name, enabled: true, ...credentials })));

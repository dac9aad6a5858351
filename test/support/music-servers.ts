// Servers to find music on: the real supysonic, and stand-ins for Jellyfin and the Internet Archive.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll } from 'vitest';
import { newFolder } from './folders.ts';
import { Answer, hasWords, standInOn } from './stand-in.ts';

export const login = { username: 'guest', password: 'pässword & more' };

const python = '/usr/bin/python3';
export const hasSupysonic = spawnSync(python, ['-c', 'import supysonic']).status === 0;

/** Its own server would listen on every address. It asks Last.fm nothing without a key. */
const program = `
import sys
from supysonic.cli import cli
from supysonic.config import IniConfig
from supysonic.web import create_application
from werkzeug.serving import make_server
config = IniConfig(['supysonic.conf'])
app = create_application(config)
for line in (['user', 'add', sys.argv[1], '-p', sys.argv[2]], ['folder', 'add', 'Music', 'music'], ['folder', 'scan', '--foreground']):
    cli.main(line, obj=config, standalone_mode=False)
server = make_server('127.0.0.1', 0, app, threaded=True)
print('\\nport', server.server_port, flush=True)
server.serve_forever()
`;

export async function startSupysonic(files) {
  const folder = newFolder();
  mkdirSync(join(folder, 'music'));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, 'music', name), bytes);
  writeFileSync(join(folder, 'supysonic.conf'), `[base]\ndatabase_uri = sqlite:///${folder}/supysonic.db\n`);
  const env = { ...process.env, HOME: folder, TMPDIR: folder };
  const child = spawn(python, ['-c', program, login.username, login.password], { cwd: folder, env });
  afterAll(() => void child.kill());
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  for await (const line of createInterface(child.stdout)) {
    const host = line.startsWith('port ') && `127.0.0.1:${line.slice('port '.length)}`;
    if (host) return { host, url: `http://${host}`, streams: () => log.match(/GET \/rest\/stream/g)?.length ?? 0 };
  }
  await once(child, 'close');
  throw new Error(`supysonic ended: ${log}`);
}

/** By Jellyfin's OpenAPI document. It gives short pages, so that a client has to ask for more. */
export function jellyfinOn(site, songs, { playlist } = {}) {
  const api = standInOn(site);
  const tracks = songs.map(({ title, artist, album, seconds = 1, bytes }, index) => {
    const Id = `song${index}`;
    if (bytes) api.file(`/Audio/${Id}/stream`, bytes);
    return {
      ...{
        Id,
        Name: title,
        Type: 'Audio',
        Artists: [artist],
        AlbumArtist: artist,
        Album: album ?? null,
        AlbumId: album && `album-${album}`,
      },
      ...{ IndexNumber: index + 1, RunTimeTicks: seconds * 1e7, Container: 'mp3', ImageTags: {} },
    };
  });
  const albums = [
    ...Map.groupBy(
      tracks.filter(({ Album }) => Album),
      ({ AlbumId }) => AlbumId,
    ),
  ].map(([Id, [first, ...others]]) => ({
    ...{ Id, Name: first.Album, Type: 'MusicAlbum', AlbumArtist: first.AlbumArtist, ChildCount: others.length + 1 },
  }));
  const items = [...tracks, ...albums, ...(playlist ? [{ Id: 'list', Name: playlist, Type: 'Playlist' }] : [])];

  const listing = (path, read) =>
    api.on(path, ({ headers, query }) => {
      if (!/^MediaBrowser .*Token="t0ken"/.test(headers.authorization)) return new Answer(401);
      const [all, start] = [read(query), Number(query.startIndex ?? 0)];
      return {
        Items: all.slice(start, start + (query.searchTerm ? Number(query.limit) : 2)),
        TotalRecordCount: all.length,
        StartIndex: start,
      };
    });
  listing('/Items', ({ includeItemTypes, parentId, searchTerm }) =>
    items.filter(
      ({ Type, AlbumId, Name }) =>
        Type === includeItemTypes && (parentId ? AlbumId === parentId : hasWords(searchTerm, Name)),
    ),
  );
  listing('/Artists', () => []);
  listing('/Playlists/list/Items', () => tracks.toReversed());
  api.on('/Users/AuthenticateByName', ({ body }) =>
    JSON.parse(body).Pw === login.password ? { AccessToken: 't0ken', User: { Id: 'me' } } : new Answer(401),
  );
  return { ...api, wish: { kind: 'jellyfin', addresses: [api.url], ...login } };
}

/** By the Archive's pages on advanced search and on item metadata. */
export function archiveOn(site, { title, creator, songs, cover }) {
  const api = standInOn(site);
  const about = { identifier: 'item', title, creator: [creator], date: '1931-01-01' };
  api.on('/advancedsearch.php', ({ query }) => {
    const words = [...query.q.matchAll(/"(.+?)"/g)].map(([, word]) => word).join(' ');
    const docs = hasWords(words, title, creator, ...Object.keys(songs)) ? [about] : [];
    return { response: { numFound: docs.length, start: 0, docs } };
  });
  const files = Object.entries(songs).flatMap(([name, bytes], index) => {
    api.file(`/download/item/${name}.mp3`, bytes);
    return [
      { name: `${name}.flac`, source: 'original', format: 'Flac', title: name, track: `0${index + 1}`, length: '1.04' },
      { name: `${name}.mp3`, source: 'derivative', format: 'VBR MP3', original: `${name}.flac`, length: '00:01' },
    ];
  });
  api.on('/metadata/item', () => ({
    metadata: about,
    files: [...files, { name: 'item_meta.xml', source: 'original' }],
  }));
  if (cover) api.file('/services/img/item', cover);
  return { ...api, wish: { kind: 'archive', name: 'Archive', addresses: [api.url] } };
}

// Puts what providers have found behind the library's own results, each thing once.

import type { Album } from '../catalog/albums.ts';
import type { Artist } from '../catalog/artists.ts';
import { findArtist } from '../catalog/artists.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { sql } from '../catalog/database.ts';
import type { PlaylistSummary } from '../catalog/playlists.ts';
import { findPlaylist } from '../catalog/playlists.ts';
import type { Track } from '../catalog/tracks.ts';
import { findTrack, listTracks } from '../catalog/tracks.ts';
import { plain, sortName } from '../catalog/words.ts';
import { asAlbum, asArtist, asPlaylist, asTrack } from './as-library.ts';
import type { Find, FoundCollection, FoundSong } from './find.ts';
import type { Song } from './provider.ts';
import type { SearchDeps } from './search.ts';
import { searchProviders } from './search.ts';

export interface Results {
  tracks: Track[];
  albums: Album[];
  artists: Artist[];
  playlists: PlaylistSummary[];
}

/** Two copies of one recording differ by their silence at the ends. */
const sameLength = 3;

const nameKey = (...texts: (string | undefined)[]) =>
  texts.map((text = '') => plain(text).replace(/[^\p{L}\p{N}]+/gu, '') || text).join('\n');

type Sung = Pick<Song, 'title' | 'artist' | 'duration' | 'isrc'>;
const isSameSong = (a: Sung, b: Sung) =>
  (a.isrc !== undefined && a.isrc === b.isrc) ||
  (nameKey(a.title, a.artist) === nameKey(b.title, b.artist) &&
    (!a.duration || !b.duration || Math.abs(a.duration - b.duration) <= sameLength));

/** The library's own copy of a song, if it has one. */
export function heldCopyOf(catalog: Catalog, { id, song }: FoundSong): Track | undefined {
  const same = findTrack(catalog, id);
  if (same && !same.cached) return same;
  const titled = listTracks(catalog, { where: sql`t.sortTitle = ${plain(song.title)}` }, 'title', { limit: 200 });
  return titled.find((track) => isSameSong(track, song));
}

/** Leaves out what the library has, on any page, and what an earlier provider has shown. */
export function withoutDuplicates(catalog: Catalog, finds: Find[]): Find[] {
  const songs: Sung[] = [];
  const names = new Set<string>();

  function isNew(find: Find): boolean {
    if (find.kind === 'song') {
      return (
        !heldCopyOf(catalog, find) && !songs.some((other) => isSameSong(other, find.song)) && songs.push(find.song) > 0
      );
    }
    if (find.kind === 'artist')
      return !findArtist(catalog, find.id) && !names.has(find.id) && Boolean(names.add(find.id));
    if (find.kind === 'playlist') return !findPlaylist(catalog, find.id);

    const { name, artist, songCount = 0 } = find.collection;
    const key = nameKey(name, artist);
    // An album of which the library has only some songs is still worth showing.
    const held = catalog.db.all<Pick<Album, 'name' | 'artist'>>(
      sql`SELECT name, artist FROM albums WHERE sortName = ${sortName(name)} AND trackCount >= ${songCount}`,
    );
    return (
      !held.some((album) => nameKey(album.name, album.artist) === key) && !names.has(key) && Boolean(names.add(key))
    );
  }
  return finds.filter(isNew);
}

/** Fills each list up to its limit. */
export async function withProviders(
  deps: SearchDeps,
  catalog: Catalog,
  query: string,
  own: Results,
  limits: Record<keyof Results, number>,
) {
  const roomIn = (list: keyof Results) => Math.max(0, limits[list] - own[list].length);
  const hasRoom = roomIn('tracks') + roomIn('albums') + roomIn('artists') + roomIn('playlists') > 0;
  if (!hasRoom || !catalog.db.one(sql`SELECT 1 FROM providers LIMIT 1`)) return { ...own, asked: [] };
  const { finds: all, asked } = await searchProviders(deps, catalog.owner, query);
  const finds = withoutDuplicates(catalog, all);

  const songs = finds.filter((find) => find.kind === 'song').slice(0, roomIn('tracks'));
  const artists = finds.filter((find) => find.kind === 'artist').slice(0, roomIn('artists'));
  const collections = (kind: FoundCollection['kind']) =>
    finds
      .filter((find) => 'collection' in find)
      .filter((find) => find.kind === kind)
      .slice(0, roomIn(`${kind}s`));
  const [albums, playlists] = [collections('album'), collections('playlist')];
  await deps.finds.note(catalog.owner, [...songs, ...artists, ...albums, ...playlists]);

  return {
    tracks: [...own.tracks, ...songs.map((song) => asTrack(catalog, song))],
    albums: [...own.albums, ...albums.map((album) => asAlbum(catalog, album))],
    artists: [...own.artists, ...artists.map((artist) => asArtist(catalog, artist))],
    playlists: [...own.playlists, ...playlists.map((playlist) => asPlaylist(catalog, playlist))],
    asked,
  };
}

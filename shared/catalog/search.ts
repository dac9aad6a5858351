import { albumsNumbered, listAlbums } from './albums.ts';
import { artistsNumbered, listArtists } from './artists.ts';
import type { Catalog, Window } from './catalog.ts';
import { listOf, Sql, sql } from './database.ts';
import { listPlaylists, playlistsNumbered } from './playlists.ts';
import { listTracks, tracksNumbered } from './tracks.ts';
import { plain, searchExpression, sortName } from './words.ts';

/** More matches than this mean that the user is still typing. They come unranked, which costs the same in any library. */
const maxRanked = 300;

interface Searchable<Found> {
  table: string;
  words: string;
  name: string;
  all(catalog: Catalog, window: Window): Found[];
  numbered(catalog: Catalog, numbers: number[]): Found[];
}

/** Finds what has a word that starts with each word of the query. An empty query finds everything, in stable pages. */
function searchIn<Found>(searchable: Searchable<Found>) {
  const [table, words, name] = [searchable.table, searchable.words, searchable.name].map(
    (identifier) => new Sql(identifier),
  );

  return (catalog: Catalog, query: string, { limit, offset = 0 }: Window): Found[] => {
    if (limit === 0) return [];
    if (/^\s*(""|''|\*)?\s*$/.test(query)) return searchable.all(catalog, { limit, offset });
    const numbers = (select: Sql) => catalog.db.all<{ number: number }>(select).map(({ number }) => number);
    const [typed, expression] = [
      (searchable.name === 'sortTitle' ? plain : sortName)(query.trim()),
      searchExpression(query),
    ];
    const window = sql`LIMIT ${limit} OFFSET ${offset}`;
    // A name such as "!!!" has no words.
    if (!expression)
      return searchable.numbered(
        catalog,
        numbers(sql`SELECT number FROM ${table} WHERE ${name} = ${typed} ORDER BY id ${window}`),
      );

    const matches = sql`SELECT rowid AS number FROM ${words} WHERE ${words} MATCH ${expression} ORDER BY rowid`;
    const first = numbers(sql`${matches} LIMIT ${maxRanked + 1}`);
    if (first.length > maxRanked) {
      return searchable.numbered(
        catalog,
        offset + limit <= first.length ? first.slice(offset, offset + limit) : numbers(sql`${matches} ${window}`),
      );
    }
    const ranked = sql`
      SELECT number FROM ${table} WHERE number IN ${listOf(first)}
      ORDER BY ${name} <> ${typed}, instr(${name}, ${typed}) <> 1, instr(${name}, ${typed}) = 0, ${name}, id ${window}`;
    return searchable.numbered(catalog, numbers(ranked));
  };
}

export const searchTracks = searchIn({
  table: 'tracks',
  words: 'trackWords',
  name: 'sortTitle',
  // By age, so that a sync which pages through everything is not thrown by a track that arrives meanwhile.
  all: (catalog, window) => listTracks(catalog, {}, 'added', window),
  numbered: tracksNumbered,
});

export const searchAlbums = searchIn({
  table: 'albums',
  words: 'albumWords',
  name: 'sortName',
  all: (catalog, window) => listAlbums(catalog, {}, 'name', window),
  numbered: albumsNumbered,
});

export const searchArtists = searchIn({
  table: 'artists',
  words: 'artistWords',
  name: 'sortName',
  all: (catalog, window) => listArtists(catalog, {}, window),
  numbered: artistsNumbered,
});

export const searchPlaylists = searchIn({
  table: 'playlists',
  words: 'playlistWords',
  name: 'sortName',
  all: listPlaylists,
  numbered: playlistsNumbered,
});

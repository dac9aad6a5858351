// Counts, albums, artists and folders. Each is worked out afresh from its tracks, never adjusted, so the order
// in which changes arrived leaves no trace.

import { fold, folderOf, nameOf } from '../library/paths.ts';
import type { Catalog } from './catalog.ts';
import { sql } from './database.ts';
import { ownerOfTrack } from './libraries.ts';
import { artistIdFor, folderIdFor, type JsonFacts, variousArtists } from './track.ts';
import { indexedWords, sortName } from './words.ts';

export const nothingStale = (libraryId?: string) => ({
  /** Set where the changes are those of a granted library. */
  libraryId,
  counts: new Set<string>(),
  albums: new Set<string>(),
  artists: new Set<string>(),
  /** By path. */
  folders: new Set<string>(),
});
export type Stale = ReturnType<typeof nothingStale>;

export function summarise(catalog: Catalog, stale: Stale) {
  for (const trackId of stale.counts) countPlays(catalog, trackId, stale);
  for (const albumId of stale.albums) summariseAlbum(catalog, albumId, stale);
  for (const artistId of stale.artists) summariseArtist(catalog, artistId);
  // A set also visits what is added to it on the way.
  for (const path of stale.folders) stale.folders.add(folderOf(path));
  const deepestFirst = [...stale.folders].filter(Boolean).sort((a, b) => b.split('/').length - a.split('/').length);
  for (const path of deepestFirst) summariseFolder(catalog, path, stale.libraryId);
}

function countPlays({ db }: Catalog, trackId: string, stale: Stale) {
  db.run(sql`DELETE FROM counts WHERE id = ${trackId}`);
  db.run(sql`
    INSERT INTO counts SELECT trackId, SUM(NOT isSkip), SUM(isSkip), MAX(at) FILTER (WHERE NOT isSkip)
    FROM plays WHERE trackId = ${trackId} GROUP BY trackId`);
  const track = db.one<{ albumId: string }>(sql`SELECT albumId FROM tracks WHERE id = ${trackId}`);
  if (track) stale.albums.add(track.albumId);
}

function summariseAlbum({ db, owner }: Catalog, id: string, stale: Stale) {
  const before = db.one<{ number: number; artistId: string }>(
    sql`DELETE FROM albums WHERE id = ${id} RETURNING number, artistId`,
  );
  db.run(sql`DELETE FROM albumWords WHERE rowid = ${before?.number}`);
  db.run(sql`DELETE FROM albumGenres WHERE albumId = ${id}`);
  if (before) stale.artists.add(before.artistId);

  const rows = db.all<{ json: string }>(
    sql`SELECT json FROM tracks WHERE albumId = ${id} AND isListed ORDER BY albumOrder, id`,
  );
  const tracks = rows.map(({ json }): JsonFacts => JSON.parse(json));
  const [first] = tracks;
  if (!first) return;
  const firstOf = <T>(read: (track: JsonFacts) => T | undefined) => tracks.values().map(read).find(Boolean);
  const onEveryTrack = first.artists.find((credit) =>
    tracks.every(({ artists }) => artists.some(({ id }) => id === credit.id)),
  );
  const artist = firstOf((track) => track.albumArtist) ?? onEveryTrack?.name ?? variousArtists;
  const artistId = artistIdFor(owner, artist);

  db.run(sql`
    INSERT INTO albumGenres SELECT g.genre, ${id}, MIN(g.name), COUNT(*)
    FROM tracks t JOIN trackGenres g ON g.track = t.number WHERE t.albumId = ${id} GROUP BY g.genre`);
  db.run(sql`
    INSERT INTO albums SELECT
      ${before?.number}, ${id}, ${first.album}, ${sortName(first.album)}, ${artist}, ${artistId}, ${sortName(artist)}, MAX(t.year),
      (SELECT name FROM albumGenres WHERE albumId = ${id} ORDER BY trackCount DESC, genre LIMIT 1),
      ${firstOf((track) => track.coverId)}, ${artist === variousArtists || tracks.some((track) => track.compilation)},
      ${firstOf((track) => track.musicBrainz?.release)},
      COUNT(*), ROUND(SUM(t.duration), 3), MIN(t.createdAt), COALESCE(SUM(n.playCount), 0), MAX(n.playedAt),
      ${first.libraryId}
    FROM tracks t LEFT JOIN counts n USING (id) WHERE t.albumId = ${id}`);
  db.run(sql`INSERT INTO albumWords (rowid, words) VALUES (last_insert_rowid(), ${indexedWords(first.album, artist)})`);
  stale.artists.add(artistId);
}

/** An artist's albums are their own or, for one who has none, those that they appear on. */
function summariseArtist({ db }: Catalog, id: string) {
  const before = db.one<{ number: number }>(sql`DELETE FROM artists WHERE id = ${id} RETURNING number`);
  db.run(sql`DELETE FROM artistWords WHERE rowid = ${before?.number}`);

  type Share = { name: string; coverId: string | null; albumCount: number; trackCount: number };
  const own = db.one<Share>(sql`
    SELECT MIN(artist) AS name, MIN(coverId) AS coverId, COUNT(*) AS albumCount, SUM(trackCount) AS trackCount
    FROM albums WHERE artistId = ${id} GROUP BY artistId`);
  const share =
    own ??
    db.one<Share>(sql`
      SELECT MIN(c.name) AS name, MIN(t.coverId) AS coverId, COUNT(DISTINCT t.albumId) AS albumCount, COUNT(*) AS trackCount
      FROM credits c JOIN tracks t ON t.number = c.track WHERE c.artistId = ${id} GROUP BY c.artistId`);
  if (!share) return;
  const { name, coverId, albumCount, trackCount } = share;
  db.run(
    sql`INSERT INTO artists VALUES (${before?.number}, ${id}, ${name}, ${sortName(name)}, ${coverId}, ${own !== undefined}, ${albumCount}, ${trackCount})`,
  );
  db.run(sql`INSERT INTO artistWords (rowid, words) VALUES (last_insert_rowid(), ${indexedWords(name)})`);
}

function summariseFolder(catalog: Catalog, path: string, libraryId: string | undefined) {
  const { db } = catalog;
  const owner = ownerOfTrack(catalog, { libraryId });
  const id = folderIdFor(owner, path);
  const inside = db.one<{ path: string | null; coverId: string | null; createdAt: number }>(sql`
    SELECT MIN(path) AS path, MIN(coverId) AS coverId, MIN(createdAt) AS createdAt FROM (
      SELECT json ->> 'path' AS path, coverId, createdAt FROM tracks WHERE folderId = ${id}
      UNION ALL SELECT path, coverId, createdAt FROM folders WHERE parentId = ${id})`);
  if (!inside?.path) return db.run(sql`DELETE FROM folders WHERE id = ${id}`);
  const parentId = folderIdFor(owner, folderOf(path));
  db.run(
    sql`REPLACE INTO folders VALUES (${id}, ${parentId}, ${folderOf(inside.path)}, ${sortName(fold(nameOf(path)))}, ${inside.coverId}, ${inside.createdAt}, ${libraryId})`,
  );
}

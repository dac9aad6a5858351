import { type Catalog, everything, type Window } from './catalog.ts';
import { joined, sql } from './database.ts';
import type { Marked } from './tracks.ts';

export interface Artist extends Marked {
  id: string;
  name: string;
  sortName: string;
  coverId: string | null;
  albumCount: number;
  trackCount: number;
}

const artistsWithMarks = sql`artists r LEFT JOIN marks m ON m.id = r.id`;
const columns = sql`r.id, r.name, r.sortName, r.coverId, r.albumCount, r.trackCount, m.starredAt, m.rating`;

interface ArtistFilter {
  albumArtistsOnly?: boolean;
  starred?: boolean;
}

const artistsThatFit = ({ albumArtistsOnly, starred }: ArtistFilter) =>
  sql`${artistsWithMarks} WHERE ${joined('AND', [albumArtistsOnly && sql`r.hasOwnAlbums`, starred && sql`m.starredAt IS NOT NULL`])}`;

/** By name. Apps add up the album counts of album artists, and must get the number of albums. */
export const listArtists = ({ db }: Catalog, filter: ArtistFilter, { limit, offset = 0 }: Window = everything) =>
  db.all<Artist>(
    sql`SELECT ${columns} FROM ${artistsThatFit(filter)} ORDER BY r.sortName, r.id LIMIT ${limit} OFFSET ${offset}`,
  );

export const countArtists = ({ db }: Catalog, filter: ArtistFilter) => db.count(artistsThatFit(filter));

export const artistsNumbered = ({ db }: Catalog, numbers: number[]) =>
  db.all<Artist>(
    sql`SELECT ${columns} FROM json_each(${JSON.stringify(numbers)}) wanted CROSS JOIN ${artistsWithMarks} WHERE r.number = wanted.value`,
  );

export const findArtist = ({ db }: Catalog, id: string) =>
  db.one<Artist>(sql`SELECT ${columns} FROM ${artistsWithMarks} WHERE r.id = ${id}`);

/** The album artists who have the most albums in the genres of this one's tracks. */
export const similarArtists = ({ db }: Catalog, id: string, limit: number) =>
  db.all<Artist>(sql`
    WITH theirs AS (
      SELECT g.genre FROM credits c JOIN trackGenres g USING (track) WHERE c.artistId = ${id}
      UNION SELECT g.genre FROM albums a JOIN albumGenres g ON g.albumId = a.id WHERE a.artistId = ${id}
    ), alike AS (
      SELECT a.artistId, COUNT(*) AS shared FROM albumGenres g JOIN albums a ON a.id = g.albumId
      WHERE g.genre IN theirs AND a.artistId <> ${id} GROUP BY a.artistId
    )
    SELECT ${columns} FROM alike CROSS JOIN ${artistsWithMarks} WHERE r.id = alike.artistId
    ORDER BY shared DESC, r.sortName, r.id LIMIT ${limit}`);

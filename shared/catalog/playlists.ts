import type { Playlist } from '../playlists/playlist.ts';
import { type Catalog, everything, type Window } from './catalog.ts';
import { type Sql, sql } from './database.ts';
import { smartQuery } from './smart.ts';
import { tracksNumbered } from './tracks.ts';

type PlaylistFacts = Pick<Playlist, 'id' | 'name' | 'comment' | 'rules' | 'revision' | 'createdAt' | 'updatedAt'>;

export interface PlaylistSummary extends PlaylistFacts {
  trackCount: number;
  duration: number;
  coverId: string | null;
  /** Set for one that is with a provider. */
  provider?: string;
}

/** The playlist's tracks, in order. An entry whose track has been deleted is not among them. */
const entriesOf = ({ id, rules }: PlaylistFacts): Sql =>
  rules
    ? smartQuery(rules, Date.now())
    : sql`
      SELECT t.number, t.id, t.duration, t.coverId FROM entries e CROSS JOIN tracks t ON t.id = e.trackId
      WHERE e.playlistId = ${id} ORDER BY e.position LIMIT -1`;

function summaries({ db }: Catalog, query: Sql): PlaylistSummary[] {
  return db.all<{ json: string }>(query).map(({ json }) => {
    const facts: PlaylistFacts = JSON.parse(json);
    const totals = db.one<Pick<PlaylistSummary, 'trackCount' | 'duration' | 'coverId'>>(
      sql`SELECT COUNT(*) AS trackCount, TOTAL(duration) AS duration, MIN(coverId) AS coverId FROM (${entriesOf(facts)})`,
    );
    return { trackCount: 0, duration: 0, coverId: null, ...facts, ...totals };
  });
}

export const listPlaylists = (catalog: Catalog, { limit, offset = 0 }: Window = everything) =>
  summaries(catalog, sql`SELECT json FROM playlists ORDER BY sortName, id LIMIT ${limit} OFFSET ${offset}`);

export const playlistsNumbered = (catalog: Catalog, numbers: number[]) =>
  summaries(
    catalog,
    sql`SELECT p.json FROM json_each(${JSON.stringify(numbers)}) wanted CROSS JOIN playlists p ON p.number = wanted.value`,
  );

export const findPlaylist = (catalog: Catalog, id: string): PlaylistSummary | undefined =>
  summaries(catalog, sql`SELECT json FROM playlists WHERE id = ${id}`)[0];

export const playlistIds = ({ db }: Catalog) =>
  db.all<{ id: string }>(sql`SELECT id FROM playlists`).map(({ id }) => id);

export function playlistTracks(catalog: Catalog, playlist: PlaylistFacts, { limit, offset = 0 }: Window = everything) {
  const page = catalog.db.all<{ number: number }>(
    sql`SELECT number FROM (${entriesOf(playlist)}) LIMIT ${limit} OFFSET ${offset}`,
  );
  return tracksNumbered(
    catalog,
    page.map(({ number }) => number),
  );
}

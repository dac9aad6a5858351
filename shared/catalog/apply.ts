import { textOfNotes } from '../feeds/notes.ts';
import type { Item } from '../library/item.ts';
import { bytesOfFiles } from '../library/item.ts';
import { unpackIds } from '../library/packed-ids.ts';
import { fold, folderOf, nameOf } from '../library/paths.ts';
import type { Revised } from '../library/revised.ts';
import type { Changed, Kind, RowOf } from '../library/rows.ts';
import { standInFor } from '../providers/as-library.ts';
import type { Outside } from '../providers/find.ts';
import { dateOf, rankOf } from '../subscriptions/episode.ts';
import { clip } from '../text.ts';
import { day } from '../time.ts';
import type { Catalog } from './catalog.ts';
import { clearCatalog } from './catalog.ts';
import { sql } from './database.ts';
import { nothingStale, type Stale, summarise } from './summarise.ts';
import { factsOf } from './track.ts';
import { indexedWords, plain, sortName } from './words.ts';

const maxSummaryBytes = 500;

/** Of a granted library a catalog takes the music alone: nothing of its owner's subscriptions, playlists or listening. */
const isMusic = (changed: Changed) =>
  changed.kind === 'ITEM'
    ? !(changed.row?.subscriptionId || changed.row?.cached)
    : changed.kind === 'ART' || changed.kind === 'SOUND';

/** Takes in changes of the owner's library, or of a granted one. They may come in any order and more than once. */
export function applyChanges(catalog: Catalog, changes: Changed[], libraryId?: string) {
  if (!libraryId && changes.some((changed) => changed.kind === 'ORIGIN' && isNews(catalog, changed)))
    clearCatalog(catalog);
  const news = changes.filter((changed) => (!libraryId || isMusic(changed)) && isNews(catalog, changed));
  if (news.length === 0) return;
  catalog.db.transaction(() => {
    const stale = nothingStale(libraryId);
    for (const changed of news) if (isNews(catalog, changed)) apply(catalog, changed, stale);
    summarise(catalog, stale);
  });
}

export function isNews({ db }: Catalog, { kind, stamp }: Changed): boolean {
  const known = db.one<Revised>(
    sql`SELECT revision, updatedAt FROM revisions WHERE kind = ${kind} AND id = ${stamp.id}`,
  );
  if (!known) return true;
  // Revisions start over once a tombstone has expired. Clocks differ, but not by a day.
  const later = stamp.updatedAt - known.updatedAt;
  return Math.abs(later) > day ? later > 0 : stamp.revision > known.revision;
}

function apply<K extends Kind>(catalog: Catalog, { kind, stamp, row }: Changed<K>, stale: Stale) {
  catalog.db.run(
    sql`REPLACE INTO revisions VALUES (${kind}, ${stamp.id}, ${stamp.revision}, ${stamp.updatedAt}, ${stale.libraryId})`,
  );
  copiers[kind](catalog, stamp.id, row, stale);
}

/** Each puts a row in the place of its earlier copy, and notes which summaries that makes stale. */
const copiers: { [K in Kind]: (catalog: Catalog, id: string, row: RowOf[K] | undefined, stale: Stale) => void } = {
  ITEM(catalog, id, item, stale) {
    const number = removeTrack(catalog, id, stale);
    const shown = item ?? standIn(catalog, id);
    if (shown) addTrack(catalog, shown, number, stale);
  },

  OUTSIDE(catalog, id, outside, stale) {
    const { db } = catalog;
    db.run(
      outside
        ? sql`REPLACE INTO outside VALUES (${id}, ${JSON.stringify(outside)})`
        : sql`DELETE FROM outside WHERE id = ${id}`,
    );
    if (!db.one(sql`SELECT 1 FROM tracks WHERE id = ${id} AND objectKey <> ''`))
      copiers.ITEM(catalog, id, undefined, stale);
  },

  PROVIDER({ db }, id, sign) {
    db.run(sign ? sql`REPLACE INTO providers VALUES (${id})` : sql`DELETE FROM providers WHERE id = ${id}`);
  },

  MARK({ db }, id, mark) {
    db.run(sql`DELETE FROM marks WHERE id = ${id}`);
    const { starredAt, rating, resume } = mark ?? {};
    if (mark)
      db.run(
        sql`INSERT INTO marks VALUES (${id}, ${starredAt}, ${rating}, ${resume?.updatedAt}, ${JSON.stringify(resume)})`,
      );
  },

  PLAY({ db }, id, play, stale) {
    const before = db.one<{ trackId: string }>(sql`DELETE FROM plays WHERE id = ${id} RETURNING trackId`);
    if (play)
      db.run(sql`INSERT INTO plays VALUES (${id}, ${play.trackId}, ${play.at}, ${play.seconds}, ${play.isSkip})`);
    for (const each of [before, play]) if (each) stale.counts.add(each.trackId);
  },

  PLAYLIST({ db }, id, playlist) {
    const before = db.one<{ number: number }>(sql`DELETE FROM playlists WHERE id = ${id} RETURNING number`);
    db.run(sql`DELETE FROM playlistWords WHERE rowid = ${before?.number}`);
    db.run(sql`DELETE FROM entries WHERE playlistId = ${id}`);
    if (!playlist) return;
    const { name, comment, rules, revision, createdAt, updatedAt } = playlist;
    const json = JSON.stringify({ id, name, comment, rules, revision, createdAt, updatedAt });
    db.run(sql`INSERT INTO playlists VALUES (${before?.number}, ${id}, ${plain(name)}, ${json})`);
    db.run(sql`INSERT INTO playlistWords (rowid, words) VALUES (last_insert_rowid(), ${indexedWords(name)})`);
    db.run(
      sql`INSERT INTO entries SELECT ${id}, key, value FROM json_each(${JSON.stringify(unpackIds(playlist.entries))})`,
    );
  },

  ART({ db }, id, art, { libraryId }) {
    db.run(
      art
        ? sql`REPLACE INTO art VALUES (${id}, ${JSON.stringify(art.bytes)}, ${libraryId})`
        : sql`DELETE FROM art WHERE id = ${id}`,
    );
  },

  /** Only a feed needs the whole notes, and only of what is downloaded. */
  EPISODE({ db }, id, episode) {
    if (!episode) return db.run(sql`DELETE FROM episodes WHERE id = ${id}`);
    const { notes, chapters: _chapters, transcripts: _transcripts, ...facts } = episode;
    const json = JSON.stringify({ ...facts, summary: notes && clip(textOfNotes(notes), maxSummaryBytes) });
    db.run(sql`
      REPLACE INTO episodes VALUES (
        ${id}, ${facts.subscriptionId}, ${facts.status}, ${facts.itemId}, ${facts.size}, ${dateOf(facts)}, ${rankOf(facts)},
        ${json}, ${facts.itemId && notes})`);
  },

  ORIGIN() {},

  GRANT(catalog, id, grant, stale) {
    const { db } = catalog;
    const isKnown = db.one(
      sql`UPDATE libraries SET username = ${grant?.username} WHERE id = ${id} AND since = ${grant?.since} RETURNING 1`,
    );
    if (isKnown) return;
    for (const track of db.all<{ id: string }>(sql`SELECT id FROM tracks WHERE libraryId = ${id}`))
      removeTrack(catalog, track.id, stale);
    for (const table of [sql`revisions`, sql`art`, sql`sounds`, sql`folders`])
      db.run(sql`DELETE FROM ${table} WHERE libraryId = ${id}`);
    db.run(sql`DELETE FROM libraries WHERE id = ${id}`);
    if (grant) db.run(sql`INSERT INTO libraries VALUES (${id}, ${grant.username}, ${grant.since}, 0)`);
  },

  SOUND({ db }, id, sound, { libraryId }) {
    db.run(sql`DELETE FROM sounds WHERE id = ${id}`);
    if (sound)
      db.run(
        sql`INSERT INTO sounds VALUES (${id}, ${sound.objectKey}, ${sound.trackGain}, ${sound.trackPeak}, ${sound.damage}, ${sound.peaks ? 1 : 0}, ${libraryId})`,
      );
    db.run(sql`UPDATE tracks SET isAnalysed = objectKey IS ${sound?.objectKey} WHERE id = ${id}`);
  },
};

/** A provider's song is a track also while it has no file. */
function standIn({ db, owner }: Catalog, id: string): Item | undefined {
  const json = db.one<{ json: string }>(sql`SELECT json FROM outside WHERE id = ${id}`)?.json;
  const outside: Outside | undefined = json && JSON.parse(json);
  return outside && standInFor(owner, outside, outside.createdAt);
}

/** Returns the number that the track had, so that an edit keeps its place among search results. */
function removeTrack({ db }: Catalog, id: string, stale: Stale): number | undefined {
  const track = db.one<{ number: number; albumId: string; path: string }>(
    sql`DELETE FROM tracks WHERE id = ${id} RETURNING number, albumId, json ->> 'path' AS path`,
  );
  if (!track) return undefined;
  const credits = db.all<{ artistId: string }>(
    sql`DELETE FROM credits WHERE track = ${track.number} RETURNING artistId`,
  );
  db.run(sql`DELETE FROM trackGenres WHERE track = ${track.number}`);
  db.run(sql`DELETE FROM trackWords WHERE rowid = ${track.number}`);
  for (const { artistId } of credits) stale.artists.add(artistId);
  stale.albums.add(track.albumId);
  stale.folders.add(folderOf(track.path));
  return track.number;
}

function addTrack({ db, owner }: Catalog, item: Item, oldNumber: number | undefined, stale: Stale) {
  const { id, albumId, folderId, objectKey, year, duration, createdAt, ...facts } = factsOf(
    owner,
    item,
    stale.libraryId,
  );
  const { title, artist, album, albumArtist, path } = facts;
  const isEpisode = item.subscriptionId !== undefined;
  const isListed = !isEpisode && !item.cached;
  const hasFile = objectKey !== '';
  const padded = (figure = 0) => String(figure).padStart(6, '0');
  const albumOrder = [
    sortName(album),
    albumId.slice(0, 8),
    padded(facts.disc ?? 1),
    padded(facts.track),
    plain(nameOf(path)),
  ].join('\x01');
  const added = db.one<{ number: number }>(sql`
    INSERT INTO tracks VALUES (
      ${oldNumber}, ${id}, ${albumId}, ${folderId}, ${plain(title)}, ${albumOrder}, ${fold(path)}, ${fold(nameOf(path))},
      ${year}, ${duration}, ${facts.bpm}, ${createdAt}, ${hasFile ? facts.coverId : undefined}, ${item.contentHash}, ${objectKey},
      EXISTS (SELECT 1 FROM sounds WHERE id = ${id} AND objectKey = ${objectKey}), ${isEpisode},
      ${isListed}, ${stale.libraryId}, ${hasFile ? bytesOfFiles(item) : 0}, ${JSON.stringify(facts)}
    ) RETURNING number`);

  // An episode or a provider's song can be played, but belongs to no album, artist, genre or folder, and no search for music finds it.
  if (!isListed) return;
  const number = added?.number;
  const names = facts.artists.map(({ name }) => name);
  db.run(
    sql`INSERT INTO trackWords (rowid, words) VALUES (${number}, ${indexedWords(title, ...new Set([artist, ...names, albumArtist, album]))})`,
  );
  for (const genre of facts.genres)
    db.run(sql`INSERT OR IGNORE INTO trackGenres VALUES (${fold(genre)}, ${number}, ${genre})`);
  for (const credit of facts.artists) {
    db.run(sql`INSERT OR IGNORE INTO credits VALUES (${credit.id}, ${number}, ${credit.name})`);
    stale.artists.add(credit.id);
  }
  stale.albums.add(albumId);
  stale.folders.add(folderOf(path));
}

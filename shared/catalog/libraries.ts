// A catalog holds its owner's library, and the music of each library that has been granted to them. In its tables the
// owner's own has no `libraryId`.

import type { Owner } from '../accounts/viewer.ts';
import { conflict, Fault } from '../faults.ts';
import type { Catalog } from './catalog.ts';
import { type Sql, sql } from './database.ts';
import type { TrackFacts } from './track.ts';
import { findTrack } from './tracks.ts';

export interface GrantedLibrary {
  /** That of the user who owns it. */
  id: string;
  username: string;
  /** Every change of it that was stamped before this time is in the stored catalog. */
  syncedTo: number;
}

export const grantedLibraries = ({ db }: Catalog) =>
  db.all<GrantedLibrary>(sql`SELECT id, username, syncedTo FROM libraries ORDER BY username, id`);

export const setLibrarySyncedTo = ({ db }: Catalog, id: string, time: number) =>
  db.run(sql`UPDATE libraries SET syncedTo = ${time} WHERE id = ${id}`);

/** A condition on the row with this alias, where a library has been asked for. */
export const inLibrary = (catalog: Catalog, alias: Sql, id: string | undefined) =>
  id !== undefined && sql`+${alias}.libraryId IS ${id === catalog.owner.id ? undefined : id}`;

/** Whose rows hold a track. */
export const ownerOfTrack = (catalog: Catalog, { libraryId }: Pick<TrackFacts, 'libraryId'>): Owner =>
  libraryId ? { id: libraryId } : catalog.owner;

/** Whose rows hold the item with this id, if the catalog's owner may read it. Else they look in vain among their own. */
export const ownerOfItem = (catalog: Catalog, id: string) => ownerOfTrack(catalog, findTrack(catalog, id) ?? {});

/** What was granted, or is only in the cache, is there to be listened to, and not to be handed on to the world. */
export const isOwn = ({ libraryId, cached }: Pick<TrackFacts, 'libraryId' | 'cached'>) => !libraryId && !cached;

export function requireOwn(tracks: Pick<TrackFacts, 'libraryId' | 'cached'>[]) {
  const other = tracks.find((track) => !isOwn(track));
  if (other?.cached) throw conflict('not_kept', 'Some of this is still with a provider. Keep it first.');
  if (other)
    throw new Fault('denied', 'read_only', "Some of this is in another user's library, and only they can publish it.");
}

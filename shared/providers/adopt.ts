import pMap from 'p-map';
import type { Owner } from '../accounts/viewer.ts';
import { findThing } from '../catalog/anything.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Catalogs } from '../catalog/catalogs.ts';
import { knownTrackIds } from '../catalog/tracks.ts';
import type { Rows } from '../library/rows.ts';
import type { FoundSong } from './find.ts';
import type { Finds } from './finds.ts';

export type AdoptDeps = { rows: Rows; finds: Finds; catalogs: Catalogs };

/** Makes songs rows of the library, so that its catalog knows their ids. */
export async function adoptSongs({ rows }: Pick<AdoptDeps, 'rows'>, owner: Owner, songs: FoundSong[]) {
  async function adopt(song: FoundSong) {
    const [item, outside] = await Promise.all([
      rows.find(owner, 'ITEM', song.id),
      rows.find(owner, 'OUTSIDE', song.id),
    ]);
    if (!outside && (!item || item.cached))
      await rows.change(owner, 'OUTSIDE', song.id, (row) => row ?? { ...song, createdAt: Date.now() });
  }
  await pMap(new Map(songs.map((song) => [song.id, song])).values(), adopt, { concurrency: 16 });
}

/** More unknown ids than this in one request are an app's stale queue, and not worth a read each. */
const maxLookUps = 1000;

/** For a request that names tracks: returns a catalog in which those that a search has given out are tracks too. */
export async function meetSongs(deps: AdoptDeps, catalog: Catalog, ids: (string | undefined)[]): Promise<Catalog> {
  const named = [...new Set(ids)].filter((id) => id !== undefined);
  const known = knownTrackIds(catalog, named);
  const unknown = named
    .filter((id) => !known.has(id))
    .slice(0, maxLookUps)
    .filter((id) => !findThing(catalog, id));
  const finds = await pMap(unknown, (id) => deps.finds.find(catalog.owner, id), { concurrency: 32 });
  const songs = finds.filter((find) => find?.kind === 'song');
  if (songs.length === 0) return catalog;
  await adoptSongs(deps, catalog.owner, songs);
  return deps.catalogs.open(catalog.owner);
}

import type { Owner } from '../accounts/viewer.ts';
import type { Catalog } from './catalog.ts';
import { joined, sql } from './database.ts';
import { inLibrary } from './libraries.ts';
import { folderIdFor } from './track.ts';
import type { Marked } from './tracks.ts';

/** A folder that has a track somewhere below it. */
export interface Folder extends Marked {
  id: string;
  parentId: string;
  path: string;
  sortName: string;
  coverId: string | null;
  createdAt: number;
  libraryId: string | null;
}

const select = sql`SELECT f.*, m.starredAt, m.rating FROM folders f LEFT JOIN marks m USING (id)`;

export const rootFolderId = (library: Owner) => folderIdFor(library, '');

export const findFolder = ({ db }: Catalog, id: string) => db.one<Folder>(sql`${select} WHERE f.id = ${id}`);

export const listFolders = ({ db }: Catalog, parentId: string) =>
  db.all<Folder>(sql`${select} WHERE f.parentId = ${parentId} ORDER BY f.sortName, f.id`);

export const starredFolders = (catalog: Catalog, libraryId?: string) =>
  catalog.db.all<Folder>(sql`
    ${select} WHERE ${joined('AND', [sql`m.starredAt IS NOT NULL`, inLibrary(catalog, sql`f`, libraryId)])}
    ORDER BY m.starredAt DESC, f.id`);

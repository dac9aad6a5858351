import type { Catalog } from './catalog.ts';
import { sql } from './database.ts';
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
}

const select = sql`SELECT f.*, m.starredAt, m.rating FROM folders f LEFT JOIN marks m USING (id)`;

export const rootFolderId = ({ owner }: Catalog) => folderIdFor(owner, '');

export const findFolder = ({ db }: Catalog, id: string) => db.one<Folder>(sql`${select} WHERE f.id = ${id}`);

export const listFolders = ({ db }: Catalog, parentId: string) =>
  db.all<Folder>(sql`${select} WHERE f.parentId = ${parentId} ORDER BY f.sortName, f.id`);

export const starredFolders = ({ db }: Catalog) =>
  db.all<Folder>(sql`${select} WHERE m.starredAt IS NOT NULL ORDER BY m.starredAt DESC, f.id`);

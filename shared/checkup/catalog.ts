import type { Owner } from '../accounts/viewer.ts';
import { isNews } from '../catalog/apply.ts';
import type { Catalogs } from '../catalog/catalogs.ts';
import { sql } from '../catalog/database.ts';
import type { Revised } from '../library/revised.ts';
import { parseChanged, type Rows } from '../library/rows.ts';
import type { StoredRow } from '../table/table.ts';
import { type Flaw, leftOver } from './flaw.ts';

/**
 * Holds what a cold instance would serve against a library's rows, read just before. Feeds and the storage in use are
 * worked out from it. Each mend is a write to the table, since only that reaches the copies in warm instances too.
 */
export async function* flawsOfCatalog(
  deps: { catalogs: Catalogs; rows: Rows },
  owner: Owner,
  stored: StoredRow[],
  signal: AbortSignal,
): AsyncGenerator<Flaw> {
  await deps.catalogs.forget(owner.id);
  const catalog = await deps.catalogs.open(owner, signal);
  for (const row of stored) {
    const changed = parseChanged(row);
    if (!isNews(catalog, changed)) continue;
    const message = `The catalog lacks revision ${changed.stamp.revision} of this row.`;
    yield leftOver(row.sk, message, () => deps.rows.restampIfLate(row, Date.now()));
  }

  const keys = new Set(stored.map(({ sk }) => sk));
  const files = catalog.db.all<Revised>(sql`
    SELECT id, revision, updatedAt FROM tracks JOIN revisions USING (id)
    WHERE kind = 'ITEM' AND tracks.libraryId IS NULL AND bytes > 0`);
  for (const file of files.filter(({ id }) => !keys.has(`ITEM#${id}`))) {
    const bury = () => deps.rows.bury(owner, 'ITEM', file, { isAbsent: true });
    yield leftOver(`ITEM#${file.id}`, 'The catalog holds this row, and the table does not.', bury);
  }
}

import { artKey, artSizes } from '../analysis/rows.ts';
import type { StoredFile } from '../storage/links.ts';
import { filesOf } from './item.ts';
import type { Changed } from './rows.ts';

/** The objects that a row of a library points at. */
export function objectsOf({ kind, row }: Changed): StoredFile[] {
  if (kind === 'ITEM') return filesOf(row);
  if (kind !== 'ART' || !row) return [];
  return row.bytes.map((size, index) => ({
    objectKey: artKey(row.id, artSizes[index] ?? 0),
    size,
    mimeType: 'image/jpeg',
  }));
}

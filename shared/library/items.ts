import type { Owner } from '../accounts/viewer.ts';
import { missing } from '../faults.ts';
import { partitions, ttlOf } from '../table/layout.ts';
import { type PageRequest, positionOf, takePage } from '../table/paging.ts';
import type { Expected, Table } from '../table/table.ts';
import { day, isoTime } from '../time.ts';
import { Item, ItemRow, living } from './item.ts';

const tombstoneTime = 90 * day;
const prefix = 'ITEM#';

const keyOf = (owner: Owner, id: string) => ({ pk: partitions.library + owner.id, sk: prefix + id });
const follows = (revision: number): Expected =>
  revision === 0 ? { absent: true } : { holding: ['revision', revision] };

export function openItems(table: Table) {
  const findRow = (owner: Owner, id: string) => table.get(ItemRow, keyOf(owner, id));
  const find = async (owner: Owner, id: string) => living(await findRow(owner, id));
  return {
    findRow,
    find,

    async get(owner: Owner, id: string): Promise<Item> {
      const item = await find(owner, id);
      if (!item) throw missing('item', 'GET /api/items lists yours.');
      return item;
    },

    /** Newest first. */
    list(owner: Owner, { limit, cursor }: PageRequest) {
      const range = { pk: partitions.library + owner.id, prefix, after: positionOf(cursor, prefix) };
      return takePage(
        table.range(Item, { ...range, index: 'listed', descending: true, rowsPerRead: limit + 2 }),
        limit,
      );
    },

    /** Goes through only if the stored row is the revision before this one. */
    put(owner: Owner, item: Item) {
      const listedAs = `${prefix}${isoTime(item.createdAt)}#${item.id}`;
      return table.put({ ...keyOf(owner, item.id), ...item, listedAs }, follows(item.revision - 1));
    },

    bury(owner: Owner, { id, revision }: Item) {
      const tombstone = { v: 1, id, revision: revision + 1, isDeleted: true, ...ttlOf(Date.now() + tombstoneTime) };
      return table.put({ ...keyOf(owner, id), ...tombstone }, follows(revision));
    },
  };
}

export type Items = ReturnType<typeof openItems>;

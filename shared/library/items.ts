import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { missing } from '../faults.ts';
import { partitions } from '../table/layout.ts';
import { type PageRequest, positionOf, takePage } from '../table/paging.ts';
import type { Table } from '../table/table.ts';
import { isoTime } from '../time.ts';
import { Item } from './item.ts';
import { Tombstone } from './revised.ts';
import { openRows } from './rows.ts';

const prefix = 'ITEM#';

const indexKeysOf = (item: Item) => ({
  listedAs: item.cached ? undefined : `${prefix}${isoTime(item.createdAt)}#${item.id}`,
});

export const noSuchItem = () => missing('item', 'GET /api/items lists yours.');

export function openItems(table: Table) {
  const rows = openRows(table);
  return {
    findStored: (owner: Owner, id: string) => rows.findStored(owner, 'ITEM', id),
    find: (owner: Owner, id: string) => rows.find(owner, 'ITEM', id),

    async get(owner: Owner, id: string): Promise<Item> {
      const item = await rows.find(owner, 'ITEM', id);
      if (!item) throw noSuchItem();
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

    /** Those in the cache too. */
    async *all(owner: Owner) {
      for await (const { row } of table.range(z.union([Tombstone, Item]), {
        pk: partitions.library + owner.id,
        prefix,
      })) {
        if (!('isDeleted' in row)) yield row;
      }
    },

    /** Goes through only if the stored row is the revision before this one. */
    put: (owner: Owner, item: Item) => rows.put(owner, 'ITEM', item, indexKeysOf(item)),
    restore: (owner: Owner, item: Item) => rows.restore(owner, 'ITEM', item, indexKeysOf(item)),
    bury: (owner: Owner, item: Item) => rows.bury(owner, 'ITEM', item),
  };
}

export type Items = ReturnType<typeof openItems>;

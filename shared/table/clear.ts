import pMap from 'p-map';
import type { StoredRow, Table } from './table.ts';

/** Removes the rows of a partition, each after `first` has seen to what it names. Returns how many there were. */
export async function clearPartition(table: Table, pk: string, first?: (row: StoredRow) => Promise<unknown>) {
  async function remove(row: StoredRow) {
    await first?.(row);
    await table.remove({ pk, sk: row.sk });
  }
  return (await pMap(table.partition(pk), remove, { concurrency: 32 })).length;
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { z } from 'zod';
import { ttlOf } from './layout.ts';
import type { Expected, Key, Table } from './table.ts';

export const maxWriteRaces = 30;

/**
 * Writes what `edit` makes of a row, and starts over if somebody else wrote in between. An edit that returns its
 * argument writes nothing. Returns `undefined` where there is no such row.
 */
export async function changeRow<Row extends { v: number; revision: number }>(
  table: Table,
  schema: z.ZodType<Row>,
  key: Key,
  edit: (row: Row) => Row,
  indexKeysOf: (row: Row) => object = () => ({}),
): Promise<Row | undefined> {
  for (let race = 0; race < maxWriteRaces; race++) {
    const row = await table.get(schema, key);
    const edited = row && edit(row);
    if (!row || !edited || edited === row) return row;
    const next = { ...edited, revision: row.revision + 1 };
    if (await table.put({ ...key, ...next, ...indexKeysOf(next) }, { holding: ['revision', row.revision] }))
      return next;
  }
  throw new Error(`${key.sk} lost ${maxWriteRaces} write races in a row`);
}

/** As `changeRow`, for a row that is made by its first change. Until then it is `blank`, at revision 0. */
export function keptRow<Row extends { v: number; revision: number; expiresAt?: number }>(
  table: Table,
  schema: z.ZodType<Row>,
  key: Key,
  blank: Row,
) {
  const read = async () => (await table.get(schema, key)) ?? blank;
  return {
    read,

    /** `justRead` saves the first read. */
    async change(edit: (row: Row) => Row | Promise<Row>, justRead?: Row): Promise<Row> {
      for (let race = 0; race < maxWriteRaces; race++) {
        const row = race === 0 && justRead ? justRead : await read();
        const edited = await edit(row);
        if (edited === row) return row;
        const next = { ...edited, revision: row.revision + 1 };
        const expected: Expected = row === blank ? { absent: true } : { holding: ['revision', row.revision] };
        if (await table.put({ ...key, ...next, ...ttlOf(next.expiresAt) }, expected)) return next;
        await sleep(Math.random() * 10 * race);
      }
      throw new Error(`${key.sk} lost ${maxWriteRaces} write races in a row`);
    },
  };
}

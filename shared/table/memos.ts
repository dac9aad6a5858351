import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import { hasExpired, partitions, ttlOf } from './layout.ts';
import type { Table } from './table.ts';

/** What has been learned from outside, and can be asked again once it has run out. */
export function openMemos(table: Table) {
  return <Value>(owner: Owner, name: string[], schema: z.ZodType<Value>) => {
    const key = { pk: partitions.finds + owner.id, sk: `MEMO#${derivedId(...name)}` };
    const Stored = z.object({ v: z.literal(1), value: schema, expiresAt: z.number() });

    async function read(): Promise<Value | undefined> {
      const row = await table.get(Stored, key);
      return row && !hasExpired(row) ? row.value : undefined;
    }

    async function write(value: Value, time: number): Promise<Value> {
      const expiresAt = Date.now() + time;
      await table.put({ ...key, v: 1, value, expiresAt, ...ttlOf(expiresAt) });
      return value;
    }

    return { read, write };
  };
}

export type Memos = ReturnType<typeof openMemos>;

import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { partitions } from '../table/layout.ts';
import type { Table } from '../table/table.ts';

/** Only points the way from a library to those who may read it. It is written before their grant, and removed after. */
const Reader = z.object({ v: z.literal(1), userId: z.string(), createdAt: z.number() });

const prefix = 'READER#';
const keyOf = (library: Owner, reader: Owner) => ({ pk: partitions.grants + library.id, sk: prefix + reader.id });

export function openReaders(table: Table) {
  return {
    list: (library: Owner) => table.all(Reader, { pk: partitions.grants + library.id, prefix }),
    add: (library: Owner, reader: Owner, createdAt: number) =>
      table.put({ ...keyOf(library, reader), v: 1, userId: reader.id, createdAt }, { absent: true }),
    remove: (library: Owner, reader: Owner) => table.remove(keyOf(library, reader)),
  };
}

export type Readers = ReturnType<typeof openReaders>;

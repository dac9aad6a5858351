import { z } from 'zod';

/** What every row of a library has, so that a catalog can tell which of two copies is the newer. */
export const Revised = z.object({ v: z.literal(1), id: z.string(), revision: z.int(), updatedAt: z.number() });
export type Revised = z.infer<typeof Revised>;

/** A deleted row leaves this behind: a catalog learns of the deletion, and a late writer cannot undo it. */
export const Tombstone = Revised.extend({ isDeleted: z.literal(true) });
export type Tombstone = z.infer<typeof Tombstone>;

export const living = <Row extends Revised>(row: Row | Tombstone | undefined): Row | undefined =>
  row && !isTombstone(row) ? row : undefined;

const isTombstone = (row: Revised): row is Tombstone => 'isDeleted' in row;

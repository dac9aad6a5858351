import { z } from 'zod';
import { newId } from '../ids.ts';
import { day, second } from '../time.ts';
import { keptRow } from './revisions.ts';
import type { Key, Table } from './table.ts';

/** Longer than a request lives, so that only a dead one's claim runs out. */
const claimTime = 40 * second;

const Claims = z.object({
  v: z.literal(1),
  revision: z.int(),
  claims: z.array(z.object({ id: z.string(), until: z.number(), things: z.array(z.string()) })),
  expiresAt: z.number(),
});

/** Keeps a rule about many rows, such as "at most 100" or "at least one", without a transaction. */
export function openTurns(table: Table) {
  return {
    /**
     * Runs `act` if `judge` does not throw. `judge` is told what other callers are about to add or take away, reads the
     * rest for itself, and is asked again if another caller came in between.
     */
    async take<Result>(
      key: Key,
      things: string[],
      judge: (pending: string[]) => Promise<void>,
      act: () => Promise<Result>,
    ): Promise<Result> {
      const row = keptRow(table, Claims, key, { v: 1, revision: 0, claims: [], expiresAt: 0 });
      const id = newId();
      await row.change(async (before) => {
        const now = Date.now();
        const others = before.claims.filter(({ until }) => until > now);
        await judge(others.flatMap((claim) => claim.things));
        return { ...before, claims: [...others, { id, until: now + claimTime, things }], expiresAt: now + day };
      });
      try {
        return await act();
      } finally {
        await row.change((before) => ({ ...before, claims: before.claims.filter((claim) => claim.id !== id) }));
      }
    },
  };
}

export type Turns = ReturnType<typeof openTurns>;

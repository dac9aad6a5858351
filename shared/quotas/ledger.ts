import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import type { Job } from '../jobs/job.ts';
import type { Jobs } from '../jobs/store.ts';
import { keptRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';
import { usageKey } from './terms.ts';

/** Space that is spoken for: by a job for as long as that is at work, or by an upload until a time. */
const Hold = z.object({
  itemId: z.string(),
  bytes: z.number(),
  jobId: z.string().optional(),
  until: z.number().optional(),
});
export type Hold = z.infer<typeof Hold>;

/** All that a user has under way, in one row, so that one conditional write settles who gets the last of it. */
const Ledger = z.object({
  v: z.literal(1),
  revision: z.int(),
  holds: z.array(Hold),
  /** With the revision that each job had when it was let in. */
  running: z.array(z.object({ jobId: z.string(), revision: z.int() })),
  /** The jobs that were turned away, oldest first, and the quota that did it. */
  waiting: z.array(z.string()),
  slots: z.int(),
});
export type Ledger = z.infer<typeof Ledger>;

const blank: Ledger = { v: 1, revision: 0, holds: [], running: [], waiting: [], slots: 0 };

export const openLedgers = (table: Table) => (owner: Owner) => keptRow(table, Ledger, usageKey(owner, 'LEDGER'), blank);

export type Ledgers = ReturnType<typeof openLedgers>;

const isAtWork = (job: Job) => job.status === 'running' && !job.family;

/** Drops what is held for jobs that no longer need it. Their own rows decide, so a crash leaks nothing. */
export async function swept(jobs: Jobs, owner: Owner, ledger: Ledger): Promise<Ledger> {
  const ids = new Set([...ledger.running, ...ledger.holds].flatMap(({ jobId }) => jobId ?? []));
  const rows = new Map(
    await Promise.all([...ids].map(async (id) => [id, await jobs.find({ ownerId: owner.id, id })] as const)),
  );
  // A job is let in a moment before its row says that it runs.
  const running = ledger.running.filter(({ jobId, revision }) => {
    const job = rows.get(jobId);
    return job && (isAtWork(job) || job.revision === revision);
  });
  const holds = ledger.holds.filter(({ jobId = '', until = 0 }) => {
    const job = rows.get(jobId);
    return job ? isAtWork(job) || job.draft?.isCommitted : until > Date.now();
  });
  return running.length + holds.length === ledger.running.length + ledger.holds.length
    ? ledger
    : { ...ledger, running, holds };
}

// Chores are jobs that nobody asked for. They run like any other, but are not listed or announced.

import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import type { Queue } from '../queues.ts';
import type { Attempt } from './attempt.ts';
import { type Chore, newJob } from './job.ts';
import type { Jobs } from './store.ts';
import { wake } from './transitions.ts';

/** The same chore has the same id, so it never runs twice at a time. */
export const choreRef = (owner: Owner, chore: Chore) => ({
  ownerId: owner.id,
  id: derivedId(owner.id, JSON.stringify(chore)),
});

/** Sees to it that the chore runs after this call, and no later than `delay` from now. */
export async function wakeChore(deps: { jobs: Jobs; jobQueue: Queue }, owner: Owner, chore: Chore, delay = 0) {
  const ref = choreRef(owner, chore);
  const dueAt = Date.now() + delay;
  const job =
    (await deps.jobs.change(ref, (job) => wake(job, dueAt))) ??
    (await deps.jobs.create(newJob({ ...ref, work: chore, dueAt }, Date.now())));
  if (job.status === 'queued' && job.dueAt === dueAt) await deps.jobQueue.send(job, dueAt);
}

/** For a chore that is running: has it come back, no later than that time. */
export const runAgainBy = (attempt: Attempt, time: number) =>
  attempt.save((job) => ({ ...job, runsAgainAt: Math.min(job.runsAgainAt ?? time, time) }));

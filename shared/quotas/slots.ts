// The quota of running jobs. A job that finds no slot stays queued, and the stream wakes it when one is free.

import pMap from 'p-map';
import { hasEnded } from '../../events/job.ts';
import type { Owner } from '../accounts/viewer.ts';
import { isChore, type Job, type Work } from '../jobs/job.ts';
import type { Jobs } from '../jobs/store.ts';
import type { SubmitDeps } from '../jobs/submit.ts';
import { cancel } from '../jobs/transitions.ts';
import type { Change } from '../table/change.ts';
import { count } from '../text.ts';
import { minute } from '../time.ts';
import type { Ledger, Ledgers } from './ledger.ts';
import { swept } from './ledger.ts';
import type { QuotaDeps } from './terms.ts';
import { termsOf } from './terms.ts';

export type SlotDeps = QuotaDeps & { ledgers: Ledgers; jobs: Jobs };

const maxWaiting = 500;
/** Somebody is looking at a spinner for these, so they need not wait behind downloads. No other chore takes a slot. */
const extraSlots: Partial<Record<Work['kind'], number>> = { preview: 2, search: 2, glance: 2, provide: 4 };
const needsSlot = (work: Work) => work.kind in extraSlots || !isChore(work);
/** For a waiting job that the stream does not wake: one past that many, or one whose quota has been raised. */
const recheckTime = 2 * minute;

/** What decides whether a user's job may start. */
export async function standingOf(deps: SlotDeps, owner: Owner) {
  const [terms, ledger] = await Promise.all([termsOf(deps, owner), deps.ledgers(owner).read()]);
  return { ...terms, ledger };
}

type Standing = Awaited<ReturnType<typeof standingOf>>;

/** For a job that is due. Returns `undefined` if it may start, and otherwise what becomes of it instead. */
export async function turnedAway(deps: SlotDeps, job: Job, now: number, justRead?: Standing): Promise<Job | undefined> {
  // What has committed its item only has rows left to write.
  if (!needsSlot(job.work) || job.draft?.isCommitted) return undefined;
  const owner = { id: job.ownerId };
  const standing = justRead ?? (await standingOf(deps, owner));
  const { quotas, isClosed } = standing;
  if (isClosed) return { ...(cancel(job) ?? job), message: 'The account was disabled.' };
  if (!quotas) return undefined;

  const { runningJobs: slots } = quotas;
  const room = slots + (extraSlots[job.work.kind] ?? 0);
  const othersIn = ({ running }: Ledger) => running.filter(({ jobId }) => jobId !== job.id);
  const { running } = await deps.ledgers(owner).change(async (stored) => {
    const ledger = othersIn(stored).length < room ? stored : await swept(deps.jobs, owner, stored);
    const waiting = ledger.waiting.filter((id) => id !== job.id);
    const isResuming = job.status === 'running';
    if (othersIn(ledger).length < room || isResuming) {
      return { ...ledger, slots, waiting, running: [...othersIn(ledger), { jobId: job.id, revision: job.revision }] };
    }
    return {
      ...ledger,
      slots,
      running: othersIn(ledger),
      waiting: [...new Set([...ledger.waiting, job.id])].slice(0, maxWaiting),
    };
  }, standing.ledger);
  if (running.some(({ jobId }) => jobId === job.id)) return undefined;
  return {
    ...job,
    dueAt: now + recheckTime,
    reason: undefined,
    message: `Waiting its turn: you can run ${count(slots, 'job')} at a time.`,
  };
}

/** For a change to a job: frees what it held, if it has stopped, and lets the next ones in. */
export async function freeSlots(deps: { ledgers: Ledgers } & SubmitDeps, { before, after }: Change<Job>) {
  const hasStopped = after?.status !== 'running' || after.family !== undefined;
  const mayHaveHeld =
    before && needsSlot(before.work) && !hasEnded(before) && !before.family && before.parent?.round !== 0;
  if (!mayHaveHeld || !hasStopped || (before.status === 'queued' && after?.status === 'queued')) return;

  const owner = { id: before.ownerId };
  let called: string[] = [];
  await deps.ledgers(owner).change(async (stored) => {
    const ledger = await swept(deps.jobs, owner, stored);
    called = ledger.waiting.slice(0, Math.max(0, ledger.slots - ledger.running.length));
    return called.length === 0 ? ledger : { ...ledger, waiting: ledger.waiting.slice(called.length) };
  });
  const woken = await pMap(called, async (id) => {
    const job = await deps.jobs.change({ ownerId: owner.id, id }, (job, now) =>
      job.status === 'queued' ? { ...job, dueAt: now } : undefined,
    );
    if (job) await deps.jobQueue.send(job);
    return job;
  });
  // One that was cancelled while it waited leaves its slot to the next.
  if (woken.includes(undefined)) await freeSlots(deps, { before, after });
}

import type { Owner } from '../accounts/viewer.ts';
import { conflict } from '../faults.ts';
import type { Queue } from '../queues.ts';
import { cancelChildren } from './children.ts';
import type { Job } from './job.ts';
import type { Jobs } from './store.ts';
import { start } from './submit.ts';
import { cancel, retry } from './transitions.ts';

/** Returns the job as it stands afterwards: one that had ended already is left as it is. */
export async function cancelJob(deps: { jobs: Jobs }, owner: Owner, id: string): Promise<Job> {
  const job = (await deps.jobs.change({ ownerId: owner.id, id }, cancel)) ?? (await deps.jobs.get(owner, id));
  // The stream reaches every child. Those that may be running should not have to wait for it.
  await cancelChildren(deps.jobs, job, 'released');
  return job;
}

/** A parent runs again only the children that did not complete. */
export async function retryJob(deps: { jobs: Jobs; jobQueue: Queue }, owner: Owner, id: string): Promise<Job> {
  const before = await deps.jobs.get(owner, id);
  for (let ancestor = before; ancestor.parent; ) {
    ancestor = await deps.jobs.get(owner, ancestor.parent.id);
    if (ancestor.status === 'cancelled') {
      throw conflict('parent_cancelled', `This job is part of a cancelled one. Retry job ${ancestor.id} instead.`);
    }
  }
  const job = await deps.jobs.change(before, retry);
  if (!job) {
    const detail = `Only a failed, partial or cancelled job can be retried, and this one is ${before.status}.`;
    throw conflict('not_retryable', detail);
  }
  await start(deps, job);
  return job;
}

/** Stops the job and forgets it. The stream takes its children and its ZIP; items stay. */
export async function deleteJob(deps: { jobs: Jobs }, owner: Owner, id: string) {
  let job = await cancelJob(deps, owner, id);
  while (job.status === 'running' || !(await deps.jobs.remove(job))) {
    if (job.status === 'running') {
      throw conflict('job_finishing', 'The job is storing its item. Try again in a moment.');
    }
    job = await cancelJob(deps, owner, id);
  }
}

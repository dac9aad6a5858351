import type { Owner } from '../accounts/viewer.ts';
import { conflict } from '../faults.ts';
import { derivedId, newId } from '../ids.ts';
import type { FetchOptions } from '../ingest/options.ts';
import type { Queue } from '../queues.ts';
import { count } from '../text.ts';
import { createChildren, releaseChildren } from './children.ts';
import { openFamily } from './family.ts';
import { type Job, newJob, type Work } from './job.ts';
import type { Jobs } from './store.ts';

export type SubmitDeps = { jobs: Jobs; jobQueue: Queue };

export interface Submission {
  work: Work;
  title?: string;
  children?: { work: Work }[];
  idempotencyKey?: string;
}

/** One URL makes one job; several make a batch with a child for each. */
export function submitLinks(
  deps: SubmitDeps,
  owner: Owner,
  { urls, options, idempotencyKey }: { urls: string[]; options: FetchOptions; idempotencyKey?: string },
) {
  const children = [...new Set(urls)].map((url): { work: Work } => ({
    work: { kind: 'fetch', link: { url }, options },
  }));
  const [only] = children;
  if (only && urls.length === 1) return submit(deps, owner, { ...only, idempotencyKey });
  return submit(deps, owner, {
    work: { kind: 'batch' },
    title: count(children.length, 'link'),
    children,
    idempotencyKey,
  });
}

export async function submit(deps: SubmitDeps, owner: Owner, submission: Submission): Promise<Job> {
  const { work, title, children, idempotencyKey } = submission;
  const ref = { ownerId: owner.id, id: idempotencyKey ? derivedId(owner.id, idempotencyKey) : newId() };
  const fingerprint = idempotencyKey && derivedId(JSON.stringify([work, children]));

  async function create() {
    const now = Date.now();
    const job = newJob({ ...ref, work, title, fingerprint }, now);
    return deps.jobs.create(children ? openFamily(job, await createChildren(deps.jobs, job, children), now) : job);
  }

  const job = (idempotencyKey && (await deps.jobs.find(ref))) || (await create());
  if (job.fingerprint !== fingerprint) {
    throw conflict(
      'idempotency_key_reused',
      `This Idempotency-Key made job ${job.id} for another request. Use a new key.`,
    );
  }
  await start(deps, job);
  return job;
}

/** The row is the promise; should this fail, the tick starts the job within a minute. */
export async function start(deps: SubmitDeps, job: Job) {
  if (job.status === 'queued') await deps.jobQueue.send(job);
  else await releaseChildren(deps, job);
}

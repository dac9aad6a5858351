import { hasEnded } from '../../events/job.ts';
import { minute, second } from '../time.ts';
import type { Attempt } from './attempt.ts';
import { Failure } from './failure.ts';
import type { Jobs } from './store.ts';

/** Puts the job off while another has not ended, and returns that once it has. It looks again soon at first, and less often the longer it has waited. */
export async function waitForJob(jobs: Jobs, { job }: Attempt, id: string | undefined, why: string) {
  const other = id && id !== job.id && (await jobs.find({ ownerId: job.ownerId, id }));
  if (!other || hasEnded(other)) return other || undefined;
  const pause = Math.min(Math.max((Date.now() - job.createdAt) / 4, second), 5 * minute);
  throw new Failure('not_yet', why, 'wait', pause);
}

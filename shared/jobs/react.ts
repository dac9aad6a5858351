import { hasEnded } from '../../events/job.ts';
import type { Items } from '../library/items.ts';
import { discardDraft } from '../library/publish.ts';
import type { Queue, Ref } from '../queues.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Change } from '../table/change.ts';
import { removeUpload } from '../uploads/parts.ts';
import { cancelChildren, followChildren, removeChildren } from './children.ts';
import { isParked } from './family.ts';
import type { Job } from './job.ts';
import type { Jobs } from './store.ts';

type Deps = { jobs: Jobs; jobQueue: Queue; items: Items; bucket: Bucket };

/** Does what follows from a change to a job. Each step reads the present state, so a repeat does no harm. */
export async function reactToJob(deps: Deps, { before, after }: Change<Job>) {
  if (before?.draft && before.draft.item.objectKey !== after?.draft?.item.objectKey) {
    await discardDraft(deps, { id: before.ownerId }, before.draft.item);
  }
  // Not only a deletion ends these: an expired job that TTL has not yet taken can be written over.
  if (before?.archive && before.archive.objectKey !== after?.archive?.objectKey)
    await deps.bucket.remove(before.archive.objectKey);
  const { home } = before ?? {};
  if (home && home.id !== after?.home?.id)
    await Promise.all(home.uploads.map((each) => removeUpload(deps.bucket, home, each)));
  if (before?.family && before.family.id !== after?.family?.id) await removeChildren(deps.jobs, before);

  const job = after ?? before;
  const hasNewStatus = before?.status !== after?.status;
  // A child that was cancelled before its turn ends, for its parent, at the moment of its release.
  const isNewToParent = hasNewStatus || before?.parent?.round !== after?.parent?.round;
  if (before && job?.parent && isNewToParent && (!after || hasEnded(after) || hasEnded(before) || isParked(after))) {
    await followChildren(deps, { ownerId: job.ownerId, id: job.parent.id }, [job.parent.index]);
  }

  if (!before || !after) return;
  if (after.family && !before.family) await followChildren(deps, after);
  if (after.family && hasNewStatus && after.status === 'cancelled') await cancelAllChildren(deps.jobs, after);
  // Going through the table breaks the chain of invocations that Lambda would stop as a loop.
  if (before.status === 'running' && after.status === 'queued') await deps.jobQueue.send(after, after.dueAt);
}

async function cancelAllChildren(jobs: Jobs, ref: Ref) {
  const parent = await jobs.find(ref);
  if (parent) await cancelChildren(jobs, parent, 'all');
}

import { hasEnded } from '../../events/job.ts';
import { filesOf } from '../library/item.ts';
import type { Items } from '../library/items.ts';
import type { Queue, Ref } from '../queues.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Change } from '../table/change.ts';
import { cancelChildren, followChildren, removeChildren } from './children.ts';
import type { Job } from './job.ts';
import type { Jobs } from './store.ts';

type Deps = { jobs: Jobs; jobQueue: Queue; items: Items; bucket: Bucket };

/** Does what follows from a change to a job. Each step reads the present state, so a repeat does no harm. */
export async function reactToJob(deps: Deps, { before, after }: Change<Job>) {
  if (before?.draft && before.draft.item.objectKey !== after?.draft?.item.objectKey) {
    await dropUnpublished(deps, before);
  }
  if (before?.archive && !after) await deps.bucket.remove(before.archive.objectKey);
  if (before && !after) await removeChildren(deps.jobs, before);

  const job = after ?? before;
  const hasNewStatus = before?.status !== after?.status;
  // A child that was cancelled before its turn ends, for its parent, at the moment of its release.
  const isNewToParent = hasNewStatus || before?.parent?.round !== after?.parent?.round;
  if (before && job?.parent && isNewToParent && (!after || hasEnded(after) || hasEnded(before))) {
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

/** A draft has left its job. Its objects stay only if an item came of it. */
async function dropUnpublished(deps: Deps, { ownerId, draft }: Job) {
  if (!draft) return;
  const item = await deps.items.find({ id: ownerId }, draft.item.id);
  if (item?.objectKey === draft.item.objectKey) return;
  await Promise.all(filesOf(draft.item).map((file) => deps.bucket.remove(file.objectKey)));
}

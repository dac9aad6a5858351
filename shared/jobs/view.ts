import { hasEnded, type JobView } from '../../events/job.ts';
import { withoutPassword } from '../sources/link.ts';
import { isoTime } from '../time.ts';
import { isChore, type Job } from './job.ts';

export function viewJob(job: Job): JobView {
  const { id, work, status, stage, title, reason, message, progress, itemIds, attempt, worker, output, revision } = job;
  const isBackingOff = status === 'queued' && reason !== undefined;
  const url = work.kind === 'fetch' ? work.link.url : 'url' in work ? work.url : undefined;
  return {
    id,
    kind: isChore(work) ? 'chore' : work.kind === 'fetch' && job.family ? 'playlist' : work.kind,
    status,
    stage,
    url: url && withoutPassword(url),
    title,
    reason,
    message,
    progress,
    parentId: job.parent?.id,
    itemIds,
    subscriptionId: 'subscriptionId' in work ? work.subscriptionId : undefined,
    episodeIds: 'episodeId' in work ? [work.episodeId] : job.episodeIds,
    preview: job.preview,
    problems: job.problems,
    downloadPath: job.archive && `/api/jobs/${id}/download`,
    attempt,
    retryAt: isBackingOff && job.dueAt ? isoTime(job.dueAt) : undefined,
    worker,
    output,
    revision,
    createdAt: isoTime(job.createdAt),
    updatedAt: isoTime(job.updatedAt),
    expiresAt: hasEnded(job) && job.expiresAt ? isoTime(job.expiresAt) : undefined,
  };
}

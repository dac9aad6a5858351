import { maxNotifiedItemIds, type Notification } from '../../events/notification.ts';
import { isQuiet, type Job } from '../jobs/job.ts';
import { viewJob } from '../jobs/view.ts';
import type { Change } from '../table/change.ts';

/** What to tell a job's owner about a change, if anything: a renewed lease or a new log line is no news. */
export function notificationFor({ before, after }: Change<Job>): Notification | undefined {
  // A playlist would announce thousands of children at once. Each is announced when its turn comes.
  if (!after || isQuiet(after) || after.parent?.round === 0) return undefined;
  const isNewStatus = before?.status !== after.status || before.parent?.round === 0 || isQuiet(before);
  const shown = ({ progress, stage, title }: Job) => JSON.stringify([progress.done, progress.total, stage, title]);
  if (before && !isNewStatus && shown(before) === shown(after)) return undefined;

  const { output: _output, problems: _problems, preview: _preview, episodeIds: _episodeIds, ...job } = viewJob(after);
  return {
    v: 1,
    type: isNewStatus ? `job.${after.status}` : 'job.progress',
    timestamp: job.updatedAt,
    data: { ...job, itemIds: job.itemIds.slice(0, maxNotifiedItemIds) },
  };
}

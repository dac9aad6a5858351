import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { hasEnded, type JobView } from '../events/job.ts';
import { ApiError, type Client, readList } from './client.ts';
import { show, wantsJson } from './output.ts';
import { startProgressBar } from './progress-bar.ts';

/** A job outlives a restart of the server, so following it does too. */
const patience = 60_000;
const maxPathsShown = 50;

export const labelOf = (job: JobView) => job.title ?? job.url ?? job.kind;

/** Shows a job's progress until it has ended. Leaving with Ctrl-C does not stop the job. */
export async function follow(client: Client, start: JobView, command: Command): Promise<JobView> {
  using bar = startProgressBar({ isSilent: wantsJson(command) });
  const leave = () => {
    console.error(`\nThe job goes on. To stop it: tapeloft cancel ${start.id}`);
    process.exit(130);
  };
  process.once('SIGINT', leave);
  const job = await untilEnded(client, start, (job, isStale) => {
    if (isStale) return bar.draw('waiting for the server', job.progress, labelOf(job));
    const state =
      job.retryAt && job.reason !== 'home'
        ? `waiting until ${new Date(job.retryAt).toLocaleTimeString()}`
        : (job.stage ?? job.status);
    bar.draw(state, job.progress, job.retryAt ? (job.message ?? '') : labelOf(job));
  });
  process.off('SIGINT', leave);
  return job;
}

export async function untilEnded(
  client: Client,
  start: JobView,
  onNews?: (job: JobView, isStale: boolean) => void,
  firstPause = 50,
): Promise<JobView> {
  const longestPause = Math.max(firstPause, 500);
  let job = start;
  for (let pause = firstPause, answeredAt = Date.now(); !hasEnded(job); pause = Math.min(pause * 1.2, longestPause)) {
    onNews?.(job, Date.now() - answeredAt > 1000);
    await sleep(pause);
    try {
      job = await client.call('GET /api/jobs/{id}', { params: start });
      answeredAt = Date.now();
    } catch (error) {
      const mayPass = error instanceof ApiError && (error.status === 0 || error.status >= 500);
      if (!mayPass || Date.now() - answeredAt > patience) throw error;
    }
  }
  return job;
}

/** Follows a job and says what came of it. The exit code is 0 only if it completed. */
export async function followAndReport(client: Client, start: JobView, command: Command) {
  const job = await follow(client, start, command);
  show(command, job, wantsJson(command) ? '' : (await outcomeOf(client, job)).join('\n'));
  if (job.status !== 'completed') process.exitCode = 1;
}

async function outcomeOf(client: Client, job: JobView): Promise<string[]> {
  const lines = [];
  for (const id of job.itemIds.slice(0, maxPathsShown)) {
    const item = await client.call('GET /api/items/{id}', { params: { id } }).catch(() => undefined);
    if (item) lines.push(`  ${item.path}`);
  }
  if (job.itemIds.length > maxPathsShown) lines.push(`  and ${job.itemIds.length - maxPathsShown} more`);
  if (job.progress.unit === 'jobs' && job.status !== 'completed') {
    const query = { parentId: job.id, status: 'failed' as const };
    const failed = await readList(
      (paging) => client.call('GET /api/jobs', { query: { ...query, ...paging } }),
      maxPathsShown,
    );
    lines.push(...failed.items.map((child) => `  ${verdictOf(child)}`));
  }
  return [verdictOf(job), ...lines];
}

export const verdictOf = (job: JobView) =>
  `${job.status}${job.reason ? ` (${job.reason})` : ''}: ${labelOf(job)}${job.message ? `\n  ${job.message}` : ''}`;

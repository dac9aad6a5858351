import { TaskOrder, taskOrderVariable } from '../../events/messages.ts';
import { newId } from '../../shared/ids.ts';
import { takeOver } from '../../shared/jobs/run.ts';
import { hour } from '../../shared/time.ts';
import { logger } from '../logger.ts';
import { runDeps } from '../worker/deps.ts';

/** Nothing else would ever stop a task that hangs, and it is paid by the hour. */
const maxTaskTime = 12 * hour;

const order = TaskOrder.parse(JSON.parse(process.env[taskOrderVariable] ?? 'null'));
const stopped = new AbortController();
process.once('SIGTERM', () => stopped.abort());

const name = `task/${newId().slice(0, 8)}`;
const host = {
  kind: 'task',
  name,
  budgetSeconds: Number.POSITIVE_INFINITY,
  deadline: Date.now() + maxTaskTime,
} as const;
await takeOver(runDeps(), order, host, stopped.signal).catch((error: unknown) => {
  // The lease runs out, and the job goes on in another task.
  logger.error('A task failed', { error, jobId: order.id });
  process.exitCode = 1;
});
process.exit();

import type { TaskOrder } from '../../events/messages.ts';
import { codeOf, messageOf } from '../faults.ts';
import { NeedsHome } from '../home/errand.ts';
import { newId } from '../ids.ts';
import type { Ref } from '../queues.ts';
import type { SlotDeps } from '../quotas/slots.ts';
import { standingOf, turnedAway } from '../quotas/slots.ts';
import type { Settings } from '../settings.ts';
import { minute } from '../time.ts';
import { Attempt } from './attempt.ts';
import { followChildren } from './children.ts';
import { Failure, LeaseLost, NeedsTask } from './failure.ts';
import type { Job } from './job.ts';
import type { Outcome } from './runner.ts';
import { type RunnerDeps, runnerFor } from './runners.ts';
import type { Jobs } from './store.ts';
import type { Tasks } from './tasks.ts';
import type { JobTelemetry } from './telemetry.ts';
import * as transitions from './transitions.ts';
import { type Host, openWorkplace, outOfDisk, outOfTime } from './workplace.ts';

export interface RunDeps extends RunnerDeps, SlotDeps {
  jobs: Jobs;
  settings: Settings;
  telemetry: JobTelemetry;
}

/** What a worker does with a message: whatever the row calls for, which may be nothing. */
export async function workOn(deps: RunDeps & { tasks: Tasks }, ref: Ref, host: Host) {
  const by = { token: newId(), worker: host.name };
  const job = await claim(deps, ref, by);
  if (job?.family) return followChildren(deps, job);
  if (job?.lease !== by.token) return;

  const attempt = new Attempt(deps.jobs, job);
  const ending = job.needsTask ? new NeedsTask('This is long work') : await perform(deps, attempt, host);
  await conclude(deps, attempt, ending instanceof NeedsTask ? await handOver(deps, attempt, ending) : ending);
}

async function claim(deps: RunDeps, ref: Ref, by: { token: string; worker: string }) {
  // Somebody may be waiting, so the standing is read along with the job, before it is known to matter.
  const [found, standing] = await Promise.all([deps.jobs.find(ref), standingOf(deps, { id: ref.ownerId })]);
  async function transition(job: Job, now: number) {
    if (job.family) return job;
    const claimed = transitions.claim(job, by, now, deps.settings.jobAttempts);
    const isStarting = claimed !== job && claimed?.status === 'running';
    return (isStarting && (await turnedAway(deps, job, now, job === found ? standing : undefined))) || claimed;
  }
  return found && deps.jobs.change(ref, transition, found);
}

/** What a task does with its order. `stopped` tells that the task is being shut down. */
export async function takeOver(deps: RunDeps, order: TaskOrder, host: Host, stopped: AbortSignal) {
  const by = { token: newId(), worker: host.name };
  const job = await deps.jobs.change(order, (job, now) => transitions.takeOver(job, order.token, by, now));
  if (!job) return;

  const attempt = new Attempt(deps.jobs, job);
  const interrupt = () => void attempt.stop(new Failure('interrupted', 'The task was stopped.', 'wait'));
  if (stopped.aborted) interrupt();
  stopped.addEventListener('abort', interrupt);
  await conclude(deps, attempt, await perform(deps, attempt, host));
}

type Ending = Outcome | Error | undefined;

async function perform(deps: RunDeps, attempt: Attempt, host: Host): Promise<Ending> {
  const { work } = attempt.job;
  deps.telemetry.began(attempt.job);
  const timer = setTimeout(() => attempt.stop(outOfTime(host)), host.deadline - Date.now());
  try {
    if (work.kind === 'batch') throw new Error('A batch has nothing to run');
    attempt.log(`Attempt ${attempt.job.attempt} on ${host.name}`);
    await using workplace = await openWorkplace(host);
    return await runnerFor(work.kind)(deps, work, attempt, workplace);
  } catch (thrown) {
    // Work that was stopped fails with whatever it was doing; the reason for the stop is the real cause.
    const error = attempt.signal.aborted ? attempt.signal.reason : thrown;
    if ([Failure, NeedsTask, NeedsHome, LeaseLost].some((kind) => error instanceof kind)) return error;
    return codeOf(error) === 'ENOSPC' ? outOfDisk(host) : ourFault(deps, attempt, error);
  } finally {
    clearTimeout(timer);
  }
}

async function handOver(deps: RunDeps & { tasks: Tasks }, attempt: Attempt, why: NeedsTask): Promise<Ending> {
  const { ownerId, id } = attempt.job;
  const token = newId();
  await attempt.stop();
  attempt.log(`${why.message}; handing over to a task`);
  if (!(await unlessLost(attempt.save((job, now) => transitions.handOver(job, token, now))))) return undefined;

  const failure = await deps.tasks.start({ v: 1, ownerId, id, token }, { hasHadTask: attempt.job.needsTask }).then(
    ({ refusal }) => refusal && new Failure('not_yet', `Waiting for room to start a task: ${refusal}`, 'wait', minute),
    (error: unknown) => ourFault(deps, attempt, error),
  );
  if (failure) {
    await deps.jobs.change(attempt.job, (job, now) =>
      job.lease === token ? failed(deps, job, failure, now) : undefined,
    );
  }
  return undefined;
}

async function conclude(deps: RunDeps, attempt: Attempt, ending: Ending) {
  await attempt.stop();
  const hasNews = ending instanceof Failure || ending instanceof NeedsHome;
  if (!ending || (ending instanceof Error && !hasNews)) return;
  if (hasNews) attempt.log(ending.message);
  const saved = await unlessLost(
    attempt.save((job, now) => {
      if (ending instanceof Failure) return failed(deps, job, ending, now);
      if (ending instanceof NeedsHome) return transitions.sendHome(job, ending, now);
      return ending.is === 'done'
        ? transitions.complete(job, ending.result)
        : transitions.split(job, ending.family, now);
    }),
  );
  if (saved) deps.telemetry.concluded(saved);
}

const failed = (deps: RunDeps, job: Job, failure: Failure, now: number) =>
  transitions.fail(job, failure, now, deps.settings.jobAttempts);

function ourFault(deps: RunDeps, attempt: Attempt, error: unknown) {
  deps.telemetry.broke(attempt.job, error);
  const message = `Something went wrong on our side (${messageOf(error)}). The server's log has more.`;
  return new Failure('internal', message, 'retry');
}

const unlessLost = (saving: Promise<Job>) =>
  saving.catch((error: unknown) => (error instanceof LeaseLost ? undefined : Promise.reject(error)));

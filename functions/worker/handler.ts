import { JobMessage } from '../../events/messages.ts';
import { newId } from '../../shared/ids.ts';
import { workOn } from '../../shared/jobs/run.ts';
import { second } from '../../shared/time.ts';
import { queueConsumer } from '../queue-consumer.ts';
import * as resources from '../resources.ts';
import { runDeps } from './deps.ts';

const deps = { ...runDeps(), tasks: resources.tasks() };
const name = `worker/${newId().slice(0, 8)}`;
/** Enough to stop the work and hand it to a task. */
const reserve = 30 * second;

export const handler = queueConsumer(JobMessage, (message, context) =>
  workOn(deps, message, {
    kind: 'function',
    name,
    budgetSeconds: deps.settings.taskAfterSeconds,
    deadline: Date.now() + context.getRemainingTimeInMillis() - reserve,
  }),
);

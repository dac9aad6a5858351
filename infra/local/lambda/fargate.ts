import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { second } from '../../../shared/time.ts';
import { awsError, type JsonService, jsonAnswer } from '../http.ts';
import { type Instance, type Sandbox, startInstance } from './instance.ts';

const maxTasks = Math.max(2, availableParallelism());
const stopTime = 3 * second;

const RunTask = z.object({
  clientToken: z.string().max(64),
  overrides: z.object({
    containerOverrides: z.tuple([
      z.object({ environment: z.array(z.object({ name: z.string(), value: z.string() })) }),
    ]),
  }),
});

/** RunTask, with a process for a task. A full machine answers as a full region does. */
export function createFargate(sandbox: Sandbox) {
  const running = new Map<string, Instance>();

  const serve: JsonService = async (operation, body) => {
    if (operation !== 'RunTask') return awsError('UnknownOperationException', operation);
    const { clientToken, overrides } = RunTask.parse(JSON.parse(body.toString()));
    if (!running.has(clientToken)) {
      if (running.size >= maxTasks) {
        return jsonAnswer(200, { tasks: [], failures: [{ reason: `${maxTasks} are running` }] });
      }
      const environment = overrides.containerOverrides[0].environment.map(({ name, value }) => [name, value]);
      const task = startInstance(sandbox, 'task', Object.fromEntries(environment));
      running.set(clientToken, task);
      void task.exited.then(() => running.delete(clientToken));
    }
    return jsonAnswer(200, { tasks: [{ taskArn: `arn:aws:ecs:local:0:task/${randomUUID()}` }], failures: [] });
  };

  /** A task is asked to stop first, so that it can give its job back. */
  async function stop() {
    const stopOne = async (task: Instance) => {
      task.terminate();
      const timer = setTimeout(task.kill, stopTime);
      await task.exited;
      clearTimeout(timer);
    };
    await Promise.all([...running.values()].map(stopOne));
  }

  return { serve, stop };
}

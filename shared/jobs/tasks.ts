import { type ECSClient, RunTaskCommand } from '@aws-sdk/client-ecs';
import { z } from 'zod';
import { type TaskOrder, taskOrderVariable } from '../../events/messages.ts';

export const TaskPlacement = z.object({
  cluster: z.string(),
  taskDefinition: z.string(),
  container: z.string(),
  subnets: z.array(z.string()),
  securityGroups: z.array(z.string()),
});
export type TaskPlacement = z.infer<typeof TaskPlacement>;

type Capacity = 'FARGATE_SPOT' | 'FARGATE';

export function openTasks(client: ECSClient, { container, subnets, securityGroups, ...placement }: TaskPlacement) {
  async function run(order: TaskOrder, capacityProvider: Capacity): Promise<{ refusal?: string }> {
    const environment = [{ name: taskOrderVariable, value: JSON.stringify(order) }];
    const { tasks, failures } = await client.send(
      new RunTaskCommand({
        ...placement,
        capacityProviderStrategy: [{ capacityProvider, weight: 1 }],
        // ECS refuses a token that comes again with other parameters.
        clientToken: `${order.token}-${capacityProvider}`,
        propagateTags: 'TASK_DEFINITION',
        networkConfiguration: { awsvpcConfiguration: { subnets, securityGroups, assignPublicIp: 'ENABLED' } },
        overrides: { containerOverrides: [{ name: container, environment }] },
      }),
    );
    return tasks?.length ? {} : { refusal: failures?.[0]?.reason ?? 'no reason given' };
  }

  return {
    /**
     * Returns why no task could be started, if so: ECS reports that in a successful answer.
     *
     * A job gets one try on Spot. A task starts its work afresh, so one that was stopped again and again would never
     * end. ECS has no fallback of its own; should both start after all, only the first can take up the order.
     */
    async start(order: TaskOrder, { hasHadTask = false } = {}): Promise<{ refusal?: string }> {
      const onSpot = hasHadTask ? undefined : await run(order, 'FARGATE_SPOT').catch(() => undefined);
      return onSpot && !onSpot.refusal ? onSpot : run(order, 'FARGATE');
    },
  };
}

export type Tasks = ReturnType<typeof openTasks>;

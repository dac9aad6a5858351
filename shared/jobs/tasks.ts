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

export function openTasks(client: ECSClient, { container, subnets, securityGroups, ...placement }: TaskPlacement) {
  return {
    /** Returns why no task could be started, if so: ECS reports that in a successful answer. */
    async start(order: TaskOrder): Promise<{ refusal?: string }> {
      const environment = [{ name: taskOrderVariable, value: JSON.stringify(order) }];
      const { tasks, failures } = await client.send(
        new RunTaskCommand({
          ...placement,
          launchType: 'FARGATE',
          clientToken: order.token,
          networkConfiguration: { awsvpcConfiguration: { subnets, securityGroups, assignPublicIp: 'ENABLED' } },
          overrides: { containerOverrides: [{ name: container, environment }] },
        }),
      );
      return tasks?.length ? {} : { refusal: failures?.[0]?.reason ?? 'no reason given' };
    },
  };
}

export type Tasks = ReturnType<typeof openTasks>;

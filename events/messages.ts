import { z } from 'zod';
import { Id } from './id.ts';

/** On the `jobs` queue: look at this job. The row says whether anything is left to do. */
export const JobMessage = z.object({ v: z.literal(1), ownerId: Id, id: Id });
export type JobMessage = z.infer<typeof JobMessage>;

/** On the `deliveries` queue: look at this webhook delivery. */
export const DeliveryMessage = z.object({ v: z.literal(1), ownerId: Id, id: Id });
export type DeliveryMessage = z.infer<typeof DeliveryMessage>;

/** In a task's environment: go on with this job, under the lease that the worker made for it. */
export const TaskOrder = z.object({ v: z.literal(1), ownerId: Id, id: Id, token: Id });
export type TaskOrder = z.infer<typeof TaskOrder>;
export const taskOrderVariable = 'TAPELOFT_TASK_ORDER';

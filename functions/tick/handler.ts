import { z } from 'zod';
import { resendDue } from '../../shared/tick.ts';
import { lambda } from '../lambda.ts';
import * as resources from '../resources.ts';

const table = resources.table();
const queues = { jobs: resources.jobQueue(), deliveries: resources.deliveryQueue() };

export const handler = lambda(z.unknown(), async () => ({
  jobs: await resendDue(table, 'jobs', queues.jobs),
  deliveries: await resendDue(table, 'deliveries', queues.deliveries),
}));

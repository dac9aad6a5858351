import { z } from 'zod';
import { openJobs } from '../../shared/jobs/store.ts';
import { readSettings } from '../../shared/settings.ts';
import { startDueRefreshes } from '../../shared/subscriptions/start.ts';
import { openSubscriptions } from '../../shared/subscriptions/subscription.ts';
import { resendDue } from '../../shared/tick.ts';
import { lambda } from '../lambda.ts';
import * as resources from '../resources.ts';

const table = resources.table();
const queues = { jobs: resources.jobQueue(), deliveries: resources.deliveryQueue() };
const jobs = openJobs(table, readSettings(process.env).jobRetention);
const deps = { jobs, jobQueue: queues.jobs, subscriptions: openSubscriptions(table) };

export const handler = lambda(z.unknown(), async () => ({
  jobs: await resendDue(table, 'jobs', queues.jobs),
  deliveries: await resendDue(table, 'deliveries', queues.deliveries),
  refreshes: await startDueRefreshes(deps, Date.now()),
}));

import { openJobs } from '../../shared/jobs/store.ts';
import { openItems } from '../../shared/library/items.ts';
import { openTree } from '../../shared/library/tree.ts';
import { openGuard } from '../../shared/outbound/guard.ts';
import { readSettings } from '../../shared/settings.ts';
import { logger } from '../lambda.ts';
import * as resources from '../resources.ts';

/** What running a job takes, in the worker and in a task alike. */
export function runDeps() {
  const settings = readSettings(process.env);
  const table = resources.table();
  return {
    settings,
    logger,
    jobs: openJobs(table, settings.jobRetention),
    items: openItems(table),
    tree: openTree(table),
    bucket: resources.bucket(),
    guard: openGuard(settings.allowedHosts),
  };
}

import { openInstallation } from '../../shared/admin/installation.ts';
import { openCatalogs } from '../../shared/catalog/catalogs.ts';
import { openScrobblers } from '../../shared/enrichment/scrobblers.ts';
import { openSwitches } from '../../shared/enrichment/switches.ts';
import { openWorkers } from '../../shared/home/workers.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { openItems } from '../../shared/library/items.ts';
import { openRows } from '../../shared/library/rows.ts';
import { openTree } from '../../shared/library/tree.ts';
import { openMatches } from '../../shared/matching/matches.ts';
import { openGuard } from '../../shared/outbound/guard.ts';
import { openProviders } from '../../shared/providers/accounts.ts';
import { openFinds } from '../../shared/providers/finds.ts';
import { openLedgers } from '../../shared/quotas/ledger.ts';
import { openTerms } from '../../shared/quotas/terms.ts';
import { openRenditions } from '../../shared/renditions/renditions.ts';
import { openVault } from '../../shared/secrets/vault.ts';
import { readSettings } from '../../shared/settings.ts';
import { openSourceAccounts } from '../../shared/source-accounts/account.ts';
import { openPacing } from '../../shared/sources/pacing.ts';
import { openSubscriptions } from '../../shared/subscriptions/subscription.ts';
import { openMemos } from '../../shared/table/memos.ts';
import { openTurns } from '../../shared/table/turns.ts';
import * as resources from '../resources.ts';
import { jobTelemetry } from '../telemetry.ts';

/** What running a job takes, in the worker and in a task alike. */
export function runDeps() {
  const settings = readSettings(process.env);
  const table = resources.table();
  const sourceVault = openVault(resources.parameters(), 'source-key');
  const stores = { rows: openRows(table), bucket: resources.bucket() };
  return {
    ...stores,
    catalogs: openCatalogs(stores),
    renditions: openRenditions(table),
    settings,
    table,
    turns: openTurns(table),
    providers: openProviders(table),
    finds: openFinds(table),
    terms: openTerms(table),
    installation: openInstallation(table),
    ledgers: openLedgers(table),
    telemetry: jobTelemetry,
    jobs: openJobs(table, settings.jobRetention),
    items: openItems(table),
    tree: openTree(table),
    jobQueue: resources.jobQueue(),
    subscriptions: openSubscriptions(table),
    sourceAccounts: openSourceAccounts(table),
    sourceVault,
    switches: openSwitches(table, sourceVault),
    memos: openMemos(table),
    scrobblers: openScrobblers(table),
    matches: openMatches(table),
    workers: openWorkers(table),
    pacing: openPacing(table, settings.sitePace),
    guard: openGuard(settings.allowedHosts),
  };
}

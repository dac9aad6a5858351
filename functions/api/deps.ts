import { openTokens } from '../../shared/accounts/tokens.ts';
import { openUsers } from '../../shared/accounts/users.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { openItems } from '../../shared/library/items.ts';
import { openTree } from '../../shared/library/tree.ts';
import { openDeliveries } from '../../shared/notifications/deliveries.ts';
import { openSockets } from '../../shared/notifications/sockets.ts';
import { openTickets } from '../../shared/notifications/tickets.ts';
import { openWebhooks } from '../../shared/notifications/webhooks.ts';
import { openVault } from '../../shared/secrets/vault.ts';
import { readSettings } from '../../shared/settings.ts';
import * as resources from '../resources.ts';

export function apiDeps() {
  const settings = readSettings(process.env);
  const table = resources.table();
  return {
    settings,
    users: openUsers(table),
    tokens: openTokens(table),
    jobs: openJobs(table, settings.jobRetention),
    items: openItems(table),
    tree: openTree(table),
    tickets: openTickets(table),
    sockets: openSockets(table),
    webhooks: openWebhooks(table),
    deliveries: openDeliveries(table),
    vault: openVault(resources.parameters()),
    links: resources.links(settings.linkSeconds),
    jobQueue: resources.jobQueue(),
    socketUrl: resources.socketUrl(),
  };
}

export type Deps = ReturnType<typeof apiDeps>;

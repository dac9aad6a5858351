import { openDeliveries } from '../../shared/notifications/deliveries.ts';
import { openTickets } from '../../shared/notifications/tickets.ts';
import { openWebhooks } from '../../shared/notifications/webhooks.ts';
import { openGuard } from '../../shared/outbound/guard.ts';
import { openVault } from '../../shared/secrets/vault.ts';
import { listeningDeps } from '../listening-deps.ts';
import * as resources from '../resources.ts';

export function apiDeps() {
  const table = resources.table();
  const listening = listeningDeps(table);
  return {
    ...listening,
    guard: openGuard(listening.settings.allowedHosts),
    sourceVault: openVault(resources.parameters(), 'source-key'),
    tickets: openTickets(table),
    webhooks: openWebhooks(table),
    deliveries: openDeliveries(table),
    socketUrl: resources.socketUrl(),
  };
}

export type Deps = ReturnType<typeof apiDeps>;

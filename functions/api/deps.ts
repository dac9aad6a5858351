import { openTokens } from '../../shared/accounts/tokens.ts';
import { openDeliveries } from '../../shared/notifications/deliveries.ts';
import { openSockets } from '../../shared/notifications/sockets.ts';
import { openTickets } from '../../shared/notifications/tickets.ts';
import { openWebhooks } from '../../shared/notifications/webhooks.ts';
import { openVault } from '../../shared/secrets/vault.ts';
import { listeningDeps } from '../listening-deps.ts';
import * as resources from '../resources.ts';

export function apiDeps() {
  const table = resources.table();
  return {
    ...listeningDeps(table),
    tokens: openTokens(table),
    sourceVault: openVault(resources.parameters(), 'source-key'),
    tickets: openTickets(table),
    sockets: openSockets(table),
    webhooks: openWebhooks(table),
    deliveries: openDeliveries(table),
    socketUrl: resources.socketUrl(),
  };
}

export type Deps = ReturnType<typeof apiDeps>;

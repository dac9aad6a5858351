import { openWorkers } from '../../shared/home/workers.ts';
import { openMatches } from '../../shared/matching/matches.ts';
import { openDeliveries } from '../../shared/notifications/deliveries.ts';
import { openTickets } from '../../shared/notifications/tickets.ts';
import { openWebhooks } from '../../shared/notifications/webhooks.ts';
import { listeningDeps } from '../listening-deps.ts';
import * as resources from '../resources.ts';

export function apiDeps() {
  const table = resources.table();
  return {
    ...listeningDeps(table),
    matches: openMatches(table),
    workers: openWorkers(table),
    tickets: openTickets(table),
    webhooks: openWebhooks(table),
    deliveries: openDeliveries(table),
    socketUrl: resources.socketUrl(),
  };
}

export type Deps = ReturnType<typeof apiDeps>;

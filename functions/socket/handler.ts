import { z } from 'zod';
import { openTokens } from '../../shared/accounts/tokens.ts';
import { admitSocket } from '../../shared/notifications/admit.ts';
import { openSockets } from '../../shared/notifications/sockets.ts';
import { openTickets } from '../../shared/notifications/tickets.ts';
import { openTerms } from '../../shared/quotas/terms.ts';
import { lambda } from '../lambda.ts';
import * as resources from '../resources.ts';

const table = resources.table();
const deps = {
  tickets: openTickets(table),
  sockets: openSockets(table),
  tokens: openTokens(table),
  terms: openTerms(table),
};

const SocketEvent = z.object({
  requestContext: z.object({ routeKey: z.string(), connectionId: z.string() }),
  queryStringParameters: z.object({ ticket: z.string().optional() }).nullish(),
});

export const handler = lambda(SocketEvent, async ({ requestContext, queryStringParameters }) => {
  // Whatever a client sends only keeps its connection from going idle.
  if (requestContext.routeKey !== '$connect') return { statusCode: 200 };
  const knock = { connectionId: requestContext.connectionId, ticket: queryStringParameters?.ticket ?? '' };
  return { statusCode: (await admitSocket(deps, knock)) ? 200 : 401 };
});

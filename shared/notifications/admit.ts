import type { Tokens } from '../accounts/tokens.ts';
import type { TermsStore } from '../quotas/terms.ts';
import type { Sockets } from './sockets.ts';
import type { Tickets } from './tickets.ts';

/** Lets a WebSocket in if it brings a fresh ticket whose token has not been revoked since, nor its user disabled. */
export async function admitSocket(
  deps: { tickets: Tickets; sockets: Sockets; tokens: Tokens; terms: TermsStore },
  { connectionId, ticket: secret }: { connectionId: string; ticket: string },
): Promise<boolean> {
  const ticket = await deps.tickets.redeem(secret);
  if (!ticket || !(await deps.tokens.exists({ id: ticket.ownerId }, ticket.tokenId))) return false;
  if ((await deps.terms.find({ id: ticket.ownerId }))?.closed) return false;
  await deps.sockets.add(connectionId, ticket);
  return true;
}

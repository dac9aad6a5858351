import type { Tokens } from '../accounts/tokens.ts';
import type { Sockets } from './sockets.ts';
import type { Tickets } from './tickets.ts';

/** Lets a WebSocket in if it brings a fresh ticket whose token has not been revoked since. */
export async function admitSocket(
  deps: { tickets: Tickets; sockets: Sockets; tokens: Tokens },
  { connectionId, ticket: secret }: { connectionId: string; ticket: string },
): Promise<boolean> {
  const ticket = await deps.tickets.redeem(secret);
  if (!ticket || !(await deps.tokens.exists({ id: ticket.ownerId }, ticket.tokenId))) return false;
  await deps.sockets.add(connectionId, ticket);
  return true;
}

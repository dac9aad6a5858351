import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { hasExpired, partitions, ttlOf } from '../table/layout.ts';
import type { Table } from '../table/table.ts';
import { hour } from '../time.ts';
import type { Ticket } from './tickets.ts';

const Socket = z.object({
  v: z.literal(1),
  id: z.string(),
  ownerId: z.string(),
  tokenId: z.string(),
  createdAt: z.number(),
  expiresAt: z.number(),
});
export type Socket = z.infer<typeof Socket>;

/** API Gateway closes a connection after this long. */
const maxConnectionTime = 2 * hour;

const prefix = 'SOCKET#';
const keyOf = ({ ownerId, id }: Socket) => ({ pk: partitions.sockets + ownerId, sk: prefix + id });

/** The open WebSockets of each user. A closed one is forgotten when a message to it bounces. */
export function openSockets(table: Table) {
  async function list(owner: Owner) {
    const sockets = await table.all(Socket, { pk: partitions.sockets + owner.id, prefix });
    return sockets.filter((socket) => !hasExpired(socket));
  }
  const forget = (socket: Socket) => table.remove(keyOf(socket));

  return {
    list,
    forget,

    async add(id: string, { ownerId, tokenId }: Ticket) {
      const now = Date.now();
      const socket: Socket = { v: 1, id, ownerId, tokenId, createdAt: now, expiresAt: now + maxConnectionTime };
      await table.put({ ...keyOf(socket), ...socket, ...ttlOf(socket.expiresAt) });
    },

    async forgetOpenedWith(owner: Owner, tokenIds: Set<string>) {
      await Promise.all((await list(owner)).filter(({ tokenId }) => tokenIds.has(tokenId)).map(forget));
    },

    async forgetAll(owner: Owner) {
      await Promise.all((await list(owner)).map(forget));
    },
  };
}

export type Sockets = ReturnType<typeof openSockets>;

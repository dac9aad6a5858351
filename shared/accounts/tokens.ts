import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { missing } from '../faults.ts';
import { derivedId } from '../ids.ts';
import { partitions } from '../table/layout.ts';
import { type PageRequest, positionOf, takePage } from '../table/paging.ts';
import type { Table } from '../table/table.ts';
import type { Owner } from './viewer.ts';

/** The id is a hash of the secret, which is stored nowhere. */
const Token = z.object({
  v: z.literal(1),
  id: z.string(),
  ownerId: z.string(),
  name: z.string(),
  createdAt: z.number(),
});
export type Token = z.infer<typeof Token>;

const prefix = 'TOKEN#';
const keyOf = (owner: Owner, id: string) => ({ pk: partitions.tokens + owner.id, sk: prefix + id });

export function openTokens(table: Table) {
  return {
    /** The secret names its owner, so finding it takes one consistent read and no index. */
    async issue(owner: Owner, name: string): Promise<string> {
      const secret = `tl_${owner.id}${randomBytes(32).toString('hex')}`;
      const token: Token = { v: 1, id: derivedId(secret), ownerId: owner.id, name, createdAt: Date.now() };
      await table.put({ ...keyOf(owner, token.id), ...token });
      return secret;
    },

    async find(secret: string) {
      const id = /^tl_([0-9a-f]{32})[0-9a-f]{64}$/.exec(secret)?.[1];
      return id ? table.get(Token, keyOf({ id }, derivedId(secret))) : undefined;
    },

    exists: async (owner: Owner, id: string) => (await table.get(Token, keyOf(owner, id))) !== undefined,

    list(owner: Owner, { limit, cursor }: PageRequest) {
      const after = positionOf(cursor, prefix);
      return takePage(table.range(Token, { pk: partitions.tokens + owner.id, prefix, after }), limit);
    },

    async revoke(owner: Owner, id: string) {
      const wasThere = await table.remove(keyOf(owner, id), { holding: ['id', id] });
      if (!wasThere) throw missing('token', 'GET /api/tokens lists yours.');
    },
  };
}

export type Tokens = ReturnType<typeof openTokens>;

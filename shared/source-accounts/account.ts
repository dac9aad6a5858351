import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { missing } from '../faults.ts';
import { Quality } from '../subscriptions/rules.ts';
import { partitions } from '../table/layout.ts';
import { changeRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';

/** A user's identity at a site. Its secrets are sealed with a key of their own, the only one that a worker has. */
export const SourceAccount = z.object({
  v: z.literal(1),
  id: z.string(),
  revision: z.int(),
  name: z.string(),
  enabled: z.boolean(),
  quality: Quality,
  cookies: z.object({ sealed: z.string(), count: z.int(), sites: z.array(z.string()) }).optional(),
  proxy: z.object({ sealed: z.string(), host: z.string() }).optional(),
  verified: z.object({ at: z.number(), works: z.boolean(), message: z.string() }).optional(),
  createdAt: z.number(),
});
export type SourceAccount = z.infer<typeof SourceAccount>;

const prefix = 'ACCOUNT#';
const keyOf = (owner: Owner, id: string) => ({ pk: partitions.sourceAccounts + owner.id, sk: prefix + id });

export const noSuchAccount = () => missing('source account', 'GET /api/source-accounts lists yours.');

export function openSourceAccounts(table: Table) {
  const find = (owner: Owner, id: string) => table.get(SourceAccount, keyOf(owner, id));
  return {
    find,
    list: (owner: Owner) => table.all(SourceAccount, { pk: partitions.sourceAccounts + owner.id, prefix }),
    add: (owner: Owner, account: SourceAccount) => table.put({ ...keyOf(owner, account.id), ...account }),
    remove: (owner: Owner, id: string) => table.remove(keyOf(owner, id)),

    change: (owner: Owner, id: string, edit: (account: SourceAccount) => SourceAccount) =>
      changeRow(table, SourceAccount, keyOf(owner, id), edit),

    async get(owner: Owner, id: string) {
      const account = await find(owner, id);
      if (!account) throw noSuchAccount();
      return account;
    },
  };
}

export type SourceAccounts = ReturnType<typeof openSourceAccounts>;

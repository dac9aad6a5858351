import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { missing } from '../faults.ts';
import { partitions } from '../table/layout.ts';
import { changeRow, keptRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';
import { KindName } from './kind-name.ts';

/** One of a user's providers. */
export const ProviderAccount = z.object({
  v: z.literal(1),
  id: z.string(),
  revision: z.int(),
  kind: KindName,
  name: z.string(),
  /** Ways to one and the same server. */
  addresses: z.array(z.string()),
  username: z.string().optional(),
  sealed: z.string().optional(),
  enabled: z.boolean(),
  /** The address that answered last. */
  preferred: z.string().optional(),
  /** Set while it has not answered since. */
  trouble: z.object({ failures: z.int(), message: z.string(), restsUntil: z.number() }).optional(),
  createdAt: z.number(),
});
export type ProviderAccount = z.infer<typeof ProviderAccount>;

/** Stands for the user's own library in the order of their providers. */
export const ownLibrary = 'library';

export const ProviderChoices = z.object({
  order: z
    .array(z.string().max(32))
    .max(50)
    .describe('Ids of providers, and `library`. Any that is left out comes last'),
  keepEverything: z.boolean().describe('Keep whatever is played, as if it had been starred'),
  cacheDays: z.number().positive().max(365).describe('How long a song stays after it was last played'),
});
export type ProviderChoices = z.infer<typeof ProviderChoices>;

export const StoredChoices = ProviderChoices.extend({ v: z.literal(1), revision: z.int() });
const usualChoices = { v: 1 as const, revision: 0, order: [ownLibrary], keepEverything: false, cacheDays: 7 };

const prefix = 'PROVIDER#';
const keyOf = (owner: Owner, sk: string) => ({ pk: partitions.providers + owner.id, sk });

export const noSuchProvider = () => missing('provider', 'GET /api/providers lists yours.');

export function openProviders(table: Table) {
  const choicesOf = (owner: Owner) => keptRow(table, StoredChoices, keyOf(owner, 'CHOICES'), usualChoices);
  const find = (owner: Owner, id: string) => table.get(ProviderAccount, keyOf(owner, prefix + id));

  return {
    find,
    choicesOf,
    add: (owner: Owner, account: ProviderAccount) =>
      table.put({ ...keyOf(owner, prefix + account.id), ...account }, { absent: true }),
    remove: (owner: Owner, id: string) => table.remove(keyOf(owner, prefix + id), { holding: ['id', id] }),
    change: (owner: Owner, id: string, edit: (account: ProviderAccount) => ProviderAccount) =>
      changeRow(table, ProviderAccount, keyOf(owner, prefix + id), edit),

    /** In the user's order, with the place of their own library among them. One query. */
    async list(owner: Owner) {
      const rows = await Array.fromAsync(table.partition(partitions.providers + owner.id));
      const choices = StoredChoices.parse(rows.find(({ sk }) => sk === 'CHOICES') ?? usualChoices);
      const accounts = rows.flatMap((row) => (row.sk.startsWith(prefix) ? [ProviderAccount.parse(row)] : []));
      const known = [ownLibrary, ...accounts.sort((a, b) => a.createdAt - b.createdAt).map(({ id }) => id)];
      const order = [...new Set([...choices.order.filter((id) => known.includes(id)), ...known])];
      return {
        choices: { ...choices, order },
        accounts: accounts.sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id)),
      };
    },
  };
}

export type Providers = ReturnType<typeof openProviders>;

/** The user's order, without the providers that are switched off. */
export const placesToLook = ({ accounts, choices }: Awaited<ReturnType<Providers['list']>>) =>
  choices.order.filter((id) => id === ownLibrary || accounts.some((account) => account.id === id && account.enabled));

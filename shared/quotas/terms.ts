import { z } from 'zod';
import type { User } from '../accounts/users.ts';
import type { Owner } from '../accounts/viewer.ts';
import type { Installation } from '../admin/installation.ts';
import { patched } from '../patch.ts';
import type { Settings } from '../settings.ts';
import { partitions } from '../table/layout.ts';
import { keptRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';
import { Quotas } from './quotas.ts';

/** The little of an account that a worker needs, copied to where it may read. */
const Terms = z.object({
  v: z.literal(1),
  revision: z.int(),
  /** Of the user's row, so that an older copy never replaces a newer. */
  copiedFrom: z.int(),
  role: z.enum(['admin', 'user']),
  quotas: Quotas.partial().optional(),
  closed: z.enum(['disabled', 'deleted']).optional(),
});
type Terms = z.infer<typeof Terms>;

export const usageKey = (owner: Owner, sk: string) => ({ pk: partitions.usage + owner.id, sk });

export function openTerms(table: Table) {
  return {
    find: (owner: Owner) => table.get(Terms, usageKey(owner, 'TERMS')),

    async follow({ id, revision, role, quotas, closed }: User) {
      const terms = { role, quotas, closed };
      const blank: Terms = { v: 1, revision: 0, copiedFrom: 0, role };
      await keptRow(table, Terms, usageKey({ id }, 'TERMS'), blank).change((row) =>
        row.copiedFrom >= revision ? row : { ...row, ...terms, copiedFrom: revision },
      );
    },
  };
}

export type TermsStore = ReturnType<typeof openTerms>;

export type QuotaDeps = { terms: TermsStore; installation: Installation; settings: Settings };

/** A user's own go before the admins' defaults, and those before the operator's. An admin has none. */
export const quotasFor = ({ role, quotas }: Pick<Terms, 'role' | 'quotas'>, defaults: Quotas): Quotas | undefined =>
  role === 'admin' ? undefined : patched(defaults, quotas ?? {});

export const defaultQuotas = async ({ installation, settings }: Omit<QuotaDeps, 'terms'>): Promise<Quotas> =>
  patched(settings.quotas, (await installation.read()).quotas);

export async function termsOf(deps: QuotaDeps, owner: Owner) {
  const [terms, defaults] = await Promise.all([deps.terms.find(owner), defaultQuotas(deps)]);
  // An account whose terms have not been copied yet is held to the defaults.
  return { quotas: quotasFor(terms ?? { role: 'user' }, defaults), isClosed: terms?.closed !== undefined };
}

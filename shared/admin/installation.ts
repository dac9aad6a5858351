import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { Quotas } from '../quotas/quotas.ts';
import { partitions } from '../table/layout.ts';
import { keptRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';

/** What admins have set. What the operator has set is in the environment: see settings.ts. */
const Chosen = z.object({
  v: z.literal(1),
  revision: z.int(),
  quotas: Quotas.partial(),
  provider: z
    .object({ name: z.string(), issuer: z.string(), clientId: z.string(), sealedSecret: z.string().optional() })
    .optional(),
});
export type Chosen = z.infer<typeof Chosen>;

export const providerSecretId = 'provider secret';

/** The owner of chores that belong to no user. */
export const installationOwner: Owner = { id: '0'.repeat(32) };

export const openInstallation = (table: Table) =>
  keptRow(table, Chosen, { pk: partitions.installation, sk: 'SETTINGS' }, { v: 1, revision: 0, quotas: {} });

export type Installation = ReturnType<typeof openInstallation>;

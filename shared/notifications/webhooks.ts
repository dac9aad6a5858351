import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { StatusEvent } from '../../events/notification.ts';
import type { Owner } from '../accounts/viewer.ts';
import { conflict, missing } from '../faults.ts';
import { newId } from '../ids.ts';
import type { Vault } from '../secrets/vault.ts';
import { partitions } from '../table/layout.ts';
import type { Table } from '../table/table.ts';

const maxWebhooks = 20;

export const Webhook = z.object({
  v: z.literal(1),
  id: z.string(),
  url: z.string(),
  events: z.array(StatusEvent),
  includeChildren: z.boolean(),
  sealedSecret: z.string(),
  createdAt: z.number(),
});
export type Webhook = z.infer<typeof Webhook>;

const prefix = 'WEBHOOK#';
const keyOf = (owner: Owner, id: string) => ({ pk: partitions.webhooks + owner.id, sk: prefix + id });
const noSuchWebhook = () => missing('webhook', 'GET /api/webhooks lists yours.');

export function openWebhooks(table: Table) {
  const find = (owner: Owner, id: string) => table.get(Webhook, keyOf(owner, id));
  return {
    find,
    list: (owner: Owner) => table.all(Webhook, { pk: partitions.webhooks + owner.id, prefix }),
    put: (owner: Owner, webhook: Webhook) => table.put({ ...keyOf(owner, webhook.id), ...webhook }),

    async get(owner: Owner, id: string) {
      const webhook = await find(owner, id);
      if (!webhook) throw noSuchWebhook();
      return webhook;
    },

    async remove(owner: Owner, id: string) {
      if (!(await table.remove(keyOf(owner, id), { holding: ['id', id] }))) throw noSuchWebhook();
    },
  };
}

export type Webhooks = ReturnType<typeof openWebhooks>;

/** Returns the signing secret beside the webhook. It is never shown again. */
export async function addWebhook(
  deps: { webhooks: Webhooks; vault: Vault },
  owner: Owner,
  wish: Pick<Webhook, 'url' | 'events' | 'includeChildren'>,
) {
  if ((await deps.webhooks.list(owner)).length >= maxWebhooks) {
    throw conflict('too_many_webhooks', `A user can have ${maxWebhooks} webhooks. Delete one first.`);
  }
  const id = newId();
  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  const webhook: Webhook = {
    ...wish,
    v: 1,
    id,
    sealedSecret: await deps.vault.seal(secret, id),
    createdAt: Date.now(),
  };
  await deps.webhooks.put(owner, webhook);
  return { webhook, secret };
}

import { createHmac } from 'node:crypto';
import { messageOf } from '../faults.ts';
import type { Guard } from '../outbound/guard.ts';
import { send } from '../outbound/request.ts';
import { waitAskedFor } from '../outbound/status.ts';
import type { Queue, Ref } from '../queues.ts';
import type { Vault } from '../secrets/vault.ts';
import { clip } from '../text.ts';
import { hour, minute, second } from '../time.ts';
import type { Deliveries, Delivery } from './deliveries.ts';
import type { Webhook, Webhooks } from './webhooks.ts';

type Deps = { deliveries: Deliveries; deliveryQueue: Queue; webhooks: Webhooks; vault: Vault; guard: Guard };

/** The pause after each failed attempt. They are few enough that Lambda does not take them for a loop. */
const pauses = [2 * second, 10 * second, minute, 5 * minute, 30 * minute, 2 * hour, 8 * hour, 24 * hour];
const answerTime = 15 * second;

interface Refusal {
  error: string;
  /** The least time to wait, or `undefined` never to try again. */
  wait: number | undefined;
}

/** Makes one attempt at a delivery that is due, and schedules the next if it fails. */
export async function deliver(deps: Deps, ref: Ref) {
  const found = await deps.deliveries.find(ref);
  if (found?.dueAt === undefined || found.dueAt > Date.now()) return;
  // Moving the due time on is the lease: a second message finds nothing due, and a crash is tried again.
  const claimed = { ...found, revision: found.revision + 1, attempt: found.attempt + 1, dueAt: Date.now() + minute };
  if (!(await deps.deliveries.put(claimed))) return;

  const webhook = await deps.webhooks.find({ id: ref.ownerId }, claimed.webhookId);
  const refusal = webhook ? await post(deps, webhook, claimed) : { error: 'The webhook was deleted', wait: undefined };
  const pause = pauses[claimed.attempt - 1];
  const dueAt = refusal?.wait !== undefined && pause ? Date.now() + Math.max(pause, refusal.wait) : undefined;
  const status = !refusal ? 'delivered' : dueAt ? 'pending' : 'failed';
  const lastError = refusal && clip(refusal.error, 500);
  await deps.deliveries.put({ ...claimed, revision: claimed.revision + 1, status, dueAt, lastError });
  if (dueAt) await deps.deliveryQueue.send(ref, dueAt);
}

async function post(deps: Deps, webhook: Webhook, { id, body }: Delivery): Promise<Refusal | undefined> {
  const secret = await deps.vault.unseal(webhook.sealedSecret, webhook.id);
  const headers = { 'content-type': 'application/json', ...signedHeaders(secret, id, body, Date.now()) };
  try {
    const signal = AbortSignal.timeout(answerTime);
    const response = await send(deps.guard, new URL(webhook.url), { post: body, headers, signal });
    response.destroy();
    const status = response.statusCode ?? 0;
    if (status >= 200 && status < 300) return undefined;
    const wait = status === 410 ? undefined : waitAskedFor(response.headers['retry-after'], Date.now());
    return { error: `The receiver answered ${status}`, wait };
  } catch (error) {
    return { error: messageOf(error), wait: 0 };
  }
}

/** The headers of the Standard Webhooks specification. */
function signedHeaders(secret: string, id: string, body: string, now: number) {
  const timestamp = String(Math.floor(now / second));
  const key = Buffer.from(secret.replace('whsec_', ''), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}

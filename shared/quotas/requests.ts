import { z } from 'zod';
import type { User } from '../accounts/users.ts';
import { TooMany } from '../faults.ts';
import { keptRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';
import { minute } from '../time.ts';
import type { Quotas } from './quotas.ts';
import type { QuotaDeps } from './terms.ts';
import { defaultQuotas, usageKey } from './terms.ts';

const Minute = z.object({ v: z.literal(1), revision: z.int(), requests: z.int(), expiresAt: z.number() });

/** An instance reports after this share of the quota, which is also the most that it can let through beyond it. */
const reportedShare = 1 / 50;

/** Counts each user's requests in every protocol. Ordinary use never reaches a first report, and costs no write. */
export function createRequestMeter(table: Table, deps: Omit<QuotaDeps, 'terms'>) {
  let now = { endsAt: 0, tallies: new Map<string, { unreported: number; total: number }>() };
  let defaults: { quotas: Quotas; until: number } | undefined;

  return async (user: User) => {
    if (user.role === 'admin') return;
    if (!defaults || defaults.until < Date.now())
      defaults = { quotas: await defaultQuotas(deps), until: Date.now() + minute };
    const limit = user.quotas?.requestsPerMinute ?? defaults.quotas.requestsPerMinute;

    const endsAt = (Math.floor(Date.now() / minute) + 1) * minute;
    if (now.endsAt !== endsAt) now = { endsAt, tallies: new Map() };
    const tally = now.tallies.get(user.id) ?? { unreported: 0, total: 0 };
    now.tallies.set(user.id, tally);

    if (tally.total <= limit && ++tally.unreported >= limit * reportedShare) {
      const row = keptRow(table, Minute, usageKey(user, 'REQUESTS'), { v: 1, revision: 0, requests: 0, expiresAt: 0 });
      const { requests } = await row.change((before) => ({
        ...before,
        requests: (before.expiresAt < endsAt ? 0 : before.requests) + tally.unreported,
        expiresAt: Math.max(before.expiresAt, endsAt),
      }));
      Object.assign(tally, { unreported: 0, total: requests });
    }
    if (tally.total > limit) {
      throw new TooMany('too_many_requests', `Your quota is ${limit} requests a minute.`, endsAt - Date.now());
    }
  };
}

import type { Owner } from '../accounts/viewer.ts';
import type { Turns } from '../table/turns.ts';
import { overQuota } from './quotas.ts';
import type { QuotaDeps } from './terms.ts';
import { termsOf, usageKey } from './terms.ts';

export type CountDeps = QuotaDeps & { turns: Turns };

type Counted = 'playlists' | 'subscriptions';

/** Runs `add` if the user has room for these new ones, beside those that they hold and that are being added. */
export async function withinCount<Result>(
  deps: CountDeps,
  owner: Owner,
  { kind, ids, held }: { kind: Counted; ids: string[]; held(): Promise<string[]> },
  add: () => Promise<Result>,
): Promise<Result> {
  const limit = ids.length > 0 ? (await termsOf(deps, owner)).quotas?.[kind] : undefined;
  if (limit === undefined) return add();
  const judge = async (pending: string[]) => {
    const others = new Set([...(await held()), ...pending]);
    if (others.union(new Set(ids)).size <= limit) return;
    const more = ids.length > 1 ? `, and this adds ${ids.length}` : '';
    throw overQuota(
      `Your quota of ${kind} is ${limit}. You have ${others.size}${more}. Delete some, or ask an admin for more.`,
    );
  };
  return deps.turns.take(usageKey(owner, `ADDING#${kind}`), ids, judge, add);
}

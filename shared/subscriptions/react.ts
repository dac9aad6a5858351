import type { Owner } from '../accounts/viewer.ts';
import { wakeChore } from '../jobs/chores.ts';
import type { Changed } from '../library/rows.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Change } from '../table/change.ts';
import { second } from '../time.ts';
import type { StartDeps } from './start.ts';
import { ownerOf, type Subscription } from './subscription.ts';

/** Changes come in bursts, and one upkeep for many is enough. */
const upkeepDelay = 2 * second;

export const wakeUpkeep = (deps: StartDeps, owner: Owner) => wakeChore(deps, owner, { kind: 'upkeep' }, upkeepDelay);

/** Deletes what a subscription no longer points at. Neither tokens nor keys are used twice, so a late call is safe. */
export async function reactToSubscription(
  deps: StartDeps & { bucket: Bucket },
  { before, after }: Change<Subscription>,
) {
  if (!before) return;
  if (before.token !== after?.token) await deps.subscriptions.removeToken(before.token);
  if (before.artwork && before.artwork.objectKey !== after?.artwork?.objectKey)
    await deps.bucket.remove(before.artwork.objectKey);
  const hasNewTerms = JSON.stringify([before.rules, before.problem]) !== JSON.stringify([after?.rules, after?.problem]);
  if (hasNewTerms) await wakeUpkeep(deps, ownerOf(before));
}

/** Whether a change in a library can matter to subscriptions: `always`, or only `ifAny` exists. */
export function bearingOf(changed: Changed): 'always' | 'ifAny' | undefined {
  // A job that outlives its subscription may still write these.
  if (changed.kind === 'ITEM' && changed.row?.subscriptionId) return 'always';
  if (changed.kind === 'EPISODE') return changed.stamp.revision === 1 ? 'always' : undefined;
  return changed.kind === 'SOUND' || changed.kind === 'GRANT' ? undefined : 'ifAny';
}

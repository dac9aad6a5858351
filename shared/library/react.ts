import type { Owner } from '../accounts/viewer.ts';
import type { Readers } from '../grants/readers.ts';
import { wakeChore } from '../jobs/chores.ts';
import type { Jobs } from '../jobs/store.ts';
import type { Queue } from '../queues.ts';
import { dropRenditions, type Renditions } from '../renditions/renditions.ts';
import type { Settings } from '../settings.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Change } from '../table/change.ts';
import { second } from '../time.ts';
import { filesOf, type Item } from './item.ts';

/** Changes come in bursts, and storing the catalog once for many is enough. */
const catalogDelay = 30 * second;

/** Deletes what an item no longer points at. Keys are never used twice, so a late call is safe. */
export async function reactToItem(
  deps: { bucket: Bucket; renditions: Renditions },
  owner: Owner,
  { before, after }: Change<Item>,
) {
  if (!before) return;
  const kept = new Set([...filesOf(after).map((file) => file.objectKey), after?.passedOn]);
  const dropped = filesOf(before).filter((file) => !kept.has(file.objectKey));
  await Promise.all(dropped.map((file) => deps.bucket.remove(file.objectKey)));
  if (!kept.has(before.objectKey)) await dropRenditions(deps, owner, before);
}

/** Once for each burst of changes to a library. */
export async function wakeLibraryChores(
  deps: { jobs: Jobs; jobQueue: Queue; settings: Settings; readers: Readers },
  owner: Owner,
  { haveItemsChanged }: { haveItemsChanged: boolean },
) {
  await wakeChore(deps, owner, { kind: 'catalog' }, catalogDelay);
  if (!haveItemsChanged) return;
  // Their stored catalogs hold these items too, and must not fall behind the life of a tombstone.
  for (const { userId } of await deps.readers.list(owner))
    await wakeChore(deps, { id: userId }, { kind: 'catalog' }, catalogDelay);
  if (deps.settings.analysis !== 'off') await wakeChore(deps, owner, { kind: 'analyse' });
}

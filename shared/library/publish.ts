import type { Owner } from '../accounts/viewer.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Library } from './files.ts';
import { filesOf, Item, type ItemDraft, living } from './item.ts';
import type { Items } from './items.ts';
import { fold, stemOf } from './paths.ts';

/**
 * Puts a draft, whose objects are whole, into the library. It may run twice or late. Returns the item that
 * stands under the draft's id afterwards, which is another's if that was first.
 */
export async function publish(deps: Library, owner: Owner, draft: ItemDraft): Promise<Item | undefined> {
  const row = await deps.items.findRow(owner, draft.id);
  const before = living(row);
  if ((row?.revision ?? 0) !== draft.replaces) return before;

  const path = await deps.tree.claim(owner, draft.path, draft.id);
  const sidecars = [];
  for (const sidecar of draft.sidecars) {
    const wish = stemOf(path) + sidecar.path.slice(stemOf(draft.path).length);
    sidecars.push({ ...sidecar, path: await deps.tree.claim(owner, wish, draft.id) });
  }

  const now = Date.now();
  const times = { createdAt: before?.createdAt ?? now, updatedAt: now };
  const item = Item.parse({ ...draft, ...times, v: 1, revision: draft.replaces + 1, path, sidecars });
  const standing = (await deps.items.put(owner, item)) ? item : await deps.items.find(owner, draft.id);
  await releaseNames(deps, owner, before, standing);
  await releaseNames(deps, owner, item, standing);
  return standing;
}

/** For a draft that has left its job. Its objects stay only if an item came of it. */
export async function discardDraft(deps: { items: Items; bucket: Bucket }, owner: Owner, draft: ItemDraft) {
  const item = await deps.items.find(owner, draft.id);
  if (item?.objectKey !== draft.objectKey)
    await Promise.all(filesOf(draft).map((file) => deps.bucket.remove(file.objectKey)));
}

/** Frees the names that an item had and its successor does not. */
export async function releaseNames(deps: Library, owner: Owner, item: Item | undefined, successor?: Item) {
  if (!item) return;
  const kept = new Set(filesOf(successor).map(({ path }) => fold(path)));
  const freed = filesOf(item).filter(({ path }) => !kept.has(fold(path)));
  await Promise.all(freed.map(({ path }) => deps.tree.release(owner, { path, itemId: item.id })));
}

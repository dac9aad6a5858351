import type { Owner } from '../accounts/viewer.ts';
import type { Library } from '../library/files.ts';
import { filesOf, type Item, revised } from '../library/item.ts';
import { folderMarker } from '../library/move.ts';
import { fold } from '../library/paths.ts';
import { claimNames } from '../library/publish.ts';
import { type Flaw, leftOver } from './flaw.ts';

/** Holds the tree against the items. Those of `unpublished` may have their names before they have a row. */
export async function* flawsOfNames(
  deps: Library,
  owner: Owner,
  items: Item[],
  unpublished: Set<string>,
): AsyncGenerator<Flaw> {
  const nameOf = (itemId: string, path: string) => `${itemId} ${fold(path)}`;
  const filed = items.filter((item) => !item.cached);
  const lacking = new Map(filed.flatMap((item) => filesOf(item).map(({ path }) => [nameOf(item.id, path), item])));

  for await (const entry of deps.tree.below(owner, '')) {
    if (lacking.delete(nameOf(entry.itemId, entry.path))) continue;
    if (entry.itemId === folderMarker.itemId || unpublished.has(entry.itemId)) continue;
    yield leftOver(entry.path, 'The name belongs to no file.', () => deps.tree.release(owner, entry));
  }
  for (const item of new Set(lacking.values())) {
    const fileAgain = async () => deps.items.put(owner, revised(item, await claimNames(deps, owner, item)));
    yield leftOver(item.path, 'A file of this item is in no folder.', fileAgain);
  }
}

// Every file belongs to an item, so a folder's cover is filed with one of the folder's tracks.
import type { Owner } from '../accounts/viewer.ts';
import { type Library, resolveEntry } from './files.ts';
import { type Item, type LibraryFile, revised } from './item.ts';
import { folderOf, stemOf } from './paths.ts';

type Leaves = (path: string) => boolean;

/**
 * For a track that is about to be deleted or moved: passes its folder's cover to a track that stays.
 * Returns whether the item has changed, and has to be read again.
 */
export async function passOnFolderCover(deps: Library, owner: Owner, item: Item, leaves: Leaves): Promise<boolean> {
  const cover = item.sidecars.find(
    ({ path, mimeType }) => mimeType.startsWith('image/') && !path.startsWith(`${stemOf(item.path)}.`) && !leaves(path),
  );
  let heir = cover && leaves(item.path) ? await findHeir(deps, owner, cover.path, leaves) : undefined;
  if (!cover || !heir) return false;

  // The heir first: should this die halfway, two items have the cover rather than none.
  await deps.tree.release(owner, { path: cover.path, itemId: item.id });
  while (heir && !(await handOver(deps, owner, heir, cover))) heir = await findHeir(deps, owner, cover.path, leaves);
  if (!heir) {
    await deps.tree.claim(owner, cover.path, item.id);
    return false;
  }
  const sidecars = item.sidecars.filter((sidecar) => sidecar !== cover);
  await deps.items.put(owner, revised(item, { sidecars, passedOn: cover.objectKey }));
  return true;
}

/** Returns whether the heir has the cover now. */
async function handOver(deps: Library, owner: Owner, heir: Item, cover: LibraryFile): Promise<boolean> {
  const holds = (item: Item | undefined) => item?.sidecars.some(({ objectKey }) => objectKey === cover.objectKey);
  if (holds(heir)) return true;
  const path = await deps.tree.claim(owner, cover.path, heir.id);
  const taken = { sidecars: [...heir.sidecars, { ...cover, path }], passedOn: undefined };
  if ((await deps.items.put(owner, revised(heir, taken))) || holds(await deps.items.find(owner, heir.id))) return true;
  await deps.tree.release(owner, { path, itemId: heir.id });
  return false;
}

async function findHeir(deps: Library, owner: Owner, coverPath: string, leaves: Leaves) {
  for await (const entry of deps.tree.below(owner, folderOf(coverPath))) {
    const found = leaves(entry.path) ? undefined : await resolveEntry(deps, owner, entry);
    if (found && found.file === found.item) return found.item;
  }
  return undefined;
}

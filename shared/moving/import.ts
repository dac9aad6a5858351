import pMap from 'p-map';
import type { Catalog } from '../catalog/catalog.ts';
import { type Patch, patched } from '../patch.ts';
import { isWebUrl, withoutPassword } from '../sources/link.ts';
import { videosOf } from '../sources/youtube.ts';
import { addSubscription, checkWish, type ManageDeps, modestRules, withRoomFor } from '../subscriptions/manage.ts';
import type { Rules } from '../subscriptions/rules.ts';
import { clip } from '../text.ts';
import { readList } from './lists.ts';

const sameness = (url: string) => withoutPassword(videosOf(url)).replace(/^https?:\/\/(www\.)?|\/$/g, '');

/** Subscribes to what an OPML or Takeout file lists and is not subscribed to yet, so it can be run again. */
export async function importList(
  deps: ManageDeps,
  catalog: Catalog,
  wish: { content: Uint8Array; dryRun: boolean; rules: Patch<Rules> },
) {
  const rules = await checkWish(deps, catalog, { source: { is: 'manual' }, rules: patched(modestRules, wish.rules) });
  const held = await deps.subscriptions.list(catalog.owner);
  const urls = held.flatMap(({ source, reading }) =>
    source.is === 'url' ? [source.url, reading?.movedTo ?? source.url] : [],
  );
  const taken = new Set(urls.map(sameness));
  const entries = readList(wish.content).map(({ url, title }) => {
    const action = !isWebUrl(url)
      ? ('refuse' as const)
      : taken.has(sameness(url))
        ? ('keep' as const)
        : ('create' as const);
    if (action === 'create') taken.add(sameness(url));
    return { url: clip(url, 4096), title: title && clip(title, 500), action };
  });

  async function add({ url, title, action }: (typeof entries)[number], nextId: () => string) {
    const isMade = action === 'create' && !wish.dryRun;
    const made = isMade
      ? await addSubscription(deps, catalog.owner, { source: { is: 'url', url }, rules, id: nextId() }, { title })
      : undefined;
    return { url: action === 'refuse' ? url : withoutPassword(url), title, action, id: made?.id };
  }
  const more = entries.filter(({ action }) => action === 'create').length;
  return withRoomFor(deps, catalog.owner, { held: held.length, more }, (nextId) =>
    pMap(entries, (entry) => add(entry, nextId), { concurrency: 32 }),
  );
}

import pMap from 'p-map';
import type { Owner } from '../accounts/viewer.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { sql } from '../catalog/database.ts';
import { itemIdFor } from '../library/item.ts';
import type { SpaceDeps } from '../quotas/space.ts';
import { reserveForUploads } from '../quotas/space.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Links } from '../storage/links.ts';
import type { Content } from './manifest.ts';
import { contentKey } from './manifest.ts';
import { partsOf } from './parts.ts';

/** For each file: the item that has these bytes already, or a link for each part that is still wanted. */
export async function offerUploads(
  deps: SpaceDeps & { bucket: Bucket; links: Links },
  catalog: Catalog,
  files: Content[],
) {
  const { owner, db } = catalog;
  const heldAs = ({ sha256 }: Content) =>
    db.one<{ id: string }>(sql`SELECT id FROM tracks WHERE contentHash = ${sha256} AND isListed AND +libraryId IS NULL`)
      ?.id;
  const asked = files.map((content) => ({ ...content, itemId: heldAs(content) }));
  const fresh = asked.filter(({ itemId }) => !itemId);
  await reserveForUploads(
    deps,
    owner,
    fresh.map((content) => ({ itemId: itemIdFor(owner, contentKey(content)), bytes: content.size })),
  );

  async function offer({ itemId, ...content }: (typeof asked)[number]) {
    return { sha256: content.sha256, itemId, parts: itemId ? [] : await offerParts(deps, owner, content) };
  }
  return pMap(asked, offer, { concurrency: 2 });
}

export async function offerParts(deps: { bucket: Bucket; links: Links }, owner: Owner, content: Content) {
  const parts = partsOf(owner, content);
  const wanted = await pMap(parts, async ({ objectKey, offset, size }) => {
    // Asking about a small file would cost as much as sending it again.
    const hasArrived = parts.length > 1 && (await deps.bucket.describe(objectKey))?.size === size;
    return hasArrived ? [] : [{ offset, size, url: await deps.links.upload(objectKey, size) }];
  });
  return wanted.flat();
}

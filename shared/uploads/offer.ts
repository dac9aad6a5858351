import pMap from 'p-map';
import type { Catalog } from '../catalog/catalog.ts';
import { sql } from '../catalog/database.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Links } from '../storage/links.ts';
import type { Content } from './manifest.ts';
import { partsOf } from './parts.ts';

/** For each file: the item that has these bytes already, or a link for each part that is still wanted. */
export function offerUploads(deps: { bucket: Bucket; links: Links }, catalog: Catalog, files: Content[]) {
  async function offer(content: Content) {
    const held = catalog.db.one<{ id: string }>(
      sql`SELECT id FROM tracks WHERE contentHash = ${content.sha256} AND NOT isEpisode`,
    );
    const parts = held ? [] : partsOf(catalog.owner, content);
    const wanted = await pMap(parts, async ({ objectKey, offset, size }) => {
      // Asking about a small file would cost as much as sending it again.
      const hasArrived = parts.length > 1 && (await deps.bucket.describe(objectKey))?.size === size;
      return hasArrived ? [] : [{ offset, size, url: await deps.links.upload(objectKey, size) }];
    });
    return { sha256: content.sha256, itemId: held?.id, parts: wanted.flat() };
  }
  return pMap(files, offer, { concurrency: 2 });
}

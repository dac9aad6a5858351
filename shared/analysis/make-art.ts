import { rm } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Catalog } from '../catalog/catalog.ts';
import { sql } from '../catalog/database.ts';
import { listTracks, type Track } from '../catalog/tracks.ts';
import type { Attempt } from '../jobs/attempt.ts';
import type { Workplace } from '../jobs/workplace.ts';
import { type Library, resolveEntry } from '../library/files.ts';
import { coverIdFor } from '../library/item.ts';
import { albumFolderOf, folderOf, stemOf } from '../library/paths.ts';
import type { Rows } from '../library/rows.ts';
import { toJpeg } from '../media/cover.ts';
import { probe } from '../media/probe.ts';
import { readTags } from '../media/read-tags.ts';
import type { Bucket } from '../storage/bucket.ts';
import { saveObject } from '../storage/save-object.ts';
import { artKey, artSizes } from './rows.ts';

type Deps = Library & { rows: Rows; bucket: Bucket };

/** Makes a cover's sizes. Its row comes last, and is written even for a picture that cannot be read. */
export async function makeArt(deps: Deps, catalog: Catalog, coverId: string, attempt: Attempt, workplace: Workplace) {
  const { signal } = attempt;
  const picture = await findPicture(deps, catalog, coverId, attempt, workplace);
  const sizes =
    picture &&
    (await Promise.all(artSizes.map((side) => toJpeg(picture, side, signal))).catch(() => signal.throwIfAborted()));
  for (const [index, side] of artSizes.entries()) {
    const jpeg = sizes?.[index];
    if (jpeg) await deps.bucket.put({ objectKey: artKey(coverId, side), mimeType: 'image/jpeg' }, jpeg, signal);
  }
  await deps.rows.change(catalog.owner, 'ART', coverId, () => ({ bytes: sizes?.map(({ length }) => length) ?? [] }));
}

export async function dropArt(deps: Deps, { owner }: Catalog, coverId: string) {
  await deps.rows.remove(owner, 'ART', coverId);
  await Promise.all(artSizes.map((side) => deps.bucket.remove(artKey(coverId, side))));
}

/** The picture lies beside one of the tracks that name it, or inside one. */
async function findPicture(deps: Deps, catalog: Catalog, coverId: string, attempt: Attempt, workplace: Workplace) {
  async function* picturesIn(folder: string) {
    for await (const { row } of deps.tree.children(catalog.owner, folder)) {
      const found =
        !row.isDir && /\.(jpe?g|png|webp)$/i.test(row.path) && (await resolveEntry(deps, catalog.owner, row));
      const isPlausible =
        found && (found.item.coverId === coverId || !found.file.path.startsWith(stemOf(found.item.path)));
      if (found && isPlausible) yield await buffer(await deps.bucket.read(found.file.objectKey, attempt.signal));
    }
  }

  async function* picturesOf(track: Track) {
    for (const folder of new Set([folderOf(track.path), albumFolderOf(track.path)])) yield* picturesIn(folder);
    const path = await saveObject(deps.bucket, track, workplace, attempt.signal);
    const probed = await probe(path, attempt.signal);
    const cover = probed && (await readTags(path, probed, attempt.log)).pictures[0];
    await rm(path);
    if (cover) yield cover.data;
  }

  for (const track of listTracks(catalog, { withEpisodes: true, where: sql`t.coverId = ${coverId}` }, 'added', {
    limit: 3,
  })) {
    for await (const picture of picturesOf(track)) if (coverIdFor(catalog.owner, picture) === coverId) return picture;
  }
  return undefined;
}

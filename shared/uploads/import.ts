import { buffer } from 'node:stream/consumers';
import pMap from 'p-map';
import type { Problem } from '../../events/job.ts';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import type { Attempt } from '../jobs/attempt.ts';
import { Failure } from '../jobs/failure.ts';
import type { Runner } from '../jobs/runner.ts';
import type { Workplace } from '../jobs/workplace.ts';
import type { Library } from '../library/files.ts';
import { findFile } from '../library/files.ts';
import { coverIdFor, type Item, itemIdFor } from '../library/item.ts';
import { extensionOf, stemOf } from '../library/paths.ts';
import { discardDraft, publishOver } from '../library/publish.ts';
import { living, type Tombstone } from '../library/revised.ts';
import { formatWithExtension } from '../media/formats.ts';
import { bounded, boundedChapters, gapsIn } from '../media/tags.ts';
import { openSpace } from '../quotas/job-space.ts';
import type { SpaceDeps, Wanted } from '../quotas/space.ts';
import type { Bucket } from '../storage/bucket.ts';
import { shelves } from '../storage/layout.ts';
import { bucketBytesPerSecond } from '../storage/save-object.ts';
import { count } from '../text.ts';
import type { Companion } from './companions.ts';
import { type Companions, isCompanion, readCompanions } from './companions.ts';
import { contentKey, type UploadedFile } from './manifest.ts';
import { readWholeUpload, removeUploads } from './parts.ts';
import { type Received, receive } from './receive.ts';
import { tagsFromPath } from './tags-from-path.ts';

type Deps = Library & SpaceDeps & { bucket: Bucket };

const concurrency = 4;

interface Run {
  owner: Owner;
  attempt: Attempt;
  workplace: Workplace;
  companions: Companions;
  /** By item id: the rows that were there at the start, and those that this run has written. */
  rows: Map<string, Item | Tombstone>;
}

/** Turns uploaded files into items. One that cannot be read is reported, and stops nothing. */
export const runImport: Runner<Deps, 'import'> = async (deps, { files }, attempt, workplace) => {
  const { owner } = attempt;
  const recordings = files.filter(({ path }) => !isCompanion(path));
  const sizes = recordings.map(({ size }) => size).sort((a, b) => b - a);
  const sum = (bytes: number[]) => bytes.reduce((total, size) => total + size, 0);
  workplace.ensureRoom({ seconds: (2 * sum(sizes)) / bucketBytesPerSecond, bytes: sum(sizes.slice(0, concurrency)) });

  const problems: Problem[] = [];
  async function unlessRefused<T>({ path }: UploadedFile, work: Promise<T>): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof Failure) || error.remedy !== 'reject') throw error;
      problems.push({ path, reason: error.reason, message: error.message });
      return undefined;
    }
  }

  const read = (file: UploadedFile) => readWholeUpload(deps.bucket, owner, file, attempt.signal);
  const companions = await readCompanions(files, read, unlessRefused);
  const run = { owner, attempt, workplace, companions, rows: await rowsOf(deps, owner, recordings) };
  await (await openSpace(deps, attempt)).reserve(...files.flatMap((file) => spaceFor(run, file)));

  const items = new Map<UploadedFile, Item | undefined>();
  // The tracks of a folder that has a cover go one by one, since the first to arrive takes the file along.
  const groups = Map.groupBy(recordings, (file) => run.companions.coverFor(file.path) ?? file);
  async function importGroup(group: UploadedFile[]) {
    for (const file of group) {
      items.set(file, await unlessRefused(file, importFile(deps, run, file)));
      attempt.report('storing', { done: items.size, total: recordings.length, unit: 'files' });
    }
  }
  await pMap(groups.values(), importGroup, { concurrency, signal: attempt.signal });

  const imported = recordings.filter((file) => items.get(file));
  await removeUploads(deps.bucket, owner, imported);
  const itemIds = recordings.flatMap((file) => items.get(file)?.id ?? []);
  const message = `Imported ${itemIds.length} of ${count(recordings.length, 'file')}.`;
  return { is: 'done', result: { itemIds, problems, message } };
};

/** One that changes after this makes the write fail which would have replaced it. */
async function rowsOf(deps: Deps, owner: Owner, files: UploadedFile[]) {
  const rows = await Promise.all(files.map((file) => deps.items.findStored(owner, itemIdFor(owner, contentKey(file)))));
  return new Map(rows.flatMap((row) => (row ? [[row.id, row]] : [])));
}

/** The first entry takes the place of the upload's own reservation. */
function spaceFor({ owner, companions }: Run, file: UploadedFile): Wanted[] {
  const itemId = itemIdFor(owner, contentKey(file));
  // Lyrics are stored with their recording, in the size that they have as UTF-8.
  if (!isCompanion(file.path))
    return [{ itemId, bytes: file.size + (companions.lyricsFor(file.path)?.data.length ?? 0) }];
  // Each folder stores its cover, also where two have the same.
  const bytes = extensionOf(file.path) === 'lrc' ? 0 : file.size;
  return [
    { itemId, bytes: 0 },
    { itemId: derivedId(itemId, file.path), bytes },
  ];
}

async function importFile(deps: Deps, run: Run, file: UploadedFile): Promise<Item | undefined> {
  const { owner } = run;
  const id = itemIdFor(owner, contentKey(file));
  const stored = run.rows.get(id);
  const held = living<Item>(stored);
  if (held) return held;
  // The attempt before may have imported it, and what the user has deleted since must stay deleted.
  const { attempt, createdAt } = run.attempt.job;
  if (stored && attempt > 1 && stored.updatedAt > createdAt)
    throw new Failure('not_found', 'It was deleted after this import began. Import it again to have it back.');
  const place = { id, replaces: stored?.revision ?? 0 };
  try {
    const item = await receive(deps.bucket, run, file, (received) => publishFile(deps, run, file, received, place));
    if (item) run.rows.set(id, item);
    return item;
  } catch (error) {
    // The same bytes may have come twice, and the other has taken the parts away.
    const twin = await deps.items.find(owner, id);
    if (twin) return twin;
    throw error;
  }
}

async function publishFile(
  deps: Deps,
  { owner, attempt, companions }: Run,
  file: UploadedFile,
  { format, tags, cover, chapters, facts, store }: Received,
  { id, replaces }: { id: string; replaces: number },
) {
  const [lyrics, folderCover] = [companions.lyricsFor(file.path), companions.coverFor(file.path)];
  const takesCover = folderCover && !(await isStored(deps, owner, folderCover, attempt.signal));

  // A key follows from the bytes and the item's revision. An attempt that runs twice writes the same objects
  // again, so it leaves none behind and needs no commit.
  const keyFor = (sha256: string, extension: string) =>
    `${shelves.media}${derivedId(id, replaces, sha256)}.${extension}`;
  const sidecars = [lyrics, takesCover ? folderCover : undefined].flatMap((companion) =>
    companion ? [{ ...companion, objectKey: keyFor(companion.sha256, extensionOf(companion.path)) }] : [],
  );
  // Another job may have brought the same bytes meanwhile, and its item would not take these sidecars.
  const twin = sidecars.length > 0 && (await deps.items.find(owner, id));
  if (twin) return twin;
  const target = { objectKey: keyFor(file.sha256, format.extension), mimeType: format.mimeType };
  const picture = cover?.data ?? folderCover?.data;
  const fromPath = tagsFromPath(file.path);
  const draft = {
    ...target,
    ...facts,
    id,
    replaces,
    path:
      formatWithExtension(extensionOf(file.path))?.muxer === format.muxer
        ? file.path
        : `${stemOf(file.path)}.${format.extension}`,
    size: file.size,
    contentHash: file.sha256,
    // A tagged single in "Downloads/New" is no track of the album "New" by "Downloads".
    tags: bounded({ ...(tags.title ? {} : gapsIn(tags, fromPath)), ...tags, lyrics: lyrics?.text ?? tags.lyrics }),
    chapters: boundedChapters(chapters),
    coverId: picture && coverIdFor(owner, picture),
    sidecars: sidecars.map(({ path, objectKey, mimeType, data }) => ({ path, objectKey, mimeType, size: data.length })),
  };

  // Past this point a cancel is not heeded: objects without their row would belong to nobody.
  attempt.signal.throwIfAborted();
  for (const sidecar of sidecars) await deps.bucket.put(sidecar, sidecar.data);
  await store(target);
  const item = await publishOver(deps, owner, draft, undefined);
  if (item?.objectKey !== target.objectKey) await discardDraft(deps, owner, draft);
  else if (folderCover) folderCover.isStored = true;
  return item;
}

/** Another picture may have the cover's name. */
async function isStored(deps: Deps, owner: Owner, cover: Companion, signal: AbortSignal): Promise<boolean> {
  if (cover.isStored) return true;
  const { file } = (await findFile(deps, owner, cover.path)) ?? {};
  return file?.size === cover.size && (await buffer(await deps.bucket.read(file.objectKey, signal))).equals(cover.data);
}

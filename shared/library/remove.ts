// Deleting takes the rows away. The objects follow through the stream, so none is ever missing under a row.
import pMap from 'p-map';
import type { Owner } from '../accounts/viewer.ts';
import { invalid } from '../faults.ts';
import type { Job } from '../jobs/job.ts';
import type { Runner } from '../jobs/runner.ts';
import type { Jobs } from '../jobs/store.ts';
import { submit } from '../jobs/submit.ts';
import type { Queue } from '../queues.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Change } from '../table/change.ts';
import { count } from '../text.ts';
import { type Library, noSuchPath, resolveEntry } from './files.ts';
import { filesOf, type ItemRow, living } from './item.ts';
import { releaseNames } from './publish.ts';
import type { Entry } from './tree.ts';

/** A larger folder might outlast a request, and is deleted by a job. */
export const maxFilesPerRequest = 500;
const inParallel = { concurrency: 16 };

export async function deleteItem(deps: Library, owner: Owner, id: string) {
  let item = await deps.items.get(owner, id);
  while (!(await deps.items.bury(owner, item))) item = await deps.items.get(owner, id);
  await releaseNames(deps, owner, item);
}

/** Deletes a file or a folder. Returns the job, if it takes one. */
export async function deletePath(
  deps: Library & { jobs: Jobs; jobQueue: Queue },
  owner: Owner,
  path: string,
): Promise<Job | undefined> {
  if (!path) throw invalid('path', 'name a file or folder; the whole library cannot be deleted at once');
  const file = await deps.tree.find(owner, path);
  const entries = file ? [file] : [];
  if (!file) {
    for await (const entry of deps.tree.below(owner, path)) {
      if (entries.push(entry) > maxFilesPerRequest) {
        return submit(deps, owner, { work: { kind: 'remove', path }, title: path });
      }
    }
  }
  if (entries.length === 0) throw noSuchPath();
  await pMap(entries, (entry) => deleteFile(deps, owner, entry), inParallel);
  return undefined;
}

export const runRemove: Runner<Library, 'remove'> = async (deps, { path }, attempt) => {
  const owner = { id: attempt.job.ownerId };
  const entries = await Array.fromAsync(deps.tree.below(owner, path));
  let done = 0;
  const remove = async (entry: Entry) => {
    await deleteFile(deps, owner, entry);
    attempt.report('storing', { done: ++done, total: entries.length, unit: 'files' });
  };
  await pMap(entries, remove, { ...inParallel, signal: attempt.signal });
  return { is: 'done', result: { message: `Deleted ${count(done, 'file')}.` } };
};

/** Deletes the objects that an item no longer points at. Keys are never used twice, so a late call is safe. */
export async function dropReplacedObjects(bucket: Bucket, { before, after }: Change<ItemRow>) {
  const kept = new Set(filesOf(living(after)).map((file) => file.objectKey));
  const dropped = filesOf(living(before)).filter((file) => !kept.has(file.objectKey));
  await Promise.all(dropped.map((file) => bucket.remove(file.objectKey)));
}

/** A recording takes its sidecars along; a sidecar goes alone. */
async function deleteFile(deps: Library, owner: Owner, entry: Entry): Promise<void> {
  const found = await resolveEntry(deps, owner, entry);
  if (!found) return deps.tree.release(owner, entry);
  const { item, file } = found;
  const sidecars = item.sidecars.filter((sidecar) => sidecar !== file);
  const rest = file === item ? undefined : { ...item, sidecars, revision: item.revision + 1, updatedAt: Date.now() };
  const wasWritten = await (rest ? deps.items.put(owner, rest) : deps.items.bury(owner, item));
  return wasWritten ? releaseNames(deps, owner, item, rest) : deleteFile(deps, owner, entry);
}

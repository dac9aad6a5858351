import pMap from 'p-map';
import type { Problem } from '../../events/job.ts';
import type { Audit } from '../accounts/audit.ts';
import type { Users } from '../accounts/users.ts';
import type { Actor } from '../accounts/viewer.ts';
import { requireAdmin } from '../accounts/viewer.ts';
import { bytesOfItems, figuresOf } from '../catalog/figures.ts';
import type { Runner } from '../jobs/runner.ts';
import type { SubmitDeps } from '../jobs/submit.ts';
import { submit } from '../jobs/submit.ts';
import type { LibraryFile } from '../library/item.ts';
import { bytesOfFiles, type Item, revised } from '../library/item.ts';
import type { Items } from '../library/items.ts';
import type { Bucket } from '../storage/bucket.ts';
import { count } from '../text.ts';
import type { SpaceDeps } from './space.ts';

type Deps = SpaceDeps & { items: Items; bucket: Bucket };

const maxProblems = 100;

/** Holds a user's rows against the bucket and their catalog against the rows, and lets go of unfinished uploads. */
export const runRecount: Runner<Deps, 'recount'> = async (deps, { userId }, attempt) => {
  const owner = { id: userId };
  const catalog = await deps.catalogs.open(owner, attempt.signal);
  const total = figuresOf(catalog).items;
  const problems: Problem[] = [];
  const tally = { items: 0, bytes: 0, mended: 0 };

  /** A file that is gone keeps its size, which a backup needs to know its own copy for good. */
  async function measured<File extends LibraryFile>(file: File): Promise<File> {
    const size = (await deps.bucket.describe(file.objectKey))?.size;
    if (size === undefined && problems.length < maxProblems) {
      problems.push({
        path: file.path,
        reason: 'not_found',
        message: 'The file is not in the bucket. Restore it, or delete it.',
      });
    }
    tally.bytes += size ?? 0;
    return { ...file, size: size ?? file.size };
  }

  async function recount(item: Item) {
    const actual = { ...(await measured(item)), sidecars: await pMap(item.sidecars, measured) };
    const bytes = bytesOfFiles(actual);
    const isRight = bytes === bytesOfFiles(item) && bytes === bytesOfItems(catalog, [item.id]).get(item.id);
    // A new revision reaches every copy of the catalog. If the item has changed meanwhile, this write does nothing.
    if (!isRight && (await deps.items.put(owner, revised(actual, {})))) tally.mended++;
    attempt.report('storing', { done: ++tally.items, total, unit: 'files' });
  }

  await pMap(deps.items.all(owner), recount, { concurrency: 16, signal: attempt.signal });
  await deps.ledgers(owner).change((ledger) => ({ ...ledger, holds: ledger.holds.filter(({ jobId }) => jobId) }));
  const message = `The bucket holds ${tally.bytes} bytes for ${count(tally.items, 'item')}. Sizes put right: ${tally.mended}.`;
  return { is: 'done', result: { message, problems } };
};

export async function requestRecount(deps: SubmitDeps & { users: Users; audit: Audit }, admin: Actor, userId: string) {
  requireAdmin(admin);
  const user = await deps.users.get(userId);
  await deps.audit.record(admin, 'user.recounted', user);
  return submit(deps, admin, { work: { kind: 'recount', userId }, title: `Recount the storage of ${user.username}` });
}

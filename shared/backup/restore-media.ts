// The two kinds of record that have files. The files come first, as everywhere.

import pMap from 'p-map';
import { z } from 'zod';
import type { User } from '../accounts/users.ts';
import { invalid } from '../faults.ts';
import type { LibraryFile } from '../library/item.ts';
import { parsePath } from '../library/paths.ts';
import { claimNames, releaseNames } from '../library/publish.ts';
import type { Revised } from '../library/revised.ts';
import type { StoredFile } from '../storage/links.ts';
import { nextRunOf } from '../subscriptions/schedule.ts';
import { day } from '../time.ts';
import type { BackupDeps } from './export.ts';
import type { BackupRecord, DataOf } from './records.ts';
import { ExportedFile, filesIn, restoredKey } from './records.ts';

/** Long enough for any library to be uploaded. */
const restoreTime = 14 * day;

/** Thrown for a record whose files have not arrived. */
export class Lacking extends Error {
  readonly files: StoredFile[];

  constructor(files: StoredFile[]) {
    super('Its files have not been restored');
    this.files = files;
  }
}

/** In an account that is in use, a catalog may remember a later deletion of the row, and must take this for newer. */
export const dated = <Row extends Revised>(user: User, row: Row): Row =>
  user.restoring ? row : { ...row, updatedAt: Date.now() };

async function absentAmong({ bucket }: BackupDeps, files: StoredFile[], keyOf = (key: string) => key) {
  const sizes = await pMap(files, async ({ objectKey }) => (await bucket.describe(keyOf(objectKey)))?.size);
  return files.filter(({ size }, index) => sizes[index] !== size);
}

const lackingFor = (deps: BackupDeps, user: User, record: BackupRecord) =>
  absentAmong(deps, z.array(ExportedFile).parse(filesIn(record)), (key) => restoredKey(user, key));

/** It keeps its token, so podcast apps need only the new host. It rests until its episodes are there. */
export async function restoreSubscription(
  deps: BackupDeps,
  user: User,
  data: DataOf<'subscription'>,
  isLastTry: boolean,
) {
  if (await deps.subscriptions.find({ ownerId: user.id, id: data.id })) return false;
  if (await deps.subscriptions.findByToken(data.token)) throw invalid('token', 'is that of another feed');
  const lacking = await lackingFor(deps, user, { kind: 'subscription', data });
  if (lacking.length > 0 && !isLastTry) throw new Lacking(lacking);

  const restoringUntil = Date.now() + restoreTime;
  const artwork =
    data.artwork && lacking.length === 0
      ? { ...data.artwork, objectKey: restoredKey(user, data.artwork.objectKey) }
      : undefined;
  const subscription = {
    ...data,
    ownerId: user.id,
    artwork,
    jobId: undefined,
    restoringUntil,
    dueAt: nextRunOf(data, restoringUntil),
  };
  await deps.subscriptions.addToken(subscription, data.token);
  return deps.subscriptions.add(subscription);
}

/** An item that is there is replaced only if the bucket has lost its recording, or it is just in the cache. */
export async function restoreItem(
  deps: BackupDeps,
  user: User,
  { sound, ...data }: DataOf<'item'>,
  isLastTry: boolean,
) {
  const present = await deps.items.find(user, data.id);
  if (present && !present.cached && (await absentAmong(deps, [present])).length === 0) return false;
  // Its subscription has pruned it since, or its user has deleted it, and would do so again.
  if (data.subscriptionId && (await deps.rows.find(user, 'EPISODE', data.id))?.itemId !== data.id) return false;
  const lacking = await lackingFor(deps, user, { kind: 'item', data });
  const isThere = (file: StoredFile) => !lacking.some(({ objectKey }) => objectKey === file.objectKey);
  if (isLastTry ? !isThere(data) : lacking.length > 0) throw new Lacking(lacking);

  const moved = <File extends LibraryFile>(file: File) => ({
    ...file,
    path: parsePath(file.path),
    objectKey: restoredKey(user, file.objectKey),
  });
  const wished = {
    ...moved(dated(user, data)),
    sidecars: data.sidecars.filter(isThere).map(moved),
    passedOn: undefined,
  };
  const item = { ...wished, ...(await claimNames(deps, user, wished)) };
  const isWritten = await (present
    ? deps.items.put(user, { ...item, revision: present.revision + 1 })
    : deps.items.restore(user, item));
  if (!isWritten) return false;
  await releaseNames(deps, user, present, item);
  if (present?.cached) await deps.rows.remove(user, 'OUTSIDE', item.id);
  if (sound?.objectKey === data.objectKey)
    await deps.rows.restore(user, 'SOUND', { ...dated(user, sound), id: data.id, objectKey: item.objectKey });
  return true;
}

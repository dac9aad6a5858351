// A restore adds what is lacking and replaces nothing, so it can be run again, and into an account that is in use.

import pMap from 'p-map';
import { z } from 'zod';
import type { Users } from '../accounts/users.ts';
import { noSuchUser, type User } from '../accounts/users.ts';
import type { Actor } from '../accounts/viewer.ts';
import { requireAdmin } from '../accounts/viewer.ts';
import { Fault, invalid } from '../faults.ts';
import { addGrant } from '../grants/grants.ts';
import type { LibraryFile } from '../library/item.ts';
import { folderMarker, makeFolder } from '../library/move.ts';
import { parsePath } from '../library/paths.ts';
import { claimNames } from '../library/publish.ts';
import type { StoredFile } from '../storage/links.ts';
import { wakeUpkeep } from '../subscriptions/react.ts';
import { nextRunOf } from '../subscriptions/schedule.ts';
import type { Subscription } from '../subscriptions/subscription.ts';
import { clip, oneLine } from '../text.ts';
import { day } from '../time.ts';
import type { BackupDeps } from './export.ts';
import type { BackupRecord, DataOf, RecordKind } from './records.ts';
import { ExportedFile, filesIn, recordSchemas, restoredKey } from './records.ts';

/** Long enough for any library to be uploaded. */
const restoreTime = 14 * day;

/** Thrown by a record whose files have not arrived. */
class Lacking extends Error {
  readonly files: StoredFile[];

  constructor(files: StoredFile[]) {
    super('Its files have not been restored');
    this.files = files;
  }
}

async function requireFiles(deps: BackupDeps, user: User, record: BackupRecord) {
  const files = z.array(ExportedFile).parse(filesIn(record));
  const sizes = await pMap(
    files,
    async ({ objectKey }) => (await deps.bucket.describe(restoredKey(user, objectKey)))?.size,
  );
  const lacking = files.filter(({ size }, index) => sizes[index] !== size);
  if (lacking.length > 0) throw new Lacking(lacking);
}

/** Each returns whether it has added anything. */
const restorers: { [Kind in RecordKind]: (deps: BackupDeps, user: User, data: DataOf<Kind>) => Promise<unknown> } = {
  avatar: async (deps, user, { bytes }) => !user.avatarId && deps.avatars.set(user, Buffer.from(bytes, 'base64')),

  appPassword: async (deps, user, data) =>
    !(await deps.appPasswords.ownerIdOf(data.password)) && deps.appPasswords.keep(user, data),

  webhook: async (deps, user, { secret, ...webhook }) =>
    !(await deps.webhooks.find(user, webhook.id)) &&
    deps.webhooks.put(user, { ...webhook, sealedSecret: await deps.vault.seal(secret, webhook.id) }),

  async sourceAccount(deps, user, { cookies, proxy, ...account }) {
    const sealed = async <Facts extends object>({ secret, ...facts }: Facts & { secret: string }) => ({
      ...facts,
      sealed: await deps.sourceVault.seal(secret, account.id),
    });
    if (await deps.sourceAccounts.find(user, account.id)) return false;
    return deps.sourceAccounts.add(user, {
      ...account,
      cookies: cookies && (await sealed(cookies)),
      proxy: proxy && (await sealed(proxy)),
    });
  },

  /** It keeps its token, so podcast apps need only the new host. It rests until its episodes are there. */
  async subscription(deps, user, data) {
    if (await deps.subscriptions.find({ ownerId: user.id, id: data.id })) return false;
    await requireFiles(deps, user, { kind: 'subscription', data });
    if (await deps.subscriptions.findByToken(data.token)) throw invalid('token', 'is that of another feed');
    const restoringUntil = Date.now() + restoreTime;
    const artwork = data.artwork && { ...data.artwork, objectKey: restoredKey(user, data.artwork.objectKey) };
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
  },

  episode: (deps, user, data) => deps.rows.restore(user, 'EPISODE', { ...data, jobId: undefined }),

  async item(deps, user, { sound, ...data }) {
    if (await deps.items.find(user, data.id)) return false;
    await requireFiles(deps, user, { kind: 'item', data });
    const moved = <File extends LibraryFile>(file: File) => ({
      ...file,
      path: parsePath(file.path),
      objectKey: restoredKey(user, file.objectKey),
    });
    const wished = { ...moved(data), sidecars: data.sidecars.map(moved), passedOn: undefined };
    const isNew = await deps.items.restore(user, { ...wished, ...(await claimNames(deps, user, wished)) });
    if (isNew && sound?.objectKey === data.objectKey)
      await deps.rows.restore(user, 'SOUND', { ...sound, id: data.id, objectKey: wished.objectKey });
    return isNew;
  },

  mark: (deps, user, data) => deps.rows.restore(user, 'MARK', data),
  play: (deps, user, data) => deps.rows.restore(user, 'PLAY', data),
  playlist: (deps, user, data) => deps.rows.restore(user, 'PLAYLIST', data),
  folder: async (deps, user, { path }) =>
    !(await deps.tree.find(user, `${path}/${folderMarker.name}`)) && makeFolder(deps, user, parsePath(path)),
  station: (deps, user, data) => deps.stations.restore(user, data),
  queue: (deps, user, data) => deps.listener.restoreQueue(user, data),

  async preferences(deps, user, { values }) {
    if (Object.keys(values).length === 0 || Object.keys(await deps.listener.preferences(user)).length > 0) return false;
    await deps.listener.savePreferences(user, values);
    return true;
  },

  share: (deps, user, data) => deps.shares.put({ ...data, ownerId: user.id, revision: 1 }),

  async reader(deps, user, { userId }) {
    const reader = await deps.users.find(userId);
    if (
      !reader ||
      reader.closed === 'deleted' ||
      reader.id === user.id ||
      (await deps.rows.find(reader, 'GRANT', user.id))
    )
      return false;
    await addGrant(deps, user, reader);
    return true;
  },
};

const Kind = z.object(recordSchemas).keyof();
const schemaOf: { [Kind in RecordKind]: z.ZodType<DataOf<Kind>> } = recordSchemas;

const restoreAs = <K extends RecordKind>(deps: BackupDeps, user: User, kind: K, data: unknown) =>
  restorers[kind](deps, user, schemaOf[kind].parse(data));

export interface Restored {
  outcome: 'restored' | 'kept' | 'lacking' | 'refused';
  files?: StoredFile[];
  problem?: string;
}

/** A record that cannot be read is reported, and stops no other. */
export async function restoreRecords(
  deps: BackupDeps,
  admin: Actor,
  userId: string,
  records: { kind: string; data: unknown }[],
) {
  const user = await restoringUser(deps, admin, userId);
  async function restore({ kind, data }: (typeof records)[number]): Promise<Restored> {
    try {
      return { outcome: (await restoreAs(deps, user, Kind.parse(kind), data)) ? 'restored' : 'kept' };
    } catch (error) {
      if (error instanceof Lacking) return { outcome: 'lacking', files: error.files };
      if (error instanceof z.ZodError)
        return { outcome: 'refused', problem: clip(oneLine(z.prettifyError(error)), 300) };
      if (error instanceof Fault) return { outcome: 'refused', problem: error.message };
      throw error;
    }
  }
  return pMap(records, restore, { concurrency: 16 });
}

/** Lets the subscriptions go on. */
export async function finishRestore(deps: BackupDeps, admin: Actor, userId: string) {
  const user = await restoringUser(deps, admin, userId);
  const resting = (await deps.subscriptions.list(user)).filter(({ restoringUntil }) => restoringUntil);
  const resume = (row: Subscription) => ({ ...row, restoringUntil: undefined, dueAt: nextRunOf(row, Date.now()) });
  await pMap(resting, (subscription) => deps.subscriptions.change(subscription, resume), { concurrency: 16 });
  if (resting.length > 0) await wakeUpkeep(deps, user);
}

export async function restoringUser(deps: { users: Users }, admin: Actor, userId: string) {
  requireAdmin(admin);
  const user = await deps.users.get(userId);
  if (user.closed === 'deleted') throw noSuchUser();
  return user;
}

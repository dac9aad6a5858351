// A restore adds what is lacking and replaces nothing, so it can be run again, and into an account that is in use.

import pMap from 'p-map';
import { z } from 'zod';
import type { Users } from '../accounts/users.ts';
import { noSuchUser, type User } from '../accounts/users.ts';
import type { Actor } from '../accounts/viewer.ts';
import { requireAdmin } from '../accounts/viewer.ts';
import { Fault } from '../faults.ts';
import { addGrant } from '../grants/grants.ts';
import { folderMarker, makeFolder } from '../library/move.ts';
import { parsePath } from '../library/paths.ts';
import type { StoredFile } from '../storage/links.ts';
import { wakeUpkeep } from '../subscriptions/react.ts';
import { nextRunOf } from '../subscriptions/schedule.ts';
import type { Subscription } from '../subscriptions/subscription.ts';
import { clip, oneLine } from '../text.ts';
import { restoreElsewhere } from './elsewhere.ts';
import type { BackupDeps } from './export.ts';
import type { DataOf, RecordKind } from './records.ts';
import { recordSchemas } from './records.ts';
import { dated, Lacking, restoreItem, restoreSubscription } from './restore-media.ts';

/** What lets somebody in, or sends something out. An account that is in use has ended these on purpose. */
const onlyForNewAccounts: RecordKind[] = ['appPassword', 'webhook', 'share', 'reader'];

/** Each returns whether it has added anything. */
const restorers: {
  [Kind in RecordKind]: (deps: BackupDeps, user: User, data: DataOf<Kind>, isLastTry: boolean) => Promise<unknown>;
} = {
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

  subscription: restoreSubscription,
  item: restoreItem,
  episode: (deps, user, data) => deps.rows.restore(user, 'EPISODE', { ...dated(user, data), jobId: undefined }),
  mark: (deps, user, data) => deps.rows.restore(user, 'MARK', dated(user, data)),
  play: (deps, user, data) => deps.rows.restore(user, 'PLAY', dated(user, data)),
  playlist: (deps, user, data) => deps.rows.restore(user, 'PLAYLIST', dated(user, data)),
  outside: async (deps, user, data) =>
    !(await deps.items.find(user, data.id)) && deps.rows.restore(user, 'OUTSIDE', dated(user, data)),
  elsewhere: restoreElsewhere,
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

  async reader(deps, user, { userId, createdAt }) {
    const reader = userId === user.id ? undefined : await deps.users.find(userId);
    if (!reader || reader.closed === 'deleted' || (await deps.rows.find(reader, 'GRANT', user.id))) return false;
    await addGrant(deps, user, reader, createdAt);
    return true;
  },
};

const Kind = z.object(recordSchemas).keyof();
const schemaOf: { [Kind in RecordKind]: z.ZodType<DataOf<Kind>> } = recordSchemas;

const restoreAs = <K extends RecordKind>(deps: BackupDeps, user: User, kind: K, data: unknown, isLastTry: boolean) =>
  (user.restoring || !onlyForNewAccounts.includes(kind)) &&
  restorers[kind](deps, user, schemaOf[kind].parse(data), isLastTry);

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
  { records, isLastTry }: { records: { kind: string; data: unknown }[]; isLastTry: boolean },
) {
  const user = await restoringUser(deps, admin, userId);
  async function restore({ kind, data }: (typeof records)[number]): Promise<Restored> {
    try {
      return { outcome: (await restoreAs(deps, user, Kind.parse(kind), data, isLastTry)) ? 'restored' : 'kept' };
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

/** Lets the subscriptions go on, and makes the account one like any other. */
export async function finishRestore(deps: BackupDeps, admin: Actor, userId: string) {
  const user = await restoringUser(deps, admin, userId);
  const resting = (await deps.subscriptions.list(user)).filter(({ restoringUntil }) => restoringUntil);
  const resume = (row: Subscription) => ({ ...row, restoringUntil: undefined, dueAt: nextRunOf(row, Date.now()) });
  await pMap(resting, (subscription) => deps.subscriptions.change(subscription, resume), { concurrency: 16 });
  if (resting.length > 0) await wakeUpkeep(deps, user);
  if (user.restoring) await deps.users.change(user, (row) => ({ ...row, restoring: undefined }));
}

export async function restoringUser(deps: { users: Users }, admin: Actor, userId: string) {
  requireAdmin(admin);
  const user = await deps.users.get(userId);
  if (user.closed === 'deleted') throw noSuchUser();
  return user;
}

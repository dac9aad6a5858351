import type { AccountStores } from '../accounts/stores.ts';
import type { Users } from '../accounts/users.ts';
import { foldedName, type User } from '../accounts/users.ts';
import type { Actor, Owner } from '../accounts/viewer.ts';
import { requireAdmin } from '../accounts/viewer.ts';
import { conflict } from '../faults.ts';
import type { GrantDeps } from '../grants/grants.ts';
import { renameGrants } from '../grants/grants.ts';
import type { Patch } from '../patch.ts';
import { patched } from '../patch.ts';
import type { Quotas } from '../quotas/quotas.ts';
import { partitions } from '../table/layout.ts';
import type { Turns } from '../table/turns.ts';
import { describeChanges } from './describe-changes.ts';

type Deps = AccountStores & GrantDeps;

export type UserEdit = Patch<Pick<User, 'displayName' | 'email' | 'notes'>> &
  Partial<Pick<User, 'username' | 'role'>> & { disabled?: boolean; quotas?: Patch<Quotas> };

export async function editUser(deps: Deps, admin: Actor, id: string, edit: UserEdit): Promise<User> {
  requireAdmin(admin);
  const { disabled, quotas = {}, ...fields } = edit;
  const before = await deps.users.get(id);
  const write = async () => {
    if (fields.username) await deps.users.claimName(fields.username, before);
    return deps.users.change(before, (user) => {
      if (user.closed === 'deleted') throw conflict('user_deleted', 'This user is half deleted. Delete them again.');
      const closed = disabled === undefined ? undefined : disabled ? 'disabled' : null;
      return patched(user, { ...fields, closed, quotas: patched(user.quotas ?? {}, quotas) });
    });
  };
  const user = await (disabled || fields.role === 'user' ? unlessLastAdmin(deps, before, write) : write());
  await deps.terms.follow(user);

  if (foldedName(user.username) !== foldedName(before.username)) await deps.users.releaseName(before.username, user);
  if (user.username !== before.username) await renameGrants(deps, user);
  if (user.closed) await deps.sockets.forgetAll(user);

  if (user.closed !== before.closed)
    await deps.audit.record(admin, user.closed ? 'user.disabled' : 'user.enabled', user);
  const changes = describeChanges({ ...fields, notes: fields.notes && 'changed', ...quotas });
  if (changes) await deps.audit.record(admin, 'user.edited', user, changes);
  return user;
}

/** Runs a change that leaves a user no working admin, unless none would be left. Two admins cannot remove each other. */
export function unlessLastAdmin<Result>(
  deps: { users: Users; turns: Turns },
  { id }: Owner,
  change: () => Promise<Result>,
) {
  const isWorkingAdmin = ({ role, closed }: User) => role === 'admin' && !closed;
  async function judge(leaving: string[]) {
    if (!isWorkingAdmin(await deps.users.get(id))) return;
    const heirs = (await deps.users.all()).filter(
      (user) => isWorkingAdmin(user) && ![id, ...leaving].includes(user.id),
    );
    if (heirs.length === 0) throw conflict('last_admin', 'This is the last admin. Make another one first.');
  }
  return deps.turns.take({ pk: partitions.usernames, sk: 'LEAVING' }, [id], judge, change);
}

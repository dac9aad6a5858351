import { addUser } from '../admin/add-user.ts';
import { conflict, invalid } from '../faults.ts';
import { hashPassword, typable } from './passwords.ts';
import { revokeEverything } from './sessions.ts';
import type { AccountStores } from './stores.ts';
import { Username } from './users.ts';

/**
 * The operator's way back in, for whoever holds the data folder or the AWS account. Without a name it takes the oldest
 * admin. A name that nobody has becomes a new admin.
 */
export async function recoverAdmin(deps: AccountStores, username?: string) {
  const admins = username
    ? []
    : (await deps.users.all()).filter(({ role, closed }) => role === 'admin' && closed !== 'deleted');
  const name = username ?? admins.sort((a, b) => a.createdAt - b.createdAt)[0]?.username ?? 'admin';
  const { error } = Username.safeParse(name);
  if (error) throw invalid('username', error.issues[0]?.message ?? '');

  const password = typable(20);
  const hash = await hashPassword(password);
  const found =
    (await deps.users.findByName(name)) ?? (await addUser(deps, { username: name, password, role: 'admin' }));
  const user = await deps.users.change(await deps.users.upgrade(found), (user) => {
    if (user.closed === 'deleted') throw conflict('user_deleted', `${name} is being deleted. Give another name.`);
    return { ...user, role: 'admin', password: hash, twoFactor: undefined, identity: undefined, closed: undefined };
  });
  if (found.identity) await deps.users.releaseIdentity(found.identity, user);
  await deps.terms.follow(user);
  await revokeEverything(deps, user);
  await deps.audit.record({}, 'admin.recovered', user);
  return { username: user.username, password };
}

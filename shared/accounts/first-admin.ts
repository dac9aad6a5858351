import { randomBytes } from 'node:crypto';
import type { Parameters } from '../secrets/parameters.ts';
import type { Users } from './users.ts';

/** Makes the admin of an installation that has no users. A generated password is left in a parameter. */
export async function makeFirstAdmin(
  deps: { users: Users; parameters: Parameters },
  wish: { username: string; password?: string },
): Promise<boolean> {
  if (!(await deps.users.isEmpty())) return false;
  // The parameter first: an admin whose password nobody can read would lock the installation for good.
  const password =
    wish.password ?? (await deps.parameters.establish('first-admin-password', randomBytes(12).toString('hex')));
  await deps.users.create({ username: wish.username, password, role: 'admin' });
  return true;
}

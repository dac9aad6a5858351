// What an admin does for a user who cannot get in, or whose account may be in other hands.

import { hashPassword, typable } from '../accounts/passwords.ts';
import { revokeEverything } from '../accounts/sessions.ts';
import type { AccountStores } from '../accounts/stores.ts';
import { unlinkIdentity } from '../accounts/unlink.ts';
import type { Actor } from '../accounts/viewer.ts';
import { requireAdmin } from '../accounts/viewer.ts';

/** Returns the password, which is generated unless one is given. */
export async function resetPassword(deps: AccountStores, admin: Actor, id: string, text = typable(16)) {
  requireAdmin(admin);
  const password = await hashPassword(text);
  const user = await deps.users.change({ id }, (row) => ({ ...row, password }));
  await revokeEverything(deps, user, admin.tokenId);
  await unlinkIdentity(deps, admin, user);
  await deps.audit.record(admin, 'password.reset', user);
  return text;
}

export async function resetTwoFactor(deps: AccountStores, admin: Actor, id: string) {
  requireAdmin(admin);
  const user = await deps.users.change({ id }, (row) => ({ ...row, twoFactor: undefined }));
  await deps.audit.record(admin, 'two_factor.reset', user);
}

export async function signOutEverywhere(deps: AccountStores, admin: Actor, id: string) {
  requireAdmin(admin);
  const user = await deps.users.get(id);
  await revokeEverything(deps, user, admin.tokenId);
  await deps.audit.record(admin, 'user.signed_out', user);
}

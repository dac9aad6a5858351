// What users may change of their own accounts.

import type { Sockets } from '../notifications/sockets.ts';
import type { Audit } from './audit.ts';
import { hashPassword } from './passwords.ts';
import { endOtherSessions } from './sessions.ts';
import type { SignInDeps } from './sign-in.ts';
import { confirmPassword } from './sign-in.ts';
import type { Tokens } from './tokens.ts';
import type { Users } from './users.ts';
import type { Actor, Owner } from './viewer.ts';

type Deps = { users: Users; tokens: Tokens; sockets: Sockets; audit: Audit };

export const setDisplayName = ({ users }: { users: Users }, owner: Owner, displayName: string) =>
  users.change(owner, (user) => ({ ...user, displayName: displayName || undefined }));

export async function changePassword(deps: Deps & SignInDeps, actor: Actor, current: string, password: string) {
  await confirmPassword(deps, actor, current, 'currentPassword');
  await setOwnPassword(deps, actor, password);
}

/** Subsonic has no field for the old password: each of its requests brings one. */
export async function setOwnPassword(deps: Deps, actor: Actor, text: string) {
  const password = await hashPassword(text);
  await deps.users.change(actor, (user) => ({ ...user, password }));
  await endOtherSessions(deps, actor);
  await deps.audit.record(actor, 'password.changed', actor);
}

import type { Audit } from './audit.ts';
import type { Users } from './users.ts';
import type { Actor, Owner } from './viewer.ts';
import { requireAdmin } from './viewer.ts';

/** The provider can still open the account by vouching for its email address, where it has one. */
export async function unlinkIdentity(deps: { users: Users; audit: Audit }, actor: Actor, owner: Owner) {
  if (owner.id !== actor.id) requireAdmin(actor);
  const { identity } = await deps.users.get(owner.id);
  if (!identity) return;
  const user = await deps.users.change(owner, (row) => ({ ...row, identity: undefined }));
  await deps.users.releaseIdentity(identity, user);
  await deps.audit.record(actor, 'identity.unlinked', user, identity.label);
}

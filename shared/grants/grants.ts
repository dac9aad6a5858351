import pMap from 'p-map';
import type { Audit } from '../accounts/audit.ts';
import type { Users } from '../accounts/users.ts';
import { noSuchUser, type User } from '../accounts/users.ts';
import type { Actor, Owner } from '../accounts/viewer.ts';
import { conflict, invalid, missing } from '../faults.ts';
import type { Rows } from '../library/rows.ts';
import type { Readers } from './readers.ts';

export type GrantDeps = { users: Users; rows: Rows; readers: Readers; audit: Audit };

/** Each costs its reader one more query with every request. */
const maxGranted = 20;
const maxReaders = 100;

export async function grantLibrary(deps: GrantDeps, owner: Actor, username: string): Promise<User> {
  const reader = await deps.users.findByName(username);
  if (!reader || reader.closed === 'deleted') throw noSuchUser();
  if (reader.id === owner.id) throw invalid('username', 'is your own');
  const granted = await deps.rows.all(reader, 'GRANT');
  if (granted.some(({ id }) => id === owner.id)) return reader;
  if (granted.length >= maxGranted)
    throw conflict('too_many_grants', `${reader.username} reads ${maxGranted} libraries already.`);
  if ((await deps.readers.list(owner)).length >= maxReaders)
    throw conflict('too_many_grants', `A library can have ${maxReaders} readers.`);

  await addGrant(deps, owner, reader);
  await deps.audit.record(owner, 'library.granted', reader);
  return reader;
}

export async function addGrant(
  deps: GrantDeps,
  library: Pick<User, 'id' | 'username'>,
  reader: Owner,
  createdAt = Date.now(),
) {
  await deps.readers.add(library, reader, createdAt);
  await deps.rows.change(reader, 'GRANT', library.id, (before) => ({
    username: library.username,
    since: before?.since ?? Date.now(),
  }));
}

export async function listReaders(deps: GrantDeps, owner: Owner) {
  const readers = await pMap(await deps.readers.list(owner), async ({ userId, createdAt }) => {
    const [user, grant] = await Promise.all([
      deps.users.find(userId),
      deps.rows.find({ id: userId }, 'GRANT', owner.id),
    ]);
    return user && grant ? [{ user, createdAt }] : [];
  });
  return readers.flat();
}

/** Either side may end a grant. The reader's stars and plays stay, and come back with the library. */
export async function endGrant(deps: GrantDeps, actor: Actor, other: { readerId: string } | { libraryId: string }) {
  const [library, reader] = 'readerId' in other ? [actor, { id: other.readerId }] : [{ id: other.libraryId }, actor];
  if (!(await removeGrant(deps, library, reader)))
    throw missing('grant', 'GET /api/grants and GET /api/libraries list yours.');
  await deps.audit.record(actor, 'library.revoked', await deps.users.find(library === actor ? reader.id : library.id));
}

async function removeGrant(deps: GrantDeps, library: Owner, reader: Owner): Promise<boolean> {
  const wasThere = await deps.rows.remove(reader, 'GRANT', library.id);
  await deps.readers.remove(library, reader);
  return wasThere;
}

export async function endAllGrants(deps: GrantDeps, user: Owner) {
  for (const { userId } of await deps.readers.list(user)) await removeGrant(deps, user, { id: userId });
  for (const library of await deps.rows.all(user, 'GRANT')) await removeGrant(deps, library, user);
}

export async function renameGrants(deps: GrantDeps, { id, username }: User) {
  for (const { userId } of await deps.readers.list({ id }))
    await deps.rows.amend({ id: userId }, 'GRANT', id, (grant) => ({ ...grant, username }));
}

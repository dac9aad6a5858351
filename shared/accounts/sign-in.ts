import { Fault } from '../faults.ts';
import type { Sockets } from '../notifications/sockets.ts';
import { passwordMatches } from './passwords.ts';
import type { Tokens } from './tokens.ts';
import type { Users } from './users.ts';
import type { Viewer } from './viewer.ts';

export async function signIn(
  deps: { users: Users; tokens: Tokens },
  { username, password, tokenName }: { username: string; password: string; tokenName: string },
) {
  const user = await deps.users.findByName(username);
  const matches = await passwordMatches(password, user?.password);
  if (!user || !matches) throw new Fault('unauthenticated', 'bad_credentials', 'The user name or password is wrong.');
  return { token: await deps.tokens.issue(user, tokenName), user };
}

export async function findViewer(deps: { users: Users; tokens: Tokens }, secret = ''): Promise<Viewer | undefined> {
  const token = await deps.tokens.find(secret);
  const user = token && (await deps.users.find(token.ownerId));
  return (
    user && { id: user.id, username: user.username, role: user.role, createdAt: user.createdAt, tokenId: token.id }
  );
}

export async function authenticate(deps: { users: Users; tokens: Tokens }, secret?: string): Promise<Viewer> {
  const viewer = await findViewer(deps, secret);
  if (viewer) return viewer;
  const detail = 'Send "Authorization: Bearer TOKEN" with a token from POST /api/auth/login.';
  throw new Fault('unauthenticated', 'unauthenticated', detail);
}

export async function revokeToken(deps: { tokens: Tokens; sockets: Sockets }, viewer: Viewer, tokenId: string) {
  await deps.tokens.revoke(viewer, tokenId);
  await deps.sockets.forgetOpenedWith(viewer, tokenId);
}

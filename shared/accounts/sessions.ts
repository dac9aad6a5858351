// Who a token speaks for, and the ways in which that ends.

import pMap from 'p-map';
import { conflict, missing } from '../faults.ts';
import type { Sockets } from '../notifications/sockets.ts';
import type { AppPasswords } from './app-passwords.ts';
import type { Audit } from './audit.ts';
import { ownerIdIn, type Token, type Tokens, type TokenWish } from './tokens.ts';
import type { Users } from './users.ts';
import type { Actor, Owner, Viewer } from './viewer.ts';
import { requireAdmin, type Scope } from './viewer.ts';

type Deps = { tokens: Tokens; sockets: Sockets };

const maxApiTokens = 50;

/** Reads the user afresh each time, so that disabling one counts at once. */
export async function findHolder(
  deps: { users: Users; tokens: Tokens },
  secret: string | undefined,
  address: string,
  fits: (token: Token) => boolean,
) {
  const namedId = ownerIdIn(secret ?? '');
  if (!secret || !namedId) return undefined;
  const [token, named] = await Promise.all([deps.tokens.find(secret), deps.users.find(namedId)]);
  if (!token || !fits(token)) return undefined;
  // A restored account has taken over tokens that name its old id.
  const user = token.ownerId === namedId ? named : await deps.users.find(token.ownerId);
  if (!user || user.closed) return undefined;
  await deps.tokens.noteUse(token, address);
  const { id, username, role } = user;
  const viewer: Viewer = { id, username, role, address, tokenId: token.id, scopes: token.scopes };
  return { viewer, user, token };
}

/** For our own API, which a music app's token does not open. */
export const findViewer = (deps: { users: Users; tokens: Tokens }, secret: string | undefined, address: string) =>
  findHolder(deps, secret, address, ({ app }) => !app);

export async function issueApiToken(
  deps: Deps & { audit: Audit },
  viewer: Viewer,
  wish: TokenWish & { scopes: Scope[] },
) {
  if (wish.scopes.includes('admin')) requireAdmin(viewer);
  if ((await deps.tokens.all(viewer)).filter(({ scopes }) => scopes).length >= maxApiTokens) {
    throw conflict('too_many_tokens', `A user can have ${maxApiTokens} API tokens. Revoke one first.`);
  }
  const issued = await deps.tokens.issue(viewer, wish);
  await deps.audit.record(viewer, 'token.created', viewer, `${wish.name}: ${wish.scopes.join(', ')}`);
  return issued;
}

export async function revokeToken(deps: Deps, owner: Owner, tokenId: string) {
  if (!(await deps.tokens.revoke(owner, tokenId))) throw missing('token', 'GET /api/tokens lists yours.');
  await deps.sockets.forgetOpenedWith(owner, new Set([tokenId]));
}

export async function revokeTokens(deps: Deps, owner: Owner, isDoomed: (token: Token) => boolean) {
  const ids = (await deps.tokens.all(owner)).filter(isDoomed).map(({ id }) => id);
  await pMap(ids, (id) => deps.tokens.revoke(owner, id), { concurrency: 16 });
  await deps.sockets.forgetOpenedWith(owner, new Set(ids));
}

/** Signs a user out everywhere but here. API tokens and app passwords go on, and so do apps that came by one. */
export const endOtherSessions = (deps: Deps, actor: Actor) =>
  revokeTokens(deps, actor, ({ id, scopes, app }) => !scopes && !app?.appPasswordId && id !== actor.tokenId);

/** Every token and app password, for an account that may have been in other hands. */
export async function revokeEverything(deps: Deps & { appPasswords: AppPasswords }, owner: Owner, sparedId?: string) {
  await revokeTokens(deps, owner, ({ id }) => id !== sparedId);
  for (const { id } of await deps.appPasswords.list(owner)) await deps.appPasswords.revoke(owner, id);
}

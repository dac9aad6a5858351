import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import type { AppPassword } from '../../../shared/accounts/app-passwords.ts';
import { revokeToken, signIn } from '../../../shared/accounts/sign-in.ts';
import { NewPassword, Role, type User, Username } from '../../../shared/accounts/users.ts';
import { mapPage } from '../../../shared/table/paging.ts';
import { oneLine } from '../../../shared/text.ts';
import { isoTime } from '../../../shared/time.ts';
import { ById, listOf, Paging } from '../fields.ts';
import { adminRoute, publicRoute, route } from '../route.ts';

export const Credentials = z.object({ username: z.string().trim().max(64), password: z.string().max(256) });
export const UserView = z.object({ id: Id, username: z.string(), role: Role, createdAt: z.iso.datetime() });
const TokenView = z.object({ id: Id, name: z.string(), current: z.boolean(), createdAt: z.iso.datetime() });
const AppPasswordView = TokenView.omit({ current: true });

const viewAppPassword = ({ id, name, createdAt }: AppPassword) => ({ id, name, createdAt: isoTime(createdAt) });

export const viewUser = ({ id, username, role, createdAt }: Pick<User, 'id' | 'username' | 'role' | 'createdAt'>) => ({
  id,
  username,
  role,
  createdAt: isoTime(createdAt),
});

export const accountRoutes = {
  'POST /api/auth/login': publicRoute(
    {
      summary: 'Trade a password for a token, which lasts until it is revoked',
      body: Credentials.extend({
        tokenName: z.string().max(100).default('Sign-in').describe('Shown in the list of tokens'),
      }),
      answer: z.object({ token: z.string(), user: UserView }),
    },
    async ({ deps, body }) => {
      const { token, user } = await signIn(deps, { ...body, tokenName: oneLine(body.tokenName) });
      return { token, user: viewUser(user) };
    },
  ),

  'POST /api/auth/logout': route({ summary: 'Revoke the token of this request', status: 204 }, ({ deps, viewer }) =>
    revokeToken(deps, viewer, viewer.tokenId),
  ),

  'GET /api/me': route({ summary: 'Read your own account', answer: UserView }, async ({ viewer }) => viewUser(viewer)),

  'GET /api/tokens': route(
    { summary: 'List your tokens', query: Paging, answer: listOf(TokenView) },
    async ({ deps, viewer, query }) =>
      mapPage(await deps.tokens.list(viewer, query), ({ id, name, createdAt }) => ({
        id,
        name,
        current: id === viewer.tokenId,
        createdAt: isoTime(createdAt),
      })),
  ),

  'DELETE /api/tokens/{id}': route(
    { summary: 'Revoke a token', params: ById, status: 204 },
    ({ deps, viewer, params }) => revokeToken(deps, viewer, params.id),
  ),

  'POST /api/app-passwords': route(
    {
      summary: 'Make a password for a music app. It is also an OpenSubsonic API key',
      body: z.strictObject({ name: z.string().trim().min(1).max(100) }),
      status: 201,
      answer: AppPasswordView.extend({ password: z.string().describe('Shown only here') }),
    },
    async ({ deps, viewer, body }) => {
      const added = await deps.appPasswords.add(viewer, oneLine(body.name));
      return { ...viewAppPassword(added), password: added.password };
    },
  ),

  'GET /api/app-passwords': route(
    { summary: 'List your app passwords', answer: listOf(AppPasswordView) },
    async ({ deps, viewer }) => ({
      items: (await deps.appPasswords.list(viewer)).map(viewAppPassword),
      next: null,
    }),
  ),

  'DELETE /api/app-passwords/{id}': route(
    { summary: 'Revoke an app password', params: ById, status: 204 },
    ({ deps, viewer, params }) => deps.appPasswords.revoke(viewer, params.id),
  ),

  'POST /api/admin/users': adminRoute(
    {
      summary: 'Make a user',
      body: z.strictObject({ username: Username, password: NewPassword, role: Role.default('user') }),
      status: 201,
      answer: UserView,
    },
    async ({ deps, body }) => viewUser(await deps.users.create(body)),
  ),
};

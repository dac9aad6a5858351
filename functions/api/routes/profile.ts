import { z } from 'zod';
import { maxAvatarBytes } from '../../../shared/accounts/avatars.ts';
import { changePassword, setDisplayName } from '../../../shared/accounts/profile.ts';
import { DisplayName, NewPassword } from '../../../shared/accounts/users.ts';
import { AvatarQuery, avatarReply, Password, UsageView, UserView, viewUsage, viewUser } from '../account-views.ts';
import { FileBytes } from '../fields.ts';
import { route } from '../route.ts';

export const profileRoutes = {
  'GET /api/me': route({ summary: 'Read your own account', needs: 'any', answer: UserView }, ({ user }) =>
    viewUser(user),
  ),

  'PATCH /api/me': route(
    {
      summary: 'Change the name that you are shown by',
      body: z.strictObject({ displayName: DisplayName }),
      answer: UserView,
    },
    async ({ deps, viewer, body }) => viewUser(await setDisplayName(deps, viewer, body.displayName)),
  ),

  'GET /api/me/usage': route({ summary: 'Read what you hold, and your quotas', answer: UsageView }, ({ deps, user }) =>
    viewUsage(deps, user),
  ),

  'POST /api/me/password': route(
    {
      summary: 'Change your password, which ends your other sign-ins',
      needs: 'account',
      body: z.strictObject({ currentPassword: Password, password: NewPassword }),
      status: 204,
    },
    ({ deps, viewer, body }) => changePassword(deps, viewer, body.currentPassword, body.password),
  ),

  'GET /api/me/avatar': route({ summary: 'Get your avatar', query: AvatarQuery }, ({ deps, user, query }) =>
    avatarReply(deps, user, query),
  ),

  'PUT /api/me/avatar': route(
    {
      summary: `Set your avatar: a JPEG, PNG or WebP of up to ${maxAvatarBytes / 1000} kB`,
      body: z.strictObject({ content: FileBytes }),
      answer: UserView,
    },
    async ({ deps, viewer, body }) => viewUser(await deps.avatars.set(viewer, body.content)),
  ),

  'DELETE /api/me/avatar': route({ summary: 'Remove your avatar', status: 204 }, ({ deps, viewer }) =>
    deps.avatars.remove(viewer),
  ),
};

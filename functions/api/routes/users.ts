import pMap from 'p-map';
import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { JobView } from '../../../events/job.ts';
import { unlinkIdentity } from '../../../shared/accounts/unlink.ts';
import { DisplayName, Email, NewPassword, Role, Username } from '../../../shared/accounts/users.ts';
import { createUser } from '../../../shared/admin/add-user.ts';
import { deleteUser } from '../../../shared/admin/delete-user.ts';
import { editUser } from '../../../shared/admin/edit-user.ts';
import { resetPassword, resetTwoFactor, signOutEverywhere } from '../../../shared/admin/resets.ts';
import { usersPerRequest } from '../../../shared/clients/bulk-users.ts';
import { Fault } from '../../../shared/faults.ts';
import { viewJob } from '../../../shared/jobs/view.ts';
import { Quotas } from '../../../shared/quotas/quotas.ts';
import { requestRecount } from '../../../shared/quotas/run-recount.ts';
import { defaultQuotas, quotasFor } from '../../../shared/quotas/terms.ts';
import { withFigures } from '../../../shared/quotas/usage.ts';
import {
  AccountView,
  AvatarQuery,
  avatarReply,
  Holdings,
  UsageView,
  viewAccount,
  viewUsage,
} from '../account-views.ts';
import { ById, listOf, Paging, patchOf } from '../fields.ts';
import { adminRoute } from '../route.ts';

const Notes = z.string().max(2000);
const Details = z.object({ displayName: DisplayName, email: Email, notes: Notes });

const UserEdit = patchOf(Details)
  .extend({
    username: Username.optional(),
    role: Role.optional(),
    disabled: z.boolean().optional(),
    quotas: patchOf(Quotas).strict().optional(),
  })
  .strict();

const BulkAction = z.enum(['enable', 'disable', 'delete', 'signOut', 'recount', 'edit']);

export const userRoutes = {
  'GET /api/admin/users': adminRoute(
    {
      summary: 'List users by name, with what they hold',
      query: Paging,
      answer: listOf(
        AccountView.extend({
          usage: Holdings.extend({ isCurrent: z.boolean().describe('Ask again if not: there was no time to count') }),
          limits: Quotas.optional().describe('The quotas that apply. An admin has none'),
        }),
      ),
    },
    async ({ deps, query }) => {
      const [{ items: users, next }, defaults] = await Promise.all([deps.users.list(query), defaultQuotas(deps)]);
      const items = (await withFigures(deps, users)).map(({ user, figures }) => ({
        ...viewAccount(user),
        usage: figures,
        limits: quotasFor(user, defaults),
      }));
      return { items, next };
    },
  ),

  'POST /api/admin/users': adminRoute(
    {
      summary: 'Make a user',
      body: Details.partial()
        .extend({
          username: Username,
          password: NewPassword,
          role: Role.default('user'),
          quotas: Quotas.partial().strict().optional(),
        })
        .strict(),
      status: 201,
      answer: AccountView,
    },
    async ({ deps, viewer, body }) => viewAccount(await createUser(deps, viewer, body)),
  ),

  'POST /api/admin/users/bulk': adminRoute(
    {
      summary: 'Do one thing to several users. One that fails stops no other',
      body: z.strictObject({
        ids: z.array(Id).min(1).max(usersPerRequest),
        action: BulkAction,
        edit: UserEdit.pick({ role: true, quotas: true }).default({}).describe('For `edit`'),
      }),
      answer: z.object({
        results: z.array(z.object({ id: Id, problem: z.object({ code: z.string(), detail: z.string() }).optional() })),
      }),
    },
    async ({ deps, viewer, body: { ids, action, edit } }) => {
      const acts: Record<typeof action, (id: string) => Promise<unknown>> = {
        enable: (id) => editUser(deps, viewer, id, { disabled: false }),
        disable: (id) => editUser(deps, viewer, id, { disabled: true }),
        edit: (id) => editUser(deps, viewer, id, edit),
        delete: (id) => deleteUser(deps, viewer, id),
        signOut: (id) => signOutEverywhere(deps, viewer, id),
        recount: (id) => requestRecount(deps, viewer, id),
      };
      const act = (id: string) =>
        acts[action](id).then(
          () => ({ id }),
          (error: unknown) =>
            error instanceof Fault
              ? { id, problem: { code: error.code, detail: error.message } }
              : Promise.reject(error),
        );
      // The caller last, so that it is they who are left as the last admin.
      const results = await pMap(new Set(ids).difference(new Set([viewer.id])), act, { concurrency: 4 });
      return { results: ids.includes(viewer.id) ? [...results, await act(viewer.id)] : results };
    },
  ),

  'GET /api/admin/users/{id}': adminRoute(
    { summary: 'Read a user', params: ById, answer: AccountView },
    async ({ deps, params }) => viewAccount(await deps.users.get(params.id)),
  ),

  'PATCH /api/admin/users/{id}': adminRoute(
    { summary: 'Change a user; `null` takes a value away', params: ById, body: UserEdit, answer: AccountView },
    async ({ deps, viewer, params, body }) => viewAccount(await editUser(deps, viewer, params.id, body)),
  ),

  'DELETE /api/admin/users/{id}': adminRoute(
    { summary: 'Delete a user. Their library follows within minutes', params: ById, status: 204 },
    ({ deps, viewer, params }) => deleteUser(deps, viewer, params.id),
  ),

  'GET /api/admin/users/{id}/usage': adminRoute(
    { summary: 'Read what a user holds, and their quotas', params: ById, answer: UsageView },
    async ({ deps, params }) => viewUsage(deps, await deps.users.get(params.id)),
  ),

  'GET /api/admin/users/{id}/avatar': adminRoute(
    { summary: "Get a user's avatar", params: ById, query: AvatarQuery },
    async ({ deps, params, query }) => avatarReply(deps, await deps.users.get(params.id), query),
  ),

  'POST /api/admin/users/{id}/password': adminRoute(
    {
      summary: 'Set a new password, revoke every token and app password, and unlink the provider',
      params: ById,
      body: z.strictObject({ password: NewPassword.optional().describe('Generated unless given') }),
      answer: z.object({ password: z.string() }),
    },
    async ({ deps, viewer, params, body }) => ({
      password: await resetPassword(deps, viewer, params.id, body.password),
    }),
  ),

  'DELETE /api/admin/users/{id}/two-factor': adminRoute(
    { summary: "Turn a user's two-factor off", params: ById, status: 204 },
    ({ deps, viewer, params }) => resetTwoFactor(deps, viewer, params.id),
  ),

  'DELETE /api/admin/users/{id}/identity': adminRoute(
    { summary: 'Unlink a user from the sign-in provider', params: ById, status: 204 },
    ({ deps, viewer, params }) => unlinkIdentity(deps, viewer, params),
  ),

  'DELETE /api/admin/users/{id}/tokens': adminRoute(
    { summary: 'Revoke every token and app password of a user', params: ById, status: 204 },
    ({ deps, viewer, params }) => signOutEverywhere(deps, viewer, params.id),
  ),

  'POST /api/admin/users/{id}/recount': adminRoute(
    { summary: "Count a user's storage again, from the bucket", params: ById, status: 202, answer: JobView },
    async ({ deps, viewer, params }) => viewJob(await requestRecount(deps, viewer, params.id)),
  ),
};

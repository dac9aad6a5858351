// An admin reaches a user's jobs, files, subscriptions and playlists through that user's own routes.

import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import type { Caller, Declaration, Handler, Route } from '../route.ts';
import { adminRoute } from '../route.ts';
import { fileRoutes } from './files.ts';
import { jobRoutes } from './jobs.ts';
import { playlistRoutes } from './playlists.ts';
import { subscriptionRoutes } from './subscriptions.ts';

const ByUser = z.object({ userId: Id });
const ByUserAndId = ByUser.extend({ id: Id });

type ForUser<D extends Declaration> = Omit<D, 'params'> & {
  summary: string;
  params: D['params'] extends z.ZodObject ? typeof ByUserAndId : typeof ByUser;
};

function onBehalf<D extends Declaration>(own: Route<D> & { handle: unknown }): Route<ForUser<D>>;
function onBehalf({ handle, ...own }: Route & { handle: Handler<Declaration, Caller> }): Route {
  const summary = `For a user: ${own.summary.replace(/^\w/, (letter) => letter.toLowerCase()).replace('your', 'their')}`;
  const params = own.params ? ByUserAndId : ByUser;
  return adminRoute<Declaration>({ ...own, summary, params, needs: 'admin' }, async (input) => {
    const { deps, viewer: admin, request } = input;
    const user = await deps.users.get(ByUser.parse(input.params).userId);
    const answer = await handle({
      ...input,
      user,
      viewer: { ...admin, id: user.id, username: user.username, role: user.role },
    });
    const isNoteworthy = request.method !== 'GET' || own.status === 302;
    const what = [request.method, request.path.split(user.id)[1], request.query.get('path')].filter(Boolean).join(' ');
    if (isNoteworthy) await deps.audit.record(admin, 'user.acted_for', user, what);
    return answer;
  });
}

export const onBehalfRoutes = {
  'GET /api/admin/users/{userId}/jobs': onBehalf(jobRoutes['GET /api/jobs']),
  'GET /api/admin/users/{userId}/jobs/{id}': onBehalf(jobRoutes['GET /api/jobs/{id}']),
  'POST /api/admin/users/{userId}/jobs/{id}/cancel': onBehalf(jobRoutes['POST /api/jobs/{id}/cancel']),
  'POST /api/admin/users/{userId}/jobs/{id}/retry': onBehalf(jobRoutes['POST /api/jobs/{id}/retry']),
  'DELETE /api/admin/users/{userId}/jobs/{id}': onBehalf(jobRoutes['DELETE /api/jobs/{id}']),

  'GET /api/admin/users/{userId}/files': onBehalf(fileRoutes['GET /api/files']),
  'GET /api/admin/users/{userId}/files/download': onBehalf(fileRoutes['GET /api/files/download']),
  'DELETE /api/admin/users/{userId}/files': onBehalf(fileRoutes['DELETE /api/files']),

  'GET /api/admin/users/{userId}/subscriptions': onBehalf(subscriptionRoutes['GET /api/subscriptions']),
  'PATCH /api/admin/users/{userId}/subscriptions/{id}': onBehalf(subscriptionRoutes['PATCH /api/subscriptions/{id}']),
  'POST /api/admin/users/{userId}/subscriptions/{id}/refresh': onBehalf(
    subscriptionRoutes['POST /api/subscriptions/{id}/refresh'],
  ),
  'DELETE /api/admin/users/{userId}/subscriptions/{id}': onBehalf(subscriptionRoutes['DELETE /api/subscriptions/{id}']),

  'GET /api/admin/users/{userId}/playlists': onBehalf(playlistRoutes['GET /api/playlists']),
  'GET /api/admin/users/{userId}/playlists/{id}/tracks': onBehalf(playlistRoutes['GET /api/playlists/{id}/tracks']),
  'DELETE /api/admin/users/{userId}/playlists/{id}': onBehalf(playlistRoutes['DELETE /api/playlists/{id}']),
};

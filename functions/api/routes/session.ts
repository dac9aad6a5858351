import { z } from 'zod';
import { findViewer, revokeToken, signIn } from '../../../shared/accounts/sign-in.ts';
import { Reply } from '../../http.ts';
import { json } from '../replies.ts';
import { publicRoute } from '../route.ts';
import { cookieFor, requireOwnPage, tokenOf } from '../session.ts';
import { Credentials, UserView, viewUser } from './accounts.ts';

export const sessionRoutes = {
  'GET /api/auth/session': publicRoute(
    { summary: 'Tell who is signed in, if anyone', answer: z.object({ user: UserView.optional() }) },
    async ({ deps, request }) => {
      const viewer = await findViewer(deps, tokenOf(request));
      return { user: viewer && viewUser(viewer) };
    },
  ),

  'POST /api/auth/session': publicRoute(
    { summary: 'Sign a browser in, with a cookie', body: Credentials, answer: z.object({ user: UserView }) },
    async ({ deps, body, request }) => {
      requireOwnPage(request);
      const { token, user } = await signIn(deps, { ...body, tokenName: 'Web app' });
      return json(200, { user: viewUser(user) }, cookieFor(request, token));
    },
  ),

  'DELETE /api/auth/session': publicRoute(
    { summary: 'Sign a browser out, and revoke its token', status: 204 },
    async ({ deps, request }) => {
      requireOwnPage(request);
      const viewer = await findViewer(deps, tokenOf(request));
      if (viewer) await revokeToken(deps, viewer, viewer.tokenId);
      return new Reply(204, cookieFor(request));
    },
  ),
};

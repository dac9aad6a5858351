import { z } from 'zod';
import manifest from '../../package.json' with { type: 'json' };
import { openApiFor } from './openapi.ts';
import { json, problem, Reply } from './replies.ts';
import { publicRoute, type Route } from './route.ts';
import { accountRoutes } from './routes/accounts.ts';
import { fileRoutes } from './routes/files.ts';
import { itemRoutes } from './routes/items.ts';
import { jobRoutes } from './routes/jobs.ts';
import { notificationRoutes } from './routes/notifications.ts';

const welcome = `Tapeloft is running.

  tapeloft login --url ADDRESS    sign in with the address of this page
  tapeloft add LINK               fetch a link into your library

The API is described at /api/openapi.json.
`;

const productRoutes = { ...accountRoutes, ...jobRoutes, ...itemRoutes, ...fileRoutes, ...notificationRoutes };

const openApiRoute: Route = publicRoute({ summary: 'This document', answer: z.looseObject({}) }, async () =>
  json(200, openApiFor(routes)),
);

export const routes = {
  'GET /': publicRoute(
    { summary: 'Say how to begin' },
    async () => new Reply(200, { 'content-type': 'text/plain; charset=utf-8' }, welcome),
  ),

  'GET /api/health': publicRoute(
    { summary: 'Tell whether jobs can run', answer: z.object({ status: z.literal('ok'), version: z.string() }) },
    async ({ deps }) =>
      (await deps.users.isEmpty())
        ? problem(503, 'starting', 'The first admin has not been made yet. Try again in a moment.')
        : { status: 'ok' as const, version: manifest.version },
  ),

  'GET /api/openapi.json': openApiRoute,
  ...productRoutes,
};

export type Routes = typeof routes;

// The readers of YAML, XML and CSV are loaded when they are first needed, so that they slow no other cold start.
import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { feedUrl } from '../../../shared/feeds/addresses.ts';
import { writeOpml } from '../../../shared/moving/opml.ts';
import { attachment } from '../../../shared/storage/links.ts';
import { Rules } from '../../../shared/subscriptions/rules.ts';
import { Reply } from '../../http.ts';
import { FileBytes, patchOf } from '../fields.ts';
import { catalogRoute, route } from '../route.ts';

const Upload = z.strictObject({
  content: FileBytes,
  dryRun: z.boolean().default(false).describe('Only say what would be done'),
});

export const movingRoutes = {
  'POST /api/subscriptions/apply': route(
    {
      summary: "Make your named subscriptions what Anypod's feeds file says",
      body: Upload.extend(Rules.pick({ timeZone: true, accountId: true }).shape),
      answer: z.object({
        feeds: z.array(
          z.object({
            name: z.string(),
            action: z.enum(['create', 'update', 'pause', 'keep']),
            changes: z.array(z.string()),
            id: Id.optional(),
            feedUrl: z.string().optional(),
          }),
        ),
        warnings: z.array(z.object({ line: z.int(), message: z.string() })),
      }),
    },
    async ({ deps, viewer, body, request }) => {
      const { applyFeedsFile } = await import('../../../shared/moving/apply.ts');
      const { steps, warnings } = await applyFeedsFile(deps, viewer, body);
      const feeds = steps.map(({ subscription, ...step }) => ({
        ...step,
        id: subscription?.id,
        feedUrl: subscription && feedUrl(request.baseUrl, subscription),
      }));
      return { feeds, warnings };
    },
  ),

  'POST /api/subscriptions/import': catalogRoute(
    {
      summary: "Subscribe to what an OPML file, or YouTube's Takeout CSV, lists",
      body: Upload.extend({
        rules: patchOf(Rules).strict().default({}).describe('For each new one. `keepLast` is 5 unless given'),
      }),
      answer: z.object({
        feeds: z.array(
          z.object({
            url: z.string(),
            title: z.string().optional(),
            action: z.enum(['create', 'keep', 'refuse']),
            id: Id.optional(),
          }),
        ),
      }),
    },
    async ({ deps, catalog, body }) => {
      const { importList } = await import('../../../shared/moving/import.ts');
      return { feeds: await importList(deps, catalog, body) };
    },
  ),

  'GET /api/subscriptions.opml': route(
    {
      summary: 'Export your subscriptions as OPML',
      query: z.object({
        urls: z
          .enum(['feeds', 'sources'])
          .default('feeds')
          .describe('Our feeds, for a podcast app, or what they are made from'),
      }),
    },
    async ({ deps, viewer, query, request }) => {
      const headers = {
        'content-type': 'text/x-opml; charset=utf-8',
        'content-disposition': attachment('subscriptions.opml'),
      };
      return new Reply(200, headers, writeOpml(await deps.subscriptions.list(viewer), query.urls, request.baseUrl));
    },
  ),
};

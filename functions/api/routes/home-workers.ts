import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { Progress } from '../../../events/job.ts';
import type { Owner } from '../../../shared/accounts/viewer.ts';
import {
  answerErrand,
  claimErrand,
  forgetWorker,
  offerErrandUpload,
  reportErrand,
} from '../../../shared/home/lease.ts';
import { isOnline, Pins } from '../../../shared/home/workers.ts';
import { oneLine } from '../../../shared/text.ts';
import { isoTime } from '../../../shared/time.ts';
import { Content } from '../../../shared/uploads/manifest.ts';
import type { Deps } from '../deps.ts';
import { ById, listOf } from '../fields.ts';
import { route } from '../route.ts';
import { PartLinks } from '../views.ts';

const Name = z.string().trim().min(1).max(60).transform(oneLine);
const Held = z.strictObject({ lease: Id });

const WorkersView = listOf(
  z.object({ id: Id, name: z.string(), version: z.string(), online: z.boolean(), seenAt: z.iso.datetime() }),
).extend({
  sites: z.array(z.string()).describe('Those that only a worker at home visits'),
  waiting: z.int().describe('How many jobs wait for one, or are with it'),
});

async function viewWorkers(deps: Deps, owner: Owner) {
  const [{ workers, sites }, waiting] = await Promise.all([
    deps.workers.list(owner),
    Array.fromAsync(deps.jobs.withErrands(owner)),
  ]);
  const items = workers.map((worker) => ({
    id: worker.id,
    name: worker.name,
    version: worker.version,
    online: isOnline(worker, Date.now()),
    seenAt: isoTime(worker.seenAt),
  }));
  return { items, next: null, sites, waiting: waiting.length };
}

export const homeWorkerRoutes = {
  'GET /api/workers': route({ summary: 'List your workers at home', answer: WorkersView }, ({ deps, viewer }) =>
    viewWorkers(deps, viewer),
  ),

  'PUT /api/pinned-sites': route(
    {
      summary: 'Name the sites that only a worker at home visits',
      body: Pins.pick({ sites: true }).strict(),
      answer: WorkersView,
    },
    ({ deps, viewer, body }) => deps.workers.pin(viewer, body.sites).then(() => viewWorkers(deps, viewer)),
  ),

  'DELETE /api/workers/{id}': route(
    { summary: 'Forget a worker, and revoke its token', needs: 'account', params: ById, status: 204 },
    ({ deps, viewer, params }) => forgetWorker(deps, viewer, params.id),
  ),

  'POST /api/errands': route(
    {
      summary: 'For a worker at home: take the job that has waited longest, if there is one',
      needs: 'worker',
      body: z.strictObject({ name: Name, version: Name }),
      answer: z.object({
        errand: z
          .object({ id: Id, lease: Id, title: z.string().optional(), errand: z.unknown(), maxBytes: z.number() })
          .optional(),
      }),
    },
    async ({ deps, viewer, body }) => ({ errand: await claimErrand(deps, viewer, body) }),
  ),

  'PATCH /api/errands/{id}': route(
    {
      summary: 'Keep its lease, which lasts 15 seconds, and tell how far it is',
      needs: 'worker',
      params: ById,
      body: Held.extend({ progress: Progress.optional(), lines: z.array(z.string().max(1000)).max(500).default([]) }),
      status: 204,
    },
    ({ deps, viewer, params, body }) => reportErrand(deps, viewer, { ...params, ...body }, body),
  ),

  'POST /api/errands/{id}/uploads': route(
    {
      summary: 'Get links to upload one of its files to',
      needs: 'worker',
      params: ById,
      body: Held.extend(Content.shape),
      answer: z.object({ parts: PartLinks }),
    },
    async ({ deps, viewer, params, body: { lease, ...content } }) => ({
      parts: await offerErrandUpload(deps, viewer, { ...params, lease }, content),
    }),
  ),

  'POST /api/errands/{id}/answer': route(
    {
      summary: 'Name the upload that is its answer, or none to hand it back',
      needs: 'worker',
      params: ById,
      body: Held.extend({ answer: Content.optional() }),
      status: 204,
    },
    ({ deps, viewer, params, body }) => answerErrand(deps, viewer, { ...params, ...body }, body.answer),
  ),
};

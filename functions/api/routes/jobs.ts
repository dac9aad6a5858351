import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { JobStatus, JobView } from '../../../events/job.ts';
import { FetchOptions } from '../../../shared/ingest/options.ts';
import { cancelJob, deleteJob, retryJob } from '../../../shared/jobs/control.ts';
import { submitLinks } from '../../../shared/jobs/submit.ts';
import { viewJob } from '../../../shared/jobs/view.ts';
import { WebUrl } from '../../../shared/sources/link.ts';
import { mapPage } from '../../../shared/table/paging.ts';
import { ById, Idempotency, listOf, Paging } from '../fields.ts';
import { route } from '../route.ts';

export const jobRoutes = {
  'POST /api/jobs': route(
    {
      summary: 'Fetch links into your library',
      needs: 'add',
      headers: Idempotency,
      body: z.strictObject({ urls: z.array(WebUrl).min(1).max(500), options: FetchOptions.prefault({}) }),
      status: 202,
      answer: JobView,
    },
    async ({ deps, viewer, body, headers }) =>
      viewJob(await submitLinks(deps, viewer, { ...body, idempotencyKey: headers['idempotency-key'] })),
  ),

  'GET /api/jobs': route(
    {
      summary: 'List your jobs, newest first, or the children of one in their order',
      query: Paging.extend({ parentId: Id.optional(), status: JobStatus.optional() }),
      answer: listOf(JobView),
    },
    async ({ deps, viewer, query }) => mapPage(await deps.jobs.list(viewer, query), viewJob),
  ),

  'GET /api/jobs/{id}': route(
    { summary: 'Read a job', params: ById, answer: JobView },
    async ({ deps, viewer, params }) => viewJob(await deps.jobs.get(viewer, params.id)),
  ),

  'POST /api/jobs/{id}/cancel': route(
    { summary: 'Stop a job and its children; one that has ended is left as it is', params: ById, answer: JobView },
    async ({ deps, viewer, params }) => viewJob(await cancelJob(deps, viewer, params.id)),
  ),

  'POST /api/jobs/{id}/retry': route(
    { summary: 'Run again what failed or was cancelled', params: ById, answer: JobView },
    async ({ deps, viewer, params }) => viewJob(await retryJob(deps, viewer, params.id)),
  ),

  'DELETE /api/jobs/{id}': route(
    { summary: 'Stop and forget a job and its children; their items stay', params: ById, status: 204 },
    ({ deps, viewer, params }) => deleteJob(deps, viewer, params.id),
  ),
};

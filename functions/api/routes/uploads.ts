import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { JobView } from '../../../events/job.ts';
import { submit } from '../../../shared/jobs/submit.ts';
import { viewJob } from '../../../shared/jobs/view.ts';
import { parsePath, tidyPath } from '../../../shared/library/paths.ts';
import { count } from '../../../shared/text.ts';
import { Content, maxFilesPerUpload, UploadedFile } from '../../../shared/uploads/manifest.ts';
import { offerUploads } from '../../../shared/uploads/offer.ts';
import { Idempotency } from '../fields.ts';
import { catalogRoute, route } from '../route.ts';
import { PartLinks } from '../views.ts';

export const uploadRoutes = {
  'POST /api/uploads': catalogRoute(
    {
      summary: 'Get links to PUT files to. Asking again for the same file gives only the parts that have not arrived',
      needs: 'add',
      body: z.strictObject({ files: z.array(Content).min(1).max(maxFilesPerUpload) }),
      answer: z.object({
        files: z.array(
          z.object({
            sha256: z.string(),
            itemId: Id.optional().describe('Set where these bytes are held already'),
            parts: PartLinks,
          }),
        ),
      }),
    },
    async ({ deps, catalog, body }) => ({ files: await offerUploads(deps, catalog, body.files) }),
  ),

  'POST /api/imports': route(
    {
      summary: 'Put uploaded files into the library: recordings, with .lrc files and a picture for each folder',
      needs: 'add',
      headers: Idempotency,
      body: z.strictObject({ files: z.array(UploadedFile).min(1).max(maxFilesPerUpload) }),
      status: 202,
      answer: JobView,
    },
    async ({ deps, viewer, body, headers }) => {
      const files = body.files.map((file, index) => ({
        ...file,
        path: tidyPath(parsePath(file.path, `files[${index}].path`)) || '_',
      }));
      const title = files.length === 1 ? files[0]?.path : `${count(files.length, 'file')} from ${files[0]?.path}`;
      return viewJob(
        await submit(deps, viewer, {
          work: { kind: 'import', files },
          title,
          idempotencyKey: headers['idempotency-key'],
        }),
      );
    },
  ),
};

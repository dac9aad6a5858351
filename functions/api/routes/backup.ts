// The two halves of `tapeloft export` and `tapeloft restore`. Files travel by presigned links.

import pMap from 'p-map';
import { z } from 'zod';
import { JobView } from '../../../events/job.ts';
import { Role } from '../../../shared/accounts/users.ts';
import { exportPage, exportSettings } from '../../../shared/backup/export.ts';
import { AccountRecord, ExportedFile, SettingsRecord, uploaderOf } from '../../../shared/backup/records.ts';
import { restoreAccount, restoreSettings } from '../../../shared/backup/restore-account.ts';
import { finishRestore, restoreRecords, restoringUser } from '../../../shared/backup/restore-records.ts';
import { submit } from '../../../shared/jobs/submit.ts';
import { viewJob } from '../../../shared/jobs/view.ts';
import { count } from '../../../shared/text.ts';
import { Content, maxFilesPerUpload } from '../../../shared/uploads/manifest.ts';
import { offerParts } from '../../../shared/uploads/offer.ts';
import { ById, listOf, Paging } from '../fields.ts';
import { adminRoute, route } from '../route.ts';
import { PartLinks } from '../views.ts';

const AnyRecord = z.object({ kind: z.string().max(50), data: z.record(z.string(), z.unknown()) });
const Cursor = Paging.pick({ cursor: true });

const ExportPage = listOf(AnyRecord.extend({ files: z.array(ExportedFile.extend({ url: z.string() })) })).extend({
  account: AccountRecord.optional().describe('On the first page'),
});

const Files = z.strictObject({ files: z.array(ExportedFile.extend(Content.shape)).min(1).max(maxFilesPerUpload) });

export const backupRoutes = {
  'GET /api/me/export': route(
    {
      summary: 'Read all that you have, page by page. Only an admin gets secrets',
      needs: 'account',
      query: Cursor,
      answer: ExportPage,
    },
    ({ deps, viewer, query }) => exportPage(deps, viewer, viewer.id, query.cursor),
  ),

  'GET /api/admin/users/{id}/export': adminRoute(
    {
      summary: 'Read all that a user has, page by page, with their secrets',
      params: ById,
      query: Cursor,
      answer: ExportPage,
    },
    ({ deps, viewer, params, query }) => exportPage(deps, viewer, params.id, query.cursor),
  ),

  'GET /api/admin/settings/export': adminRoute(
    { summary: 'Read what admins have set, with its secret', answer: SettingsRecord },
    ({ deps, viewer }) => exportSettings(deps, viewer),
  ),

  'POST /api/admin/settings/restore': adminRoute(
    {
      summary: 'Take over exported settings, unless some have been set here',
      body: SettingsRecord,
      answer: z.object({ isRestored: z.boolean() }),
    },
    async ({ deps, viewer, body }) => ({ isRestored: await restoreSettings(deps, viewer, body) }),
  ),

  'POST /api/admin/restores': adminRoute(
    {
      summary: 'Begin to restore a user: make their account, under its old id',
      body: AccountRecord,
      answer: z.object({
        username: z.string(),
        role: Role,
        outcome: z.enum(['created', 'replaced', 'kept']),
        password: z.string().optional().describe('Generated, where the export has none'),
      }),
    },
    ({ deps, viewer, body }) => restoreAccount(deps, viewer, body),
  ),

  'POST /api/admin/restores/{id}/records': adminRoute(
    {
      summary:
        'Add the records that the user lacks. One whose files are not there yet names them, and is to be sent again',
      params: ById,
      body: z.strictObject({
        records: z.array(AnyRecord).max(200),
        isLastTry: z.boolean().default(false).describe('Do without a cover, lyrics or artwork that is still not there'),
      }),
      answer: z.object({
        results: z.array(
          z.object({
            outcome: z.enum(['restored', 'kept', 'lacking', 'refused']),
            files: z.array(ExportedFile).optional(),
            problem: z.string().optional(),
          }),
        ),
      }),
    },
    async ({ deps, viewer, params, body }) => ({
      results: await restoreRecords(deps, viewer, params.id, body),
    }),
  ),

  'POST /api/admin/restores/{id}/uploads': adminRoute(
    {
      summary: "Get links to PUT an export's files to",
      params: ById,
      body: Files,
      answer: z.object({
        files: z.array(z.object({ parts: PartLinks })),
      }),
    },
    async ({ deps, viewer, params, body }) => {
      await restoringUser(deps, viewer, params.id);
      return {
        files: await pMap(
          body.files,
          async (file) => ({ parts: await offerParts(deps, uploaderOf(viewer, file), file) }),
          {
            concurrency: 2,
          },
        ),
      };
    },
  ),

  'POST /api/admin/restores/{id}/files': adminRoute(
    {
      summary: 'Check uploaded files, and store them for the user',
      params: ById,
      body: Files,
      status: 202,
      answer: JobView,
    },
    async ({ deps, viewer, params, body: { files } }) => {
      const { id: userId, username } = await restoringUser(deps, viewer, params.id);
      const title = `Restore ${count(files.length, 'file')} for ${username}`;
      return viewJob(await submit(deps, viewer, { work: { kind: 'restore', userId, files }, title }));
    },
  ),

  'POST /api/admin/restores/{id}/finish': adminRoute(
    { summary: "End a restore, and let the user's subscriptions go on", params: ById, status: 204 },
    ({ deps, viewer, params }) => finishRestore(deps, viewer, params.id),
  ),
};

import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { JobView } from '../../../events/job.ts';
import { submit } from '../../../shared/jobs/submit.ts';
import { viewJob } from '../../../shared/jobs/view.ts';
import { openItemDownload, readItem } from '../../../shared/library/files.ts';
import type { Item } from '../../../shared/library/item.ts';
import { deleteItem } from '../../../shared/library/remove.ts';
import { Chapter, Tags } from '../../../shared/media/tags.ts';
import { mapPage } from '../../../shared/table/paging.ts';
import { isoTime } from '../../../shared/time.ts';
import { Content } from '../../../shared/uploads/manifest.ts';
import { downloadReply } from '../../http.ts';
import { ById, listOf, Paging } from '../fields.ts';
import { route } from '../route.ts';

const ItemView = Tags.extend({
  id: Id,
  title: z.string(),
  artists: z.array(z.string()),
  genres: z.array(z.string()),
  chapters: z.array(Chapter),
  duration: z.number(),
  size: z.int(),
  mimeType: z.string(),
  codec: z.string(),
  bitrate: z.int().optional().describe('In kbit/s'),
  sampleRate: z.int().optional(),
  channels: z.int().optional(),
  hasVideo: z.boolean(),
  hasCover: z.boolean(),
  path: z.string(),
  sidecars: z.array(z.string()).describe('The paths of the cover, lyrics and subtitles that were saved beside it'),
  sourceUrl: z.string().optional().describe('Absent for an upload'),
  subscriptionId: Id.optional().describe('Set for the file of an episode'),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
});

function viewItem(item: Item): z.input<typeof ItemView> {
  const { id, tags, chapters, duration, size, mimeType, codec, bitrate, sampleRate, channels, hasVideo } = item;
  return {
    id,
    title: 'Untitled',
    artists: [],
    genres: [],
    ...tags,
    chapters,
    duration,
    size,
    mimeType,
    codec,
    bitrate,
    sampleRate,
    channels,
    hasVideo,
    hasCover: item.coverId !== undefined,
    path: item.path,
    sidecars: item.sidecars.map(({ path }) => path),
    sourceUrl: item.sourceUrl,
    subscriptionId: item.subscriptionId,
    createdAt: isoTime(item.createdAt),
    updatedAt: isoTime(item.updatedAt),
  };
}

const Line = z.string().trim().max(300);
const Lines = z.array(z.string().trim().min(1).max(100)).max(20);
const Figure = z.int().min(0).max(9999);

const TagEdit = z
  .strictObject({
    title: Line.min(1),
    artist: Line,
    artists: Lines,
    album: Line,
    albumArtist: Line,
    track: Figure,
    trackTotal: Figure,
    disc: Figure,
    discTotal: Figure,
    date: z.string().regex(/^(\d{4}(-\d\d){0,2})?$/, 'must be a year or a date such as 2024-05-17'),
    genres: Lines,
    compilation: z.boolean(),
    comment: z.string().max(2000),
    lyrics: z.string().max(30_000),
    bpm: Figure,
    isrc: z.string().max(20),
    cover: Content.extend({ size: z.int().min(1).max(20e6) })
      .nullable()
      .describe('A picture that was uploaded, or `null` for none'),
  })
  .partial();

export const itemRoutes = {
  'GET /api/items': route(
    { summary: 'List your items, newest first', query: Paging, answer: listOf(ItemView) },
    async ({ deps, viewer, query }) => mapPage(await deps.items.list(viewer, query), viewItem),
  ),

  'GET /api/items/{id}': route(
    { summary: 'Read an item', params: ById, answer: ItemView },
    async ({ deps, viewer, params }) => viewItem(await readItem(deps, viewer, params.id)),
  ),

  'GET /api/items/{id}/download': route(
    { summary: "Go to a presigned link to an item's file", params: ById, status: 302 },
    async ({ deps, viewer, params, request }) =>
      downloadReply(await openItemDownload(deps, viewer, params.id), request),
  ),

  'PATCH /api/items/{id}': route(
    {
      summary: 'Edit tags and cover, in the file too. An empty text or list, or 0, removes a tag',
      params: ById,
      body: TagEdit,
      status: 202,
      answer: JobView,
    },
    async ({ deps, viewer, params, body: { cover, ...tags } }) => {
      const { id: itemId, path } = await deps.items.get(viewer, params.id);
      return viewJob(await submit(deps, viewer, { work: { kind: 'retag', itemId, tags, cover }, title: path }));
    },
  ),

  'DELETE /api/items/{id}': route(
    { summary: 'Delete an item and its files', params: ById, status: 204 },
    ({ deps, viewer, params }) => deleteItem(deps, viewer, params.id),
  ),
};

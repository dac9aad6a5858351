import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { openItemDownload } from '../../../shared/library/files.ts';
import type { Item } from '../../../shared/library/item.ts';
import { deleteItem } from '../../../shared/library/remove.ts';
import { Chapter, Tags } from '../../../shared/media/tags.ts';
import { mapPage } from '../../../shared/table/paging.ts';
import { isoTime } from '../../../shared/time.ts';
import { ById, listOf, Paging } from '../fields.ts';
import { downloadReply } from '../replies.ts';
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
  sourceUrl: z.string(),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
});

function viewItem(item: Item): z.input<typeof ItemView> {
  const { id, tags, chapters, duration, size, mimeType, codec, bitrate, sampleRate, channels, hasVideo, hasCover } =
    item;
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
    hasCover,
    path: item.path,
    sidecars: item.sidecars.map(({ path }) => path),
    sourceUrl: item.sourceUrl,
    createdAt: isoTime(item.createdAt),
    updatedAt: isoTime(item.updatedAt),
  };
}

export const itemRoutes = {
  'GET /api/items': route(
    { summary: 'List your items, newest first', query: Paging, answer: listOf(ItemView) },
    async ({ deps, viewer, query }) => mapPage(await deps.items.list(viewer, query), viewItem),
  ),

  'GET /api/items/{id}': route(
    { summary: 'Read an item', params: ById, answer: ItemView },
    async ({ deps, viewer, params }) => viewItem(await deps.items.get(viewer, params.id)),
  ),

  'GET /api/items/{id}/download': route(
    { summary: "Go to a presigned link to an item's file", params: ById, status: 302 },
    async ({ deps, viewer, params, request }) =>
      downloadReply(await openItemDownload(deps, viewer, params.id), request.isHead),
  ),

  'DELETE /api/items/{id}': route(
    { summary: 'Delete an item and its files', params: ById, status: 204 },
    ({ deps, viewer, params }) => deleteItem(deps, viewer, params.id),
  ),
};

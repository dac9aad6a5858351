import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import { JobView } from '../../../events/job.ts';
import type { Owner } from '../../../shared/accounts/viewer.ts';
import { findThing } from '../../../shared/catalog/anything.ts';
import type { Catalog, Window } from '../../../shared/catalog/catalog.ts';
import { findPlaylist, listPlaylists, playlistTracks } from '../../../shared/catalog/playlists.ts';
import { invalid } from '../../../shared/faults.ts';
import { viewJob } from '../../../shared/jobs/view.ts';
import { requestPlaylistArchive } from '../../../shared/library/archives.ts';
import { maxPackedIds } from '../../../shared/library/packed-ids.ts';
import { parsePath, tidyName } from '../../../shared/library/paths.ts';
import { createPlaylist, deletePlaylist, editPlaylist, requirePlaylist } from '../../../shared/playlists/edit.ts';
import { importPlaylist } from '../../../shared/playlists/import.ts';
import { formatM3u } from '../../../shared/playlists/m3u.ts';
import { PlaylistComment, PlaylistName } from '../../../shared/playlists/playlist.ts';
import { SmartRules } from '../../../shared/playlists/rules.ts';
import { meetSongs } from '../../../shared/providers/adopt.ts';
import { asPlaylist } from '../../../shared/providers/as-library.ts';
import { openCollection } from '../../../shared/providers/browse.ts';
import { attachment } from '../../../shared/storage/links.ts';
import { Reply } from '../../http.ts';
import type { Deps } from '../deps.ts';
import { ById, FileBytes, Idempotency, listOf, Paging, PathText, pageOf } from '../fields.ts';
import { catalogRoute } from '../route.ts';
import { PlaylistView, TrackView, viewPlaylist, viewTrack } from '../views.ts';

const TrackIds = z.array(Id).max(maxPackedIds);
const Place = z.int().min(0);
const Fields = z.strictObject({
  name: PlaylistName,
  comment: PlaylistComment.optional(),
  rules: SmartRules.optional(),
  trackIds: TrackIds.optional(),
});

const readBack = async (deps: Deps, owner: Owner, id: string) =>
  viewPlaylist(requirePlaylist(await deps.catalogs.open(owner), id));

const outsidePlaylist = async (deps: Deps, catalog: Catalog, id: string) =>
  findPlaylist(catalog, id) ? undefined : openCollection(deps, catalog, 'playlist', id);

export const playlistRoutes = {
  'GET /api/playlists': catalogRoute(
    { summary: 'List your playlists by name', query: Paging, answer: listOf(PlaylistView) },
    ({ catalog, query }) => pageOf(query, (window) => listPlaylists(catalog, window), viewPlaylist),
  ),

  'POST /api/playlists': catalogRoute(
    {
      summary: 'Make a playlist of tracks, or a smart one of rules',
      body: Fields.extend({
        id: Id.optional().describe('A random one of your own. A repeat returns the first playlist'),
      }),
      status: 201,
      answer: PlaylistView,
    },
    async ({ deps, catalog, viewer, body: { id, ...wish } }) => {
      const taken = id && findThing(catalog, id);
      if (taken && taken.is !== 'playlist') throw invalid('id', `is that of another ${taken.is}`);
      return readBack(
        deps,
        viewer,
        taken ? id : await createPlaylist(deps, await meetSongs(deps, catalog, wish.trackIds ?? []), wish, id),
      );
    },
  ),

  'POST /api/playlists/import': catalogRoute(
    {
      summary: 'Make a playlist of an M3U file',
      body: z.strictObject({
        path: PathText.min(1).describe(
          'Where the file would lie in the library. The same path replaces the same playlist',
        ),
        content: FileBytes,
      }),
      status: 201,
      answer: PlaylistView.extend({
        unmatched: z.array(z.string()).describe('The entries that name no track of yours'),
      }),
    },
    async ({ deps, catalog, viewer, body }) => {
      const { id, unmatched } = await importPlaylist(deps, catalog, {
        path: parsePath(body.path),
        bytes: body.content,
      });
      return { ...(await readBack(deps, viewer, id)), unmatched };
    },
  ),

  'GET /api/playlists/{id}': catalogRoute(
    { summary: 'Read a playlist', params: ById, answer: PlaylistView },
    async ({ deps, catalog, params }) => {
      const outside = await outsidePlaylist(deps, catalog, params.id);
      return viewPlaylist(
        outside ? asPlaylist(catalog, outside.found, outside.tracks) : requirePlaylist(catalog, params.id),
      );
    },
  ),

  'GET /api/playlists/{id}/tracks': catalogRoute(
    { summary: "List a playlist's tracks in order", params: ById, query: Paging, answer: listOf(TrackView) },
    async ({ deps, catalog, params, query }) => {
      const outside = await outsidePlaylist(deps, catalog, params.id);
      const read = ({ limit, offset = 0 }: Window) =>
        outside?.tracks.slice(offset, offset + limit) ??
        playlistTracks(catalog, requirePlaylist(catalog, params.id), { limit, offset });
      return pageOf(query, read, viewTrack);
    },
  ),

  'PATCH /api/playlists/{id}': catalogRoute(
    {
      summary: 'Edit a playlist: trackIds, removeAt, move and add are applied in that order',
      params: ById,
      headers: z.object({
        'idempotency-key': Idempotency.shape['idempotency-key'].describe('A repeat changes nothing'),
      }),
      body: Fields.partial().extend({
        removeAt: z.array(Place).max(maxPackedIds).optional(),
        move: z.strictObject({ from: Place, to: Place }).optional(),
        add: TrackIds.optional(),
        addAt: Place.optional().describe('The end unless given'),
        revision: z.int().optional().describe('Refuse the edit unless the playlist is still at this revision'),
      }),
      answer: PlaylistView,
    },
    async ({ deps, catalog, viewer, params, headers, body }) => {
      const met = await meetSongs(deps, catalog, [...(body.trackIds ?? []), ...(body.add ?? [])]);
      await editPlaylist(deps, met, params.id, { ...body, key: headers['idempotency-key'] });
      return readBack(deps, viewer, params.id);
    },
  ),

  'DELETE /api/playlists/{id}': catalogRoute(
    { summary: 'Delete a playlist; its tracks stay', params: ById, status: 204 },
    ({ deps, catalog, params }) => deletePlaylist(deps, catalog, params.id),
  ),

  'GET /api/playlists/{id}/m3u': catalogRoute(
    { summary: 'Get a playlist as an M3U file of library paths', params: ById },
    ({ catalog, params }) => {
      const playlist = requirePlaylist(catalog, params.id);
      const tracks = playlistTracks(catalog, playlist).map((track) => ({ ...track, location: track.path }));
      const headers = {
        'content-type': 'audio/x-mpegurl; charset=utf-8',
        'content-disposition': attachment(`${tidyName(playlist.name)}.m3u8`),
      };
      return new Reply(200, headers, formatM3u(playlist.name, tracks));
    },
  ),

  'POST /api/playlists/{id}/archive': catalogRoute(
    {
      summary: "Pack a playlist's tracks and an M3U file into a ZIP",
      needs: 'read',
      params: ById,
      status: 202,
      answer: JobView,
    },
    async ({ deps, catalog, viewer, params }) =>
      viewJob(await requestPlaylistArchive(deps, viewer, requirePlaylist(catalog, params.id))),
  ),
};

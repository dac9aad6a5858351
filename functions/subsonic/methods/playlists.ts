import { z } from 'zod';
import type { Catalog } from '../../../shared/catalog/catalog.ts';
import { listPlaylists, type PlaylistSummary, playlistTracks } from '../../../shared/catalog/playlists.ts';
import { invalid } from '../../../shared/faults.ts';
import { createPlaylist, deletePlaylist, editPlaylist, requirePlaylist } from '../../../shared/playlists/edit.ts';
import { PlaylistComment, PlaylistName } from '../../../shared/playlists/playlist.ts';
import { isoTime } from '../../../shared/time.ts';
import { AnyId, command, method, Whole } from '../method.ts';
import { songOf } from '../views.ts';

const playlistOf = (playlist: PlaylistSummary, owner: string) => ({
  id: playlist.id,
  name: playlist.name,
  comment: playlist.comment,
  owner,
  public: false,
  songCount: playlist.trackCount,
  duration: Math.round(playlist.duration),
  created: isoTime(playlist.createdAt),
  // Apps read a playlist again only when this moves, and a smart one may change at any time.
  changed: isoTime(playlist.rules ? Date.now() : playlist.updatedAt),
  coverArt: playlist.coverId ?? playlist.id,
  readonly: playlist.rules !== undefined,
});

function withSongs(catalog: Catalog, id: string, owner: string) {
  const playlist = requirePlaylist(catalog, id);
  return { playlist: { ...playlistOf(playlist, owner), entry: playlistTracks(catalog, playlist).map(songOf) } };
}

export const playlistMethods = {
  getPlaylists: method({}, (_, { catalog, user }) => ({
    playlists: { playlist: listPlaylists(catalog).map((playlist) => playlistOf(playlist, user.username)) },
  })),

  getPlaylist: method({ id: AnyId }, ({ id }, { catalog, user }) => withSongs(catalog, id, user.username)),

  createPlaylist: method(
    { playlistId: AnyId.optional(), name: PlaylistName.optional(), songId: z.array(AnyId) },
    async ({ playlistId, name, songId: trackIds }, { deps, catalog, user }) => {
      if (playlistId) await editPlaylist(deps, catalog, playlistId, { name, trackIds });
      const id = playlistId ?? (name && (await createPlaylist(deps, catalog, { name, trackIds })));
      if (!id) throw invalid('name', 'send this or playlistId');
      return withSongs(await deps.catalogs.open(user), id, user.username);
    },
  ),

  updatePlaylist: command(
    {
      playlistId: AnyId,
      name: PlaylistName.optional(),
      comment: PlaylistComment.optional(),
      songIdToAdd: z.array(AnyId),
      songIndexToRemove: z.array(Whole),
    },
    ({ playlistId, songIdToAdd: add, songIndexToRemove: removeAt, ...edit }, { deps, catalog }) =>
      editPlaylist(deps, catalog, playlistId, { ...edit, add, removeAt }),
  ),

  deletePlaylist: command({ id: AnyId }, ({ id }, { deps, catalog }) => deletePlaylist(deps, catalog, id)),
};

// An edit names tracks rather than places, so that it still makes sense after another device has changed the playlist.
import { ApiError, all, type Body, call } from '../api/client.ts';

/** The entry with this track that is nearest to where it was. */
export interface Entry {
  trackId: string;
  index: number;
}

export type Edit =
  | { does: 'create'; name: string; trackIds: string[] }
  | { does: 'rename'; name: string }
  | { does: 'add'; trackIds: string[] }
  | { does: 'remove'; entry: Entry }
  | { does: 'move'; entry: Entry; to: number }
  | { does: 'delete' };

export interface PlaylistChange {
  is: 'playlist';
  id: string;
  /** Tells the server that a repeat is one. */
  key: string;
  edit: Edit;
}

export const tracksOf = (id: string) =>
  all((query) => call('GET /api/playlists/{id}/tracks', { params: { id }, query }));

function placeOf({ trackId, index }: Entry, tracks: { id: string }[]): number | undefined {
  const places = tracks.flatMap(({ id }, place) => (id === trackId ? [place] : []));
  return places.sort((a, b) => Math.abs(a - index) - Math.abs(b - index))[0];
}

export async function sendPlaylistChange(change: PlaylistChange, triesLeft = 3): Promise<unknown> {
  const { id, key, edit } = change;
  const params = { id };
  const patch = (body: Body<'PATCH /api/playlists/{id}'>) =>
    call('PATCH /api/playlists/{id}', { params, headers: { 'idempotency-key': key }, body });
  const unless = (code: string, otherwise: () => unknown) => (error: unknown) =>
    error instanceof ApiError && error.code === code ? otherwise() : Promise.reject(error);

  if (edit.does === 'create')
    return call('POST /api/playlists', { body: { id, name: edit.name, trackIds: edit.trackIds } });
  if (edit.does === 'delete')
    return call('DELETE /api/playlists/{id}', { params }).catch(unless('not_found', () => {}));
  if (edit.does === 'rename') return patch({ name: edit.name });
  if (edit.does === 'add') return patch({ add: edit.trackIds });

  const { revision } = await call('GET /api/playlists/{id}', { params });
  const tracks = await tracksOf(id);
  const from = placeOf(edit.entry, tracks);
  if (from === undefined) return undefined;
  const body =
    edit.does === 'remove' ? { removeAt: [from] } : { move: { from, to: Math.min(edit.to, tracks.length - 1) } };
  const sending = patch({ ...body, revision });
  return triesLeft > 0
    ? sending.catch(unless('playlist_changed', () => sendPlaylistChange(change, triesLeft - 1)))
    : sending;
}

// Playlists as this device sees them: the server's, with the edits that it has not heard of yet.
import { all, call, isOffline, newId } from '../api/client.ts';
import { connection } from '../api/connection.svelte.ts';
import { noteChange } from '../api/resource.svelte.ts';
import type { Playlist, Track } from '../api/types.ts';
import { database } from '../offline/database.ts';
import { device } from '../offline/device.svelte.ts';
import { post, unlessRefused, waitingChanges } from '../offline/outbox.svelte.ts';
import { durationOf } from '../totals.ts';
import { type Edit, tracksOf } from './changes.ts';

export interface Opened {
  playlist: Playlist;
  tracks: Track[];
}

const unsent = async () => (await waitingChanges()).filter((change) => change.is === 'playlist');

export const keptOf = ({ playlist, tracks }: Opened) => ({
  id: playlist.id,
  kind: 'playlist' as const,
  title: playlist.name,
  subtitle: 'Playlist',
  tracks,
});

async function remember(opened: Opened) {
  await (await database).put('playlists', opened, opened.playlist.id);
  // One that has outgrown the limit keeps the tracks that it had.
  if (device.kept.has(opened.playlist.id)) await device.keep(keptOf(opened)).catch(() => {});
  return opened;
}

export async function openPlaylist(id: string): Promise<Opened> {
  const own = async () => (await database).get('playlists', id);
  const isAhead = async () => (await unsent()).some((change) => change.id === id) && own();
  const before = await isAhead();
  if (before) return before;
  try {
    const [playlist, tracks] = await Promise.all([call('GET /api/playlists/{id}', { params: { id } }), tracksOf(id)]);
    if (playlist.provider) return { playlist, tracks };
    if (!connection.isOnline) return (await own()) ?? { playlist, tracks };
    return (await isAhead()) || (await remember({ playlist, tracks }));
  } catch (error) {
    return (isOffline(error) && (await own())) || Promise.reject(error);
  }
}

export async function listPlaylists(): Promise<Playlist[]> {
  const listed = await all((query) => call('GET /api/playlists', { query })).catch((error: unknown) =>
    isOffline(error) ? [] : Promise.reject(error),
  );
  const changes = await unsent();
  const byId = new Map(listed.map((playlist) => [playlist.id, playlist]));
  for (const { playlist } of changes.length > 0 || !connection.isOnline
    ? await (await database).getAll('playlists')
    : []) {
    if (listed.length === 0 && !connection.isOnline ? true : changes.some(({ id }) => id === playlist.id))
      byId.set(playlist.id, playlist);
  }
  for (const { id, edit } of changes) if (edit.does === 'delete') byId.delete(id);
  return [...byId.values()].sort((a, b) => a.name.localeCompare(b.name));
}

let editing: Promise<unknown> = Promise.resolve();

/** Shows an edit at once, and sends it when it can. Edits take turns, so that each builds on the one before. Returns its key. */
function edit(id: string, edit: Edit, show: (before: Opened | undefined) => Opened | undefined) {
  const turn = editing.then(async () => {
    const open = await database;
    const after = show(await open.get('playlists', id));
    if (after) {
      const { playlist, tracks } = after;
      const duration = durationOf(tracks);
      await remember({
        tracks,
        playlist: { ...playlist, duration, trackCount: tracks.length, coverId: playlist.coverId ?? tracks[0]?.coverId },
      });
    } else await open.delete('playlists', id);
    const key = newId();
    await post({ is: 'playlist', id, key, edit });
    noteChange();
    return key;
  });
  editing = turn.catch(() => {});
  return turn;
}

const idsOf = (tracks: Track[]) => tracks.map(({ id }) => id);
const withTracks = (change: (tracks: Track[]) => Track[]) => (before?: Opened) =>
  before && { ...before, tracks: change(before.tracks) };

export async function createPlaylist(name: string, tracks: Track[]): Promise<string> {
  const [id, now] = [newId(), new Date().toISOString()];
  const playlist = { id, name, trackCount: 0, duration: 0, revision: 1, createdAt: now, updatedAt: now };
  const key = await edit(id, { does: 'create', name, trackIds: idsOf(tracks) }, () => ({ playlist, tracks }));
  if (!connection.isOnline) return id;
  // A quota may stand against it, and that is best heard while the dialog is still open.
  await unlessRefused(key).catch(async (refusal: unknown) => {
    await (await database).delete('playlists', id);
    throw refusal;
  });
  return id;
}

export const renamePlaylist = (id: string, name: string) =>
  edit(id, { does: 'rename', name }, (before) => before && { ...before, playlist: { ...before.playlist, name } });

export const addToPlaylist = (id: string, added: Track[]) =>
  edit(
    id,
    { does: 'add', trackIds: idsOf(added) },
    withTracks((tracks) => [...tracks, ...added]),
  );

export const removeFromPlaylist = (id: string, track: Track, index: number) =>
  edit(
    id,
    { does: 'remove', entry: { trackId: track.id, index } },
    withTracks((tracks) => tracks.toSpliced(index, 1)),
  );

export const moved = <Item>(list: Item[], from: number, to: number) =>
  list.toSpliced(from, 1).toSpliced(to, 0, ...list.slice(from, from + 1));

export const moveInPlaylist = (id: string, track: Track, index: number, to: number) =>
  edit(
    id,
    { does: 'move', entry: { trackId: track.id, index }, to },
    withTracks((tracks) => moved(tracks, index, to)),
  );

export async function deletePlaylist(id: string) {
  await device.drop(id);
  await edit(id, { does: 'delete' }, () => undefined);
}

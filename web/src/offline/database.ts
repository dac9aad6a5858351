import { type DBSchema, openDB } from 'idb';
import type { Playlist, Track } from '../api/types.ts';
import { answersCache, artCache, sharedCache } from './names.ts';
import type { Change } from './outbox.svelte.ts';
import { freezeStored } from './stored.svelte.ts';

/** An album, a playlist or an episode that is to stay on the device. */
export interface Kept {
  id: string;
  kind: 'album' | 'playlist' | 'episode';
  title: string;
  subtitle: string;
  tracks: Track[];
}

export interface HeldFile {
  id: string;
  /** The size that the server gave for the track. Once that differs, the track has been edited. */
  version: number;
  bytes: number;
  usedAt: number;
}

interface Schema extends DBSchema {
  kept: { key: string; value: Kept };
  /** Apart from their blobs, so that listing them reads none. */
  files: { key: string; value: HeldFile };
  blobs: { key: string; value: Blob };
  covers: { key: string; value: Blob };
  /** As this device last saw each, with its own edits. */
  playlists: { key: string; value: { playlist: Playlist; tracks: Track[] } };
  outbox: { key: number; value: Change };
}

const stores = ['kept', 'files', 'blobs', 'covers', 'playlists', 'outbox'] as const;

export const database = openDB<Schema>('tapeloft', 1, {
  upgrade(fresh) {
    for (const name of stores) fresh.createObjectStore(name, { autoIncrement: name === 'outbox' });
  },
});

/** After this, a download or a play that is still under way cannot write. */
export async function closeDevice() {
  freezeStored();
  (await database).close();
}

/** Takes everything of the user's off the device. The app itself stays. */
export async function clearDevice() {
  freezeStored();
  localStorage.clear();
  const open = await database;
  await Promise.all(stores.map((name) => open.clear(name)));
  await closeDevice();
  await Promise.all([answersCache, artCache, sharedCache].map((name) => globalThis.caches?.delete(name)));
}

// The recordings that lie on this device: those that are kept, and in what room they leave, those that are up next.
import { SvelteMap } from 'svelte/reactivity';
import { urlOf } from '../api/client.ts';
import { connection } from '../api/connection.svelte.ts';
import type { Track } from '../api/types.ts';
import { formatBytes } from '../format.ts';
import { needsConverting, streamUrlOf } from '../player/stream.ts';
import { preferences } from '../settings/preferences.svelte.ts';
import { database, type HeldFile, type Kept } from './database.ts';

/** Fetching more than this on a guess would be rude. */
const maxPreloadBytes = 80e6;
const maxSpareBytes = 400e6;

const sum = (figures: number[]) => figures.reduce((total, figure) => total + figure, 0);

class Device {
  readonly kept = new SvelteMap<string, Kept>();
  readonly files = new SvelteMap<string, HeldFile>();
  /** Object URLs of the covers of what is kept. */
  readonly covers = new SvelteMap<string, string>();
  /** Why the last download has failed. */
  trouble = $state<string>();
  readonly #wanted = $derived(
    new Map([...this.kept.values()].flatMap(({ tracks }) => tracks.map((track) => [track.id, track]))),
  );
  readonly keptBytes = $derived(sum([...this.#wanted.values()].map(({ size }) => size)));
  readonly usedBytes = $derived(sum([...this.files.values()].map(({ bytes }) => bytes)));
  #upNext: Track[] = [];
  #isFetching = false;

  readonly ready = database.then(async (open) => {
    for (const kept of await open.getAll('kept')) this.kept.set(kept.id, kept);
    for (const file of await open.getAll('files')) this.files.set(file.id, file);
    for (const id of await open.getAllKeys('covers')) this.#showCover(id, await open.get('covers', id));
  });

  has = (track: Track) => this.files.has(track.id);

  /** From 0 to 1. */
  shareOf = ({ tracks }: Kept) => (tracks.length === 0 ? 1 : tracks.filter(this.has).length / tracks.length);

  /** Also for a new list of tracks of something that is kept. Throws if the limit has no room for it. */
  async keep(kept: Kept) {
    const others = [...this.kept.values()].filter(({ id }) => id !== kept.id);
    const sizes = new Map([...others, kept].flatMap(({ tracks }) => tracks.map(({ id, size }) => [id, size])));
    const over = sum([...sizes.values()]) - preferences().deviceBytes;
    if (over > 0)
      throw new Error(
        `That is ${formatBytes(over)} more than this device may hold. Raise the limit, or remove something.`,
      );
    await (await database).put('kept', kept, kept.id);
    this.kept.set(kept.id, kept);
    void navigator.storage?.persist();
    void this.fetchMissing();
  }

  async drop(id: string) {
    const { tracks = [] } = this.kept.get(id) ?? {};
    const open = await database;
    await open.delete('kept', id);
    this.kept.delete(id);
    for (const track of tracks) if (!this.#wanted.has(track.id)) await this.#forget(track.id);
    const covers = new Set([...this.#wanted.values()].map(({ coverId }) => coverId));
    for (const [coverId, url] of this.covers) {
      if (covers.has(coverId)) continue;
      URL.revokeObjectURL(url);
      this.covers.delete(coverId);
      await open.delete('covers', coverId);
    }
  }

  preload(tracks: Track[]) {
    this.#upNext = tracks.filter(({ size }) => size <= maxPreloadBytes);
    void this.fetchMissing();
  }

  /** The file, if it is here and as good as can be had. */
  async blobOf(track: Track): Promise<Blob | undefined> {
    await this.ready;
    const file = this.files.get(track.id);
    return file && (file.version === track.size || !connection.isOnline)
      ? (await database).get('blobs', track.id)
      : undefined;
  }

  /** One at a time, so that what is playing keeps most of the line. A track that fails is left until the next call. */
  async fetchMissing() {
    if (this.#isFetching) return;
    this.#isFetching = true;
    await this.ready;
    this.trouble = undefined;
    const tried = new Set<string>();
    const isMissing = ({ id, size }: Track) => this.files.get(id)?.version !== size && !tried.has(id);
    const next = () => connection.isOnline && [...this.#upNext, ...this.#wanted.values()].find(isMissing);
    for (let track = next(); track; track = next()) {
      tried.add(track.id);
      await this.#fetch(track).catch((error: unknown) => {
        const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
        if (this.#wanted.has(track.id))
          this.trouble = isFull ? 'The browser has no more room.' : `"${track.title}" could not be fetched.`;
      });
    }
    for (const { coverId } of this.#wanted.values())
      if (coverId && connection.isOnline) await this.#fetchCover(coverId).catch(() => {});
    this.#isFetching = false;
    if (next()) void this.fetchMissing();
  }

  async #fetch(track: Track) {
    if (!(await this.#makeRoom(track))) return;
    const response = await fetch(streamUrlOf(track), { priority: 'low' });
    if (!response.ok) throw new Error(`The server answered ${response.status}`);
    if (needsConverting(track) && response.headers.get('content-type') !== 'audio/mpeg') {
      await response.body?.cancel();
      throw new Error('The original has come in the place of a conversion that is not ready');
    }
    const blob = await response.blob();
    if (!this.#wanted.has(track.id) && !this.#upNext.some(({ id }) => id === track.id)) return;
    const file = { id: track.id, version: track.size, bytes: blob.size, usedAt: Date.now() };
    const change = (await database).transaction(['files', 'blobs'], 'readwrite');
    await Promise.all([
      change.objectStore('blobs').put(blob, file.id),
      change.objectStore('files').put(file, file.id),
      change.done,
    ]);
    this.files.set(file.id, file);
  }

  /** What was only preloaded goes, oldest first. Returns whether the track fits then. */
  async #makeRoom(track: Track): Promise<boolean> {
    const isKept = this.#wanted.has(track.id);
    const room = Math.min(preferences().deviceBytes - this.keptBytes, maxSpareBytes) - (isKept ? 0 : track.size);
    const spare = [...this.files.values()]
      .filter(({ id }) => !this.#wanted.has(id))
      .sort((a, b) => a.usedAt - b.usedAt);
    let held = sum(spare.map(({ bytes }) => bytes));
    for (const { id, bytes } of spare) {
      if (held <= room) break;
      if (!isKept && this.#upNext.some((next) => next.id === id)) continue;
      await this.#forget(id);
      held -= bytes;
    }
    return isKept || held <= room;
  }

  async #forget(id: string) {
    const change = (await database).transaction(['files', 'blobs'], 'readwrite');
    await Promise.all([change.objectStore('files').delete(id), change.objectStore('blobs').delete(id), change.done]);
    this.files.delete(id);
  }

  async #fetchCover(id: string) {
    if (this.covers.has(id)) return;
    const response = await fetch(urlOf('GET /api/art/{id}', { params: { id }, query: { size: 480 } }));
    if (response.status !== 200) return;
    const blob = await response.blob();
    await (await database).put('covers', blob, id);
    this.#showCover(id, blob);
  }

  #showCover(id: string, blob: Blob | undefined) {
    if (blob) this.covers.set(id, URL.createObjectURL(blob));
  }
}

export const device = new Device();

// The queue is saved on the device and on the server, so that it outlasts the page and another device can go on with it.
import { untrack } from 'svelte';
import { all, call } from '../api/client.ts';
import { connection } from '../api/connection.svelte.ts';
import type { Track } from '../api/types.ts';
import { stored } from '../offline/stored.svelte.ts';
import { preferences } from '../settings/preferences.svelte.ts';
import { player } from './player.svelte.ts';

/** Of a long queue the device keeps only this much around the current track, for a start without a network. */
const nearCount = 200;
const saveInterval = 15;

const own = stored<{ tracks: Track[]; index: number; position: number; at: number; isUnsent?: boolean }>('queue', {
  tracks: [],
  index: 0,
  position: 0,
  at: 0,
});

export function shareQueue() {
  const { queue, engine } = player;
  const name = `Web app ${preferences().deviceId}`;
  /** Only a device that has played or changed the queue saves it, or an idle tab would undo what another has done. */
  let restored: { entries: unknown; current: unknown; position: number };

  function restore(tracks: Track[], index: number, position: number) {
    player.restore(tracks, index, position);
    restored = { entries: queue.entries, current: queue.current, position };
  }

  const isUntouched = () =>
    restored.entries === queue.entries && restored.current === queue.current && restored.position === engine.position;

  function save() {
    if (isUntouched()) return;
    const tracks = queue.entries.map(({ track }) => track);
    const [index, position] = [Math.max(0, queue.index), engine.position];
    const from = Math.max(0, index - nearCount / 4);
    restored = { entries: queue.entries, current: queue.current, position };
    own.value = {
      tracks: tracks.slice(from, from + nearCount),
      index: index - from,
      position,
      at: Date.now(),
      isUnsent: true,
    };
    send().catch(() => {});
  }

  async function send() {
    const { at } = own.value;
    const trackIds = queue.entries.map(({ track }) => track.id);
    await call('PUT /api/queue', {
      body: { trackIds, index: Math.max(0, queue.index), position: engine.position, changedBy: name },
    });
    if (own.value.at === at) own.value = { ...own.value, isUnsent: false };
  }

  async function catchUp() {
    const saved = await call('GET /api/queue');
    const isElsewhere = saved.changedBy !== name && Date.parse(saved.updatedAt ?? '') > own.value.at;
    if (own.value.isUnsent && !isElsewhere) return send();
    const isLonger =
      saved.changedBy === name && queue.entries.length === nearCount && saved.trackIds.length > nearCount;
    if (!isElsewhere && !isLonger) return;
    const tracks = await all((query) => call('GET /api/queue/tracks', { query }));
    if (engine.isPlaying || !isUntouched()) return;
    restore(tracks, saved.index, saved.position);
    own.value = { ...own.value, at: isElsewhere ? own.value.at : Date.now(), isUnsent: false };
  }

  restore(own.value.tracks, own.value.index, own.value.position);

  const step = $derived(engine.isPlaying ? Math.floor(engine.position / saveInterval) : engine.position);
  $effect(() => {
    void [queue.entries, queue.current, engine.isPlaying, step];
    const timer = setTimeout(save, 400);
    return () => clearTimeout(timer);
  });

  $effect(() => {
    const meet = () => (document.hidden ? save() : engine.isPlaying || catchUp().catch(() => {}));
    if (connection.isOnline) void untrack(meet);
    document.addEventListener('visibilitychange', meet);
    return () => document.removeEventListener('visibilitychange', meet);
  });
}

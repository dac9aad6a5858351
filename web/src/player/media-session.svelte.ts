// The lock screen, the notification, and the keys of a headset or a keyboard.
import { untrack } from 'svelte';
import { urlOf } from '../api/client.ts';
import { device } from '../offline/device.svelte.ts';
import { speedOf } from './engine.svelte.ts';
import { player } from './player.svelte.ts';

const actions: [MediaSessionAction, MediaSessionActionHandler][] = [
  ['play', player.resume],
  ['pause', player.pause],
  ['stop', player.pause],
  ['previoustrack', player.previous],
  ['nexttrack', player.next],
  ['seekbackward', ({ seekOffset = 15 }) => player.skip(-seekOffset)],
  ['seekforward', ({ seekOffset = 30 }) => player.skip(seekOffset)],
  ['seekto', ({ seekTime = 0 }) => player.seek(seekTime)],
];

export function showInMediaSession() {
  const session = navigator.mediaSession;
  if (!session) return;
  const { engine } = player;
  for (const [action, handler] of actions) session.setActionHandler(action, handler);

  $effect(() => {
    const { title, artist, album, coverId: id } = player.track ?? {};
    const src = id && (device.covers.get(id) ?? urlOf('GET /api/art/{id}', { params: { id }, query: { size: 480 } }));
    session.metadata = title
      ? new MediaMetadata({ title, artist, album, artwork: src ? [{ src, type: 'image/jpeg' }] : [] })
      : null;
  });

  const second = $derived(Math.floor(engine.position));
  $effect(() => {
    const { track } = player;
    void second;
    session.playbackState = !track ? 'none' : engine.isPlaying ? 'playing' : 'paused';
    const position = Math.min(
      untrack(() => engine.position),
      engine.duration,
    );
    session.setPositionState(track && { duration: engine.duration, position, playbackRate: speedOf(track) });
  });
}

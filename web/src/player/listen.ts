// What is reported of one hearing of a track: a play or a skip at its end, and for a long one, where it has got to.
import { SvelteMap } from 'svelte/reactivity';
import type { Track } from '../api/types.ts';
import { post } from '../offline/outbox.svelte.ts';
import { stored } from '../offline/stored.svelte.ts';

const isLong = ({ subscriptionId, duration }: Track) => subscriptionId !== undefined || duration >= 15 * 60;
const maxRemembered = 200;

/** This device's own positions, which are newer than what a list was read with, and all there is without a network. */
const saved = stored<{ positions: [trackId: string, { position: number; at: string }][] }>('positions', {
  positions: [],
});
const positions = new SvelteMap(saved.value.positions);

/** Where to go on with a track. */
export function positionOf({ id, resume }: Track): number {
  const own = positions.get(id);
  return (own && own.at > (resume?.updatedAt ?? '') ? own : resume)?.position ?? 0;
}

export class Listen {
  readonly track: Track;
  readonly #startedAt = new Date().toISOString();
  heard = 0;

  constructor(track: Track) {
    this.track = track;
  }

  notePosition(position: number | undefined) {
    const { track } = this;
    if (this.heard === 0 || !(isLong(track) || positionOf(track) > 0)) return;
    const at = new Date().toISOString();
    positions.delete(track.id);
    positions.set(track.id, { position: position ?? 0, at });
    saved.value = { positions: [...positions].slice(-maxRemembered) };
    void post({ is: 'position', trackId: track.id, position, at });
  }

  /** Music counts once half of it, or four minutes, has been heard. Something long that is left is neither played nor skipped. */
  end(position: number) {
    const { track, heard } = this;
    const isOver = position >= track.duration - Math.min(30, track.duration * 0.03);
    this.notePosition(isOver ? undefined : position);
    const isPlay = isLong(track) ? isOver && heard > 0 : heard >= Math.min(track.duration / 2, 240);
    if (isPlay || (heard >= 2 && !isLong(track))) {
      void post({ is: 'play', play: { trackId: track.id, at: this.#startedAt, seconds: heard, isSkip: !isPlay } });
    }
  }
}

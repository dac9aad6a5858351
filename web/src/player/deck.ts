import type { Track } from '../api/types.ts';
import { device } from '../offline/device.svelte.ts';
import { streamUrlOf } from './stream.ts';

/** One media element and the track that is on it. */
export class Deck<Element extends HTMLMediaElement = HTMLMediaElement> {
  readonly element: Element;
  track: Track | undefined;
  #objectUrl: string | undefined;
  #turn = 0;

  constructor(element: Element) {
    this.element = element;
    // On AWS the file comes from another origin, and Web Audio gets silence from one that was not asked this way.
    element.crossOrigin = 'anonymous';
    element.preload = 'auto';
  }

  get isFromDevice() {
    return this.#objectUrl !== undefined;
  }

  /** Returns whether the track is still the one that is wanted here. */
  async load(track: Track, position: number): Promise<boolean> {
    this.clear();
    const turn = this.#turn;
    this.track = track;
    // Safari plays only within the click, so nothing is waited for unless the file is known to be here.
    const blob = device.has(track) ? await device.blobOf(track) : undefined;
    if (turn !== this.#turn) return false;
    this.#objectUrl = blob && URL.createObjectURL(blob);
    this.element.src = this.#objectUrl ?? streamUrlOf(track);
    this.element.currentTime = position;
    return true;
  }

  clear() {
    this.#turn++;
    if (!this.track) return;
    this.track = undefined;
    this.element.removeAttribute('src');
    this.element.load();
    if (this.#objectUrl) URL.revokeObjectURL(this.#objectUrl);
    this.#objectUrl = undefined;
  }
}

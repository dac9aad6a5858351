// element ─▶ ReplayGain ─▶ fade ─▶ equaliser ─▶ analyser ─▶ volume
import type { Track } from '../api/types.ts';
import { bands } from '../settings/preferences.svelte.ts';

const factorOf = (decibels: number) => 10 ** (decibels / 20);

/** Never so loud that the peak would clip. */
export function gainOf({ replayGain = {} }: Pick<Track, 'replayGain'>, mode: 'off' | 'track' | 'album'): number {
  const { trackGain, trackPeak, albumGain, albumPeak } = replayGain;
  const [gain, peak] = mode === 'album' && albumGain !== undefined ? [albumGain, albumPeak] : [trackGain, trackPeak];
  return mode === 'off' || gain === undefined ? 1 : Math.min(factorOf(gain), 1 / (peak || 1));
}

export class Mixer {
  readonly #context = new AudioContext({ latencyHint: 'playback' });
  readonly #headroom = new GainNode(this.#context);
  readonly #filters = bands.map(
    (frequency) => new BiquadFilterNode(this.#context, { type: 'peaking', frequency, Q: 1.2 }),
  );
  readonly analyser = new AnalyserNode(this.#context, {
    fftSize: 4096,
    smoothingTimeConstant: 0.75,
    minDecibels: -85,
    maxDecibels: -18,
  });
  readonly #volume = new GainNode(this.#context);
  readonly #channels = new Map<HTMLMediaElement, { level: GainNode; fade: GainNode }>();

  constructor(elements: HTMLMediaElement[]) {
    const chain: AudioNode[] = [
      this.#headroom,
      ...this.#filters,
      this.analyser,
      this.#volume,
      this.#context.destination,
    ];
    chain.reduce((from, to) => from.connect(to));
    for (const element of elements) {
      const [level, fade] = [new GainNode(this.#context), new GainNode(this.#context)];
      this.#context.createMediaElementSource(element).connect(level).connect(fade).connect(this.#headroom);
      this.#channels.set(element, { level, fade });
    }
    // Without this, Safari silences Web Audio with the ring switch and when the screen locks.
    if ('audioSession' in navigator) Object.assign(Object(navigator.audioSession), { type: 'playback' });
  }

  wake() {
    if (this.#context.state !== 'running') void this.#context.resume();
  }

  /** Loudness is heard as the square of the slider's place, more or less. */
  setVolume(share: number) {
    this.#volume.gain.setTargetAtTime(share ** 2, this.#context.currentTime, 0.015);
  }

  /** What a band is raised by is taken off all of them first, so that nothing clips. */
  setEqualiser(decibels: number[]) {
    for (const [band, filter] of this.#filters.entries()) filter.gain.value = decibels[band] ?? 0;
    this.#headroom.gain.value = factorOf(-Math.max(0, ...decibels));
  }

  setLevel(element: HTMLMediaElement, gain: number) {
    const channel = this.#channels.get(element);
    if (channel) channel.level.gain.value = gain;
  }

  /** Along a quarter of a sine, so that two tracks that cross keep their power. With no time, at once. */
  fade(element: HTMLMediaElement, direction: 'in' | 'out', seconds = 0) {
    const gain = this.#channels.get(element)?.fade.gain;
    const now = this.#context.currentTime;
    const curve = Array.from({ length: 17 }, (_, step) =>
      Math.sin((Math.PI / 2) * (direction === 'in' ? step / 16 : 1 - step / 16)),
    );
    gain?.cancelScheduledValues(0);
    for (const [step, value] of curve.entries()) {
      if (step === 0) gain?.setValueAtTime(seconds > 0 ? value : (curve.at(-1) ?? 1), now);
      else if (seconds > 0) gain?.linearRampToValueAtTime(value, now + (seconds * step) / 16);
    }
  }
}

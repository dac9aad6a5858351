<script lang="ts">
  import type { Track } from '../api/types.ts';
  import { formatClock } from '../format.ts';
  import { details } from './details.svelte.ts';
  import { player } from './player.svelte.ts';
  import SeekBar from './SeekBar.svelte';
  import Spectrum from './Spectrum.svelte';
  import Stage from './Stage.svelte';
  import Transport from './Transport.svelte';

  const { track }: { track: Track } = $props();
  const { engine, queue } = player;
  const lamps = $derived([
    [track.codec, true],
    [`${track.bitrate ?? '--'} kbps`, true],
    [`${Math.round((track.sampleRate ?? 0) / 1000)} kHz`, true],
    ['stereo', (track.channels ?? 0) > 1],
  ] as const);
</script>

<div class="case">
  <p class="grip" aria-hidden="true"><span></span>TAPELOFT 2002<span></span></p>
  <div class="window"><Stage {track} /></div>
  <div class="display">
    <div class="readout">
      <p class="clock figure">{formatClock(engine.position).padStart(5, '0')}</p>
      <p class="lamps">
        {#each lamps as [name, isLit] (name)}
          {#if isLit}
            <span>{name}</span>
          {/if}
        {/each}
      </p>
    </div>
    <Spectrum />
    <h1 class:rolling={engine.isPlaying}><span>{queue.index + 1}. {track.artist} – {track.title}</span></h1>
    <div class="seek"><SeekBar peaks={details.peaks} marks={details.chapters.map(({ start }) => start)} /></div>
  </div>
  <div class="keys"><Transport large /></div>
</div>

<style>
  .case {
    --metal: linear-gradient(180deg, #fdfeff, #c3cbdb 9%, #8f9ab3 47%, #5f6a86 50%, #9ba6bd 88%, #e4e9f3);
    display: grid;
    grid-template: auto minmax(0, 1fr) auto auto / minmax(0, 1fr);
    gap: 0.7rem;
    justify-self: center;
    width: min(46rem, 100%);
    padding: 0.7rem 1rem 1rem;
    border: 2px solid #161a2e;
    border-radius: 2.4rem 2.4rem 3.4rem 3.4rem;
    background: linear-gradient(100deg, #fff5, transparent 14% 86%, #0004), var(--metal);
    box-shadow:
      inset 0 2px 1px #fff,
      inset 0 -4px 6px #0006,
      0 0 0 3px #7f8be055,
      0 0 3rem #41f0ff55;
  }
  .grip {
    display: flex;
    gap: 0.8rem;
    align-items: center;
    padding: 0 1rem;
    color: #141a38;
    font-size: 0.85rem;
    font-style: italic;
    font-weight: 900;
    letter-spacing: 0.22em;
    text-shadow: 0 1px #fff;
  }
  .grip span {
    flex: 1;
    height: 9px;
    background: repeating-linear-gradient(#4a5474 0 1px, #fff 1px 3px);
  }
  .window,
  .display {
    border: 3px solid;
    border-color: #2a3050 #8892ac #fff #8892ac;
    border-radius: 1.2rem;
    background: #03040e;
    box-shadow: inset 0 0 1.6rem #2040ff55;
  }
  .window {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    padding: 0.6rem;
    background:
      repeating-linear-gradient(90deg, #ff2bd622 0 1px, transparent 1px 2rem),
      repeating-linear-gradient(#ff2bd622 0 1px, #03040e 1px 2rem);
  }
  .window :global(.cover) {
    box-shadow:
      0 0 0 2px #41f0ff,
      0 0 2.2rem #ff2bd6aa;
  }
  .display {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 0.25rem 1rem;
    padding: 0.6rem 1rem 0.4rem;
    color: #7cff6b;
    font-family: ui-monospace, "Lucida Console", monospace;
  }
  .clock {
    font-size: clamp(1.8rem, 5vw, 2.8rem);
    font-weight: 700;
    line-height: 1.1;
    text-shadow: 0 0 0.7rem #7cff6baa;
  }
  .lamps {
    display: grid;
    grid-template-columns: auto auto;
    gap: 0 0.6rem;
    color: #41f0ff;
    font-size: 0.68rem;
    text-transform: uppercase;
  }
  h1,
  .seek {
    grid-column: 1 / -1;
  }
  h1 {
    overflow: hidden;
    color: #ff8fea;
    font-size: 1.05rem;
    letter-spacing: 0.06em;
    line-height: 1.6;
    text-shadow: 0 0 0.6rem #ff2bd6aa;
    text-transform: uppercase;
    white-space: nowrap;
    container-type: inline-size;
  }
  /* Only as far as the title is too long. */
  .rolling span {
    display: inline-block;
    animation: roll 7s 1s linear infinite alternate;
  }
  @keyframes roll {
    to {
      translate: min(0px, 100cqw - 100%);
    }
  }
  .keys :global(button.round:is(:hover, :not(:hover))) {
    border: 2px solid #1c2240;
    background: var(--metal);
    box-shadow:
      inset 0 1px #fff,
      0 3px 5px #0008;
    color: #0d1330;
  }
  .keys :global(button.round:is(.toggle, [aria-pressed="true"]):is(:hover, :not(:hover))) {
    background: radial-gradient(circle at 50% 22%, #eaffff, #41f0ff 38%, #1289d8);
    box-shadow:
      inset 0 1px #fff,
      0 0 1.2rem #41f0ff,
      0 3px 5px #0008;
  }
  .keys :global(button:active) {
    translate: 0 2px;
  }
  .keys :global(:focus-visible) {
    outline: 3px solid #0d1330;
  }
</style>

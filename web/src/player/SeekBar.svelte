<script lang="ts">
  // A slider that the browser knows as one, drawn as the track's waveform where it has one.
  import { formatClock } from '../format.ts';
  import { player } from './player.svelte.ts';

  const { peaks = [], marks = [] }: { peaks?: number[]; marks?: number[] } = $props();
  const { engine } = player;
  let width = $state(0);
  /** While the thumb is held, it is shown where it is and the track plays on. */
  let held = $state<number>();
  const position = $derived(held ?? engine.position);
  const shareOf = (seconds: number) => `${(100 * seconds) / (engine.duration || 1)}%`;

  const barCount = $derived(Math.min(peaks.length, Math.floor(width / 4)));
  const outline = $derived.by(() => {
    const highest = Math.max(1, ...peaks);
    return Array.from({ length: barCount }, (_, bar) => {
      const [from, to] = [bar, bar + 1].map((edge) => Math.floor((edge * peaks.length) / barCount));
      const stretch = peaks.slice(from, to);
      const height = Math.max(5, (100 * stretch.reduce((sum, peak) => sum + peak, 0)) / stretch.length / highest);
      return `M${bar + 0.15} ${50 - height / 2}h0.7v${height}h-0.7z`;
    }).join('');
  });

  function onkeydown(event: KeyboardEvent) {
    const by = { ArrowLeft: -5, ArrowDown: -5, ArrowRight: 5, ArrowUp: 5 }[event.key];
    if (!by) return;
    event.preventDefault();
    player.skip(by);
  }

  function release(to: number) {
    held = undefined;
    player.seek(to);
  }
</script>

{#snippet shape()}
  {#if barCount > 0}
    <svg viewBox="0 0 {barCount} 100" preserveAspectRatio="none" aria-hidden="true"><path d={outline} /></svg>
  {:else}
    <span class="line"></span>
  {/if}
{/snippet}

<div class="seek small muted">
  <span class="figure">{formatClock(position)}</span>
  <div class="bar" class:tall={peaks.length > 0} bind:clientWidth={width}>
    <div class="layer">{@render shape()}</div>
    <div class="layer played" style:clip-path="inset(0 calc(100% - {shareOf(position)}) 0 0)">{@render shape()}</div>
    {#each marks.filter(Boolean) as mark}
      <span class="mark" style:left={shareOf(mark)}></span>
    {/each}
    <input
      type="range"
      aria-label="Position"
      aria-valuetext="{formatClock(position)} of {formatClock(engine.duration)}"
      max={engine.duration}
      step="any"
      value={position}
      oninput={({ currentTarget }) => (held = currentTarget.valueAsNumber)}
      onchange={({ currentTarget }) => release(currentTarget.valueAsNumber)}
      {onkeydown}
    >
  </div>
  <span class="figure">{formatClock(engine.duration)}</span>
</div>

<style>
  .seek {
    display: flex;
    gap: 0.7rem;
    align-items: center;
  }
  .bar {
    position: relative;
    flex: 1;
    height: 1.5rem;
    border-radius: 0.3rem;
  }
  .bar:has(:focus-visible) {
    outline: 2px solid var(--accent);
  }
  .tall {
    height: 2.75rem;
  }
  .layer,
  input {
    position: absolute;
    inset: 0;
    display: grid;
    grid-template: 100% / 100%;
    align-items: center;
    width: 100%;
    height: 100%;
    color: color-mix(in srgb, var(--text) 24%, transparent);
  }
  .played {
    color: var(--accent);
  }
  svg {
    width: 100%;
    height: 100%;
    fill: currentColor;
  }
  .line {
    height: 4px;
    border-radius: 2px;
    background: currentColor;
  }
  .mark {
    position: absolute;
    top: 15%;
    width: 2px;
    height: 70%;
    background: var(--muted);
  }
  input {
    opacity: 0;
    appearance: none;
    cursor: pointer;
  }
  input::-webkit-slider-thumb {
    width: 1px;
    height: 2.75rem;
    appearance: none;
  }
</style>

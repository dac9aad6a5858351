<script lang="ts">
  import { prefersReducedMotion } from 'svelte/motion';
  import { details } from './details.svelte.ts';
  import { player } from './player.svelte.ts';

  let chosen = $state(0);
  let list = $state<HTMLElement>();
  let scrolledAt = 0;
  const { lines, language } = $derived(details.words[chosen] ?? details.words[0] ?? { lines: [], language: undefined });
  const current = $derived(
    lines.findLastIndex(({ start }) => start !== undefined && start <= player.engine.position + 0.1),
  );

  // It follows the sound, except just after the reader has scrolled for themselves.
  $effect(() => {
    const [line, panel] = [list?.children[current], list?.closest('.scrolls')];
    if (!(line instanceof HTMLElement) || !panel || Date.now() - scrolledAt < 4000) return;
    panel.scrollTo({
      top: line.offsetTop - panel.clientHeight / 3,
      behavior: prefersReducedMotion.current ? 'instant' : 'smooth',
    });
  });
  const noteScroll = () => (scrolledAt = Date.now());
</script>

<svelte:window onwheel={noteScroll} ontouchmove={noteScroll} />

{#if details.words.length > 1}
  <select aria-label="Words" bind:value={chosen}>
    {#each details.words as { label }, place (label)}
      <option value={place}>{label}</option>
    {/each}
  </select>
{/if}
<div bind:this={list} lang={language} class:lyrics={!language}>
  {#each lines as { start, text }, place (place)}
    {#if start === undefined}
      <p>{text || '\u00a0'}</p>
    {:else}
      <button type="button" class="bare" aria-current={place === current} onclick={() => player.seek(start)}>
        {text || '♪'}
      </button>
    {/if}
  {/each}
</div>

<style>
  div {
    display: grid;
  }
  .lyrics {
    font-size: 1.2rem;
    font-weight: 620;
  }
  button {
    padding: 0.3rem 0;
    color: var(--muted);
  }
  [aria-current="true"] {
    color: var(--accent-text);
  }
</style>

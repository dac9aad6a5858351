<script lang="ts">
  import { formatClock } from '../format.ts';
  import { details } from './details.svelte.ts';
  import { player } from './player.svelte.ts';
  import QueuePanel from './QueuePanel.svelte';
  import SleepPanel from './SleepPanel.svelte';
  import SoundPanel from './SoundPanel.svelte';
  import WordsPanel from './WordsPanel.svelte';

  let chosen = $state('Queue');
  const wordsName = $derived(details.words[0]?.language ? 'Transcript' : 'Lyrics');
  const names = $derived(
    [
      'Queue',
      details.words.length > 0 && wordsName,
      details.chapters.length > 0 && 'Chapters',
      'Sound',
      'Sleep',
    ].filter((name) => name !== false),
  );
  const current = $derived(names.includes(chosen) ? chosen : 'Queue');
  let panel: HTMLElement;

  /** On a phone only the tabs are in sight. */
  function choose(name: string) {
    chosen = name;
    panel.scrollIntoView({ block: 'nearest' });
  }
</script>

<div class="panel" bind:this={panel}>
  <fieldset class="tabs" aria-label="Panels">
    {#each names as name (name)}
      <button type="button" aria-pressed={name === current} onclick={() => choose(name)}>
        {name}{name === 'Sleep' && player.sleep.isSet ? ' •' : ''}
      </button>
    {/each}
  </fieldset>
  {#key current}
    <section class="scrolls" aria-label={current}>
      {#if current === 'Queue'}
        <QueuePanel />
      {:else if current === 'Sound'}
        <SoundPanel />
      {:else if current === 'Sleep'}
        <SleepPanel />
      {:else if current === 'Chapters'}
        <ol class="list">
          {#each details.chapters as chapter (chapter)}
            <li>
              <button
                type="button"
                class="bare"
                aria-current={chapter === details.chapter}
                onclick={() => player.seek(chapter.start)}
              >
                <span class="fill">{chapter.title || 'Untitled'}</span>
                <span class="figure muted small">{formatClock(chapter.start)}</span>
              </button>
            </li>
          {/each}
        </ol>
      {:else}
        <WordsPanel />
      {/if}
    </section>
  {/key}
</div>

<style>
  .panel {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    padding: 0;
    overflow: hidden;
  }
  .tabs {
    display: flex;
    border-bottom: 1px solid var(--line);
  }
  .tabs button {
    flex: auto;
    min-height: 3rem;
    padding: 0 0.3rem;
    border: 0;
    border-radius: 0;
    outline-offset: -3px;
    color: var(--muted);
    font-size: 0.88rem;
  }
  .tabs [aria-pressed="true"] {
    box-shadow: inset 0 -2px var(--accent);
    color: var(--text);
  }
  section {
    position: relative;
    padding: 0.75rem 1rem;
    overflow: hidden auto;
  }
  li [aria-current="true"] {
    color: var(--accent-text);
    font-weight: 600;
  }
  @media (width < 52rem) {
    .panel {
      height: 75dvh;
    }
  }
</style>

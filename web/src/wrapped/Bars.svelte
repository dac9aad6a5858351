<script lang="ts">
  import { count } from '../format.ts';

  /** A bar is read out by its name, and has its tick, if any, below it. */
  const { title, bars }: { title: string; bars: { name: string; tick?: string; plays: number }[] } = $props();
  const most = $derived(Math.max(1, ...bars.map(({ plays }) => plays)));
</script>

<section class="panel stack">
  <div class="row">
    <h2 class="fill">{title}</h2>
    <span class="muted small">up to {count(most, 'play')}</span>
  </div>
  <ol>
    {#each bars as { name, tick, plays } (name)}
      <li title="{name}: {count(plays, 'play')}">
        <span class="unseen">{name}: {count(plays, 'play')}</span>
        <span class="bar" class:top={plays === most} style:height="{(plays / most) * 100}%"></span>
        <span class="tick muted" aria-hidden="true">{tick}</span>
      </li>
    {/each}
  </ol>
</section>

<style>
  ol {
    display: flex;
    gap: min(0.3rem, 0.5vw);
    height: 8rem;
    margin-bottom: 1.25rem;
    padding: 0;
    list-style: none;
  }
  li {
    position: relative;
    display: flex;
    flex: 1;
    align-items: end;
    justify-content: center;
    min-width: 0;
  }
  .bar {
    width: 100%;
    min-height: 2px;
    border-radius: 0.25rem 0.25rem 0 0;
    background: color-mix(in oklab, var(--accent) 55%, var(--raised));
  }
  .top {
    background: var(--accent);
  }
  .tick {
    position: absolute;
    top: calc(100% + 0.3rem);
    font-size: 0.72rem;
    white-space: nowrap;
  }
</style>

<script lang="ts">
  import type { Snippet } from 'svelte';

  /** A titled row of cards, with a link to all of them. */
  const { title, href, children }: { title: string; href?: string; children: Snippet } = $props();
</script>

<section class="stack" aria-label={title}>
  <div class="row">
    <h2 class="fill">{title}</h2>
    {#if href}
      <a class="muted small" {href} aria-label="See all: {title}">See all</a>
    {/if}
  </div>
  <div class="shelf">{@render children()}</div>
</section>

<style>
  .shelf {
    display: grid;
    grid-auto-columns: min(10.5rem, 38vw);
    grid-auto-flow: column;
    gap: min(1.25rem, 3.5vw);
    margin: -4px calc(-1 * var(--gutter));
    padding: 4px var(--gutter);
    overflow-x: auto;
    scrollbar-color: var(--line) transparent;
    scrollbar-width: thin;
  }
</style>

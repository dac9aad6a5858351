<script lang="ts">
  import type { ComponentProps, Snippet } from 'svelte';
  import Cover from './Cover.svelte';

  type Props = ComponentProps<typeof Cover> & { href: string; title: string; subtitle?: string; corner?: Snippet };
  const { href, title, subtitle, corner, ...cover }: Props = $props();
</script>

<a {href} class:centred={cover.round}>
  <Cover name={title} {...cover} />
  <b class="clipped">{title}</b>
  <span class="clipped muted small">{subtitle}</span>
  {#if corner}
    <span class="corner">{@render corner()}</span>
  {/if}
</a>

<style>
  a {
    position: relative;
    display: block;
    min-width: 0;
    border-radius: var(--radius);
    text-decoration: none;
  }
  a:hover :global(.cover) {
    filter: brightness(1.1);
  }
  b {
    margin-top: 0.5rem;
    font-weight: 580;
  }
  .corner {
    position: absolute;
    inset: 0.5rem 0.5rem auto;
    display: flex;
  }
  .centred {
    text-align: center;
  }
</style>

<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import Cover from './Cover.svelte';

  type Props = ComponentProps<typeof Cover> & { href: string; title: string; subtitle?: string };
  const { href, title, subtitle, ...cover }: Props = $props();
</script>

<a {href} class:centred={cover.round}>
  <Cover name={title} {...cover} />
  <b class="clipped">{title}</b>
  <span class="clipped muted small">{subtitle}</span>
</a>

<style>
  a {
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
  .centred {
    text-align: center;
  }
</style>

<script lang="ts">
  import type { IconNode } from 'lucide';

  const { of, size = 18, filled = false }: { of: IconNode; size?: number; filled?: boolean } = $props();
</script>

<svg viewBox="0 0 24 24" width={size} height={size} aria-hidden="true" class:filled>
  {#each of as [tag, attributes]}
    <svelte:element this={tag} xmlns="http://www.w3.org/2000/svg" {...attributes} />
  {/each}
</svg>

<style>
  svg {
    flex: none;
    fill: none;
    stroke: currentColor;
    stroke-width: 2;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .filled {
    fill: currentColor;
  }
</style>

<script lang="ts">
  import { X } from 'lucide';
  import type { Snippet } from 'svelte';
  import { route } from '../route.svelte.ts';
  import Icon from '../ui/Icon.svelte';
  import { sortInAddress } from './filters.ts';
  import LibraryFilter from './LibraryFilter.svelte';

  const { summary, sorts, children }: { summary: string; sorts: Record<string, string>; children?: Snippet } = $props();
</script>

<div class="row">
  {#each ['genre', 'decade'] as name (name)}
    {#if route.query.has(name)}
      <button type="button" title="Show all" onclick={() => route.set(name, undefined)}>
        {route.query.get(name)}{name === 'decade' ? 's' : ''}<Icon of={X} size={15} />
      </button>
    {/if}
  {/each}
  <p class="summary muted small figure">{summary}</p>
  {@render children?.()}
  <div class="choices">
    <LibraryFilter />
    <select aria-label="Order" bind:value={() => sortInAddress(sorts), (sort) => route.set('sort', sort)}>
      {#each Object.entries(sorts) as [name, title] (name)}
        <option value={name}>{title}</option>
      {/each}
    </select>
  </div>
</div>

<style>
  .summary {
    flex: 1 0 auto;
  }
  .choices {
    display: flex;
    gap: 0.5rem;
    max-width: 100%;
  }
</style>

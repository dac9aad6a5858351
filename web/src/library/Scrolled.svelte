<script lang="ts" generics="Item">
  // A list of the library at any length, as a grid of cards or as rows.
  import { Music } from 'lucide';
  import type { Snippet } from 'svelte';
  import type { Paged } from '../api/paged.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import Virtual from '../ui/Virtual.svelte';

  const {
    label,
    list,
    grid = false,
    item,
  }: { label: string; list: Paged<Item>; grid?: boolean; item: Snippet<[Item, number]> } = $props();
</script>

<Loaded of={list.total} shape={grid ? 'cards' : 'rows'}>
  {#snippet children(count)}
    {#if count === 0}
      <Empty icon={Music} title="No {label.toLowerCase()} here"
        ><a class="button" href="#/add">Add some music</a></Empty
      >
    {:else}
      <Virtual {label} {count} {grid} height={grid ? 50 : 56} onshow={list.show}>
        {#snippet cell(index)}
          {@const found = list.at(index)}
          {#if found}
            {@render item(found, index)}
          {:else}
            <div class="coming" class:grid></div>
          {/if}
        {/snippet}
      </Virtual>
    {/if}
  {/snippet}
</Loaded>

<style>
  .coming {
    height: 44px;
    border-radius: var(--radius);
    background: var(--hover);
  }
  .grid {
    height: auto;
    aspect-ratio: 1;
  }
</style>

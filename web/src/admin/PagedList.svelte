<script lang="ts" generics="Item">
  import type { IconNode } from 'lucide';
  import type { Snippet } from 'svelte';
  import type { Pages } from '../api/pages.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Loaded from '../ui/Loaded.svelte';

  interface Props {
    label: string;
    pages: Pages<Item>;
    empty: { title: string; icon: IconNode };
    row: Snippet<[Item]>;
  }
  const { label, pages, empty, row }: Props = $props();
</script>

<Loaded of={pages.read}>
  {#snippet children({ items, hasMore })}
    {#if items.length === 0}
      <Empty {...empty} />
    {:else}
      <ul class="list" aria-label={label}>
        {#each items as item}
          <li>{@render row(item)}</li>
        {/each}
      </ul>
    {/if}
    {#if hasMore}
      <button type="button" onclick={pages.more}>Show more</button>
    {/if}
  {/snippet}
</Loaded>

<style>
  li :global(b) {
    font-weight: 560;
  }
</style>

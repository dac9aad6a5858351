<script lang="ts">
  import { Podcast } from 'lucide';
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import type { Episode, Subscription } from '../api/types.ts';
  import { player } from '../player/player.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import EpisodeRow from './EpisodeRow.svelte';
  import { states } from './words.ts';

  const { subscription }: { subscription: Subscription } = $props();
  const pageSize = 50;
  const subscriptionId = $derived(subscription.id);
  const isSerial = $derived(subscription.rules.type === 'serial');
  const counts = $derived(new Map(Object.entries(subscription.counts)));
  let status = $state<Episode['status']>();
  let order = $derived<'newest' | 'oldest'>(isSerial ? 'oldest' : 'newest');
  let pages = $state(1);

  const episodes = new Resource(async () => {
    const query = { subscriptionId, status, order, limit: pageSize };
    const read = await Promise.all(
      Array.from({ length: pages }, (_, page) =>
        call('GET /api/episodes', { query: { ...query, offset: page * pageSize } }),
      ),
    );
    return {
      items: [...new Map(read.flatMap(({ items }) => items.map((each) => [each.id, each]))).values()],
      hasMore: read.at(-1)?.next,
    };
  });

  /** The episodes below it follow. */
  const playFrom = (items: Episode[], index: number) =>
    player.play(items.slice(index).flatMap(({ track }) => track ?? []));
</script>

<section class="stack narrow">
  <div class="row">
    <h2 class="fill figure">Episodes</h2>
    <select aria-label="State" bind:value={status} onchange={() => (pages = 1)}>
      <option value={undefined}>All</option>
      {#each Object.entries(states) as [value, title] (value)}
        <option {value}>{title} ({counts.get(value) ?? 0})</option>
      {/each}
    </select>
    <select aria-label="Order" bind:value={order}>
      <option value="newest">Newest</option>
      <option value="oldest">Oldest</option>
    </select>
  </div>
  <Loaded of={episodes}>
    {#snippet children({ items, hasMore })}
      {#if items.length === 0}
        <Empty
          icon={Podcast}
          title="No episodes here"
          hint={subscription.kind === 'manual'
            ? 'Choose “Listen later” when you add a link.'
            : 'They show as soon as the source has been read.'}
        />
      {/if}
      <ul class="list" aria-label="Episodes">
        {#each items as episode, index (episode.id)}
          <EpisodeRow {episode} onplay={() => playFrom(items, index)} />
        {/each}
      </ul>
      {#if hasMore}
        <button type="button" onclick={() => pages++}>Show more</button>
      {/if}
    {/snippet}
  </Loaded>
</section>

<style>
  select {
    width: 7rem;
    text-overflow: ellipsis;
  }
</style>

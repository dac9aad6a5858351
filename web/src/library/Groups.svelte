<script lang="ts">
  import { Tags } from 'lucide';
  import { all, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { count } from '../format.ts';
  import { linkTo } from '../route.svelte.ts';
  import Card from '../ui/Card.svelte';
  import Empty from '../ui/Empty.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import Virtual from '../ui/Virtual.svelte';

  const { by }: { by: 'genre' | 'decade' } = $props();
  const groups = new Resource(async () =>
    by === 'genre'
      ? (await all((query) => call('GET /api/genres', { query }))).map((genre) => ({ ...genre, key: genre.name }))
      : (await call('GET /api/decades')).items.map((row) => ({
          ...row,
          name: `${row.decade}s`,
          key: String(row.decade),
        })),
  );
</script>

<Loaded of={groups} shape="cards">
  {#snippet children(found)}
    {#if found.length === 0}
      <Empty icon={Tags} title="No {by}s yet" hint="They come from the tags of your tracks." />
    {/if}
    <Virtual label="{by}s" count={found.length} grid height={50}>
      {#snippet cell(index)}
        {@const group = found[index]}
        {#if group}
          <Card
            href={linkTo('/library/albums', { [by]: group.key })}
            id={group.coverId}
            title={group.name}
            subtitle={count(group.albumCount, 'album')}
          />
        {/if}
      {/snippet}
    </Virtual>
  {/snippet}
</Loaded>

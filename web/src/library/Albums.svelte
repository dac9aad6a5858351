<script lang="ts">
  import { call } from '../api/client.ts';
  import { Paged } from '../api/paged.svelte.ts';
  import { count } from '../format.ts';
  import AlbumCard from './AlbumCard.svelte';
  import { filterInAddress, sortInAddress } from './filters.ts';
  import ListBar from './ListBar.svelte';
  import Scrolled from './Scrolled.svelte';

  const sorts = {
    name: 'By name',
    artist: 'By artist',
    yearDescending: 'By year',
    newest: 'Recently added',
    recentlyPlayed: 'Recently played',
    mostPlayed: 'Most played',
    starred: 'Starred',
  };
  const list = new Paged((window) =>
    call('GET /api/albums', { query: { ...window, ...filterInAddress(), sort: sortInAddress(sorts) } }),
  );
</script>

<ListBar {sorts} summary={list.total.value ? count(list.total.value, 'album') : ''} />
<Scrolled label="Albums" {list} grid>
  {#snippet item(album)}
    <AlbumCard {album} />
  {/snippet}
</Scrolled>

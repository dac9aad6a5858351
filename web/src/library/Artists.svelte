<script lang="ts">
  import { call } from '../api/client.ts';
  import { Paged } from '../api/paged.svelte.ts';
  import { count } from '../format.ts';
  import ArtistCard from './ArtistCard.svelte';
  import { libraryInAddress, sortInAddress } from './filters.ts';
  import ListBar from './ListBar.svelte';
  import Scrolled from './Scrolled.svelte';

  const sorts = { own: 'With albums', all: 'Everyone', starred: 'Starred' };
  const list = new Paged((window) => {
    const choice = sortInAddress(sorts);
    return call('GET /api/artists', {
      query: {
        ...window,
        libraryId: libraryInAddress(),
        all: String(choice === 'all'),
        starred: String(choice === 'starred'),
      },
    });
  });
</script>

<ListBar {sorts} summary={list.total.value ? count(list.total.value, 'artist') : ''} />
<Scrolled label="Artists" {list} grid>
  {#snippet item(artist)}
    <ArtistCard {artist} />
  {/snippet}
</Scrolled>

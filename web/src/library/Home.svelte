<script lang="ts">
  import { CirclePlus, Music } from 'lucide';
  import { call, isOffline } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { positionOf } from '../player/listen.ts';
  import Empty from '../ui/Empty.svelte';
  import Heading from '../ui/Heading.svelte';
  import Icon from '../ui/Icon.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import AlbumCard from './AlbumCard.svelte';
  import Shelf from './Shelf.svelte';
  import Tiles from './Tiles.svelte';

  const home = new Resource(async () => {
    const orNone = (error: unknown) => (isOffline(error) ? { items: [] } : Promise.reject(error));
    const [added, begun, episodes, played] = await Promise.all([
      call('GET /api/albums', { query: { sort: 'newest', limit: 12 } }),
      call('GET /api/tracks', { query: { sort: 'resumed', limit: 6 } }).catch(orNone),
      call('GET /api/episodes', { query: { status: 'downloaded', limit: 30 } }).catch(orNone),
      call('GET /api/albums', { query: { sort: 'recentlyPlayed', limit: 12 } }).catch(orNone),
    ]);
    return {
      begun: begun.items,
      unheard: episodes.items
        .flatMap(({ track }) =>
          track?.subscriptionId && track.playCount === 0 && positionOf(track) === 0 ? [track] : [],
        )
        .slice(0, 6),
      shelves: [
        { title: 'Recently added', sort: 'newest', albums: added.items },
        { title: 'Recently played', sort: 'recentlyPlayed', albums: played.items },
      ].filter(({ albums }) => albums.length > 0),
    };
  });
</script>

<div class="stack wide">
  <Heading title="Home" />
  <Loaded of={home} shape="cards">
    {#snippet children({ begun, unheard, shelves })}
      {#if begun.length > 0}
        <Tiles title="Continue listening" tracks={begun} />
      {/if}
      {#if unheard.length > 0}
        <Tiles title="New episodes" tracks={unheard} />
      {/if}
      {#each shelves as { title, sort, albums } (title)}
        <Shelf {title} href="#/library/albums?sort={sort}">
          {#each albums as album (album.id)}
            <AlbumCard {album} />
          {/each}
        </Shelf>
      {/each}
      {#if begun.length + unheard.length + shelves.length === 0}
        <Empty
          icon={Music}
          title="Nothing to play yet"
          hint="Paste a link, subscribe to a podcast or a channel, or drop a folder of music on this page."
        >
          <a class="button primary" href="#/add"><Icon of={CirclePlus} />Add something</a>
        </Empty>
      {/if}
    {/snippet}
  </Loaded>
</div>

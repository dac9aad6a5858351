<script lang="ts">
  import { Ellipsis, UserRound } from 'lucide';
  import { all, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { count, dotted } from '../format.ts';
  import { linkTo } from '../route.svelte.ts';
  import Hero from '../ui/Hero.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { openMenu } from '../ui/overlays.svelte.ts';
  import AlbumCard from './AlbumCard.svelte';
  import ArtistCard from './ArtistCard.svelte';
  import { isOwn } from './libraries.svelte.ts';
  import { queueItems, shareItem } from './menus.ts';
  import PlayButtons from './PlayButtons.svelte';
  import Shelf from './Shelf.svelte';
  import Star from './Star.svelte';
  import TrackList from './TrackList.svelte';

  const { id }: { id: string } = $props();
  const opened = new Resource(() =>
    Promise.all([
      call('GET /api/artists/{id}', { params: { id } }),
      all((query) => call('GET /api/albums', { query: { ...query, artistId: id, sort: 'yearDescending' } })),
      call('GET /api/tracks', { query: { artistId: id, sort: 'year', limit: 500 } }).then(({ items }) => items),
    ]),
  );
</script>

<Loaded of={opened} shape="cards">
  {#snippet children([artist, ownAlbums, ownTracks])}
    {@const { name } = artist}
    {@const { albums = ownAlbums, tracks = ownTracks } = artist.outside ?? {}}
    <div class="stack wide">
      <Hero kind="Artist" title={name} id={artist.coverId} round icon={UserRound}>
        {#snippet details()}
          {dotted(count(albums.length, 'album'), artist.provider ?? count(artist.trackCount, 'track'))}
        {/snippet}
        <PlayButtons {tracks} />
        <Star thing={artist} {name} />
        <IconButton
          icon={Ellipsis}
          label="More for this artist"
          onclick={(event) =>
            openMenu(event, name, [...queueItems(tracks), tracks.every(isOwn) && shareItem(id, name)])}
        />
      </Hero>
      <section class="stack">
        <h2>Albums</h2>
        <div class="cards">
          {#each albums as album (album.id)}
            <AlbumCard {album} />
          {/each}
        </div>
      </section>
      <section class="stack">
        <h2>Tracks</h2>
        <TrackList label="Tracks" tracks={tracks.toSorted((a, b) => b.playCount - a.playCount).slice(0, 10)} />
      </section>
      {#if artist.similar.length > 0}
        <Shelf title="More like this"
          >{#each artist.similar as other (other.id)}
            <ArtistCard artist={other} />
          {/each}</Shelf
        >
      {/if}
      {#if artist.similarElsewhere}
        <section class="stack">
          <h2>Not in your library</h2>
          <div class="row">
            {#each new Set(artist.similarElsewhere) as q (q)}
              <a class="button" href={linkTo('/search', { q })}>{q}</a>
            {/each}
          </div>
        </section>
      {/if}
    </div>
  {/snippet}
</Loaded>

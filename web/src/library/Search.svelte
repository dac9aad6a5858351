<script lang="ts">
  import { Search, SearchX } from 'lucide';
  import { onMount } from 'svelte';
  import { call, isOffline } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { device } from '../offline/device.svelte.ts';
  import PlaylistCard from '../playlists/PlaylistCard.svelte';
  import { searchProviders } from '../providers/search.svelte.ts';
  import { route } from '../route.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Heading from '../ui/Heading.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import AlbumCard from './AlbumCard.svelte';
  import ArtistCard from './ArtistCard.svelte';
  import { libraryInAddress } from './filters.ts';
  import LibraryFilter from './LibraryFilter.svelte';
  import Shelf from './Shelf.svelte';
  import TrackList from './TrackList.svelte';

  const none = { tracks: [], albums: [], artists: [], playlists: [] };
  let typed = $state(route.query.get('q') ?? '');
  let sent = route.query.get('q') ?? '';
  const q = $derived(route.query.get('q') ?? '');

  let field: HTMLInputElement;

  // Also when the address changes from outside: by Back, or by the key for search.
  $effect(() => {
    if (q === sent) return;
    typed = sent = q;
    field.focus();
  });
  onMount(() => field.focus());
  $effect(() => {
    const wanted = typed.trim();
    const timer = setTimeout(() => {
      sent = wanted;
      route.set('q', wanted);
    }, 120);
    return () => clearTimeout(timer);
  });

  function onDevice() {
    const words = q.toLowerCase().split(/\s+/);
    const tracks = new Map([...device.kept.values()].flatMap(({ tracks }) => tracks.map((track) => [track.id, track])));
    return {
      ...none,
      tracks: [...tracks.values()].filter(({ title, artist, album }) =>
        words.every((word) => `${title} ${artist} ${album}`.toLowerCase().includes(word)),
      ),
    };
  }

  const results = new Resource(async () =>
    q
      ? call('GET /api/search', { query: { q, libraryId: libraryInAddress(), limit: 30, providers: 'false' } }).catch(
          (error: unknown) => (isOffline(error) ? onDevice() : Promise.reject(error)),
        )
      : null,
  );
  const outside = searchProviders(() => (libraryInAddress() ? '' : q));
</script>

<div class="stack wide">
  <div class="stack narrow">
    <Heading title="Search"><LibraryFilter /></Heading>
    <input
      type="search"
      aria-label="Search your library"
      placeholder="Tracks, albums, artists, playlists"
      maxlength="200"
      bind:value={typed}
      bind:this={field}
    >
  </div>
  <Loaded of={results}>
    {#snippet children(own)}
      {@const found = outside.found ?? own}
      {#if !found}
        <Empty icon={Search} title="Search your library" hint="The start of any word is enough." />
      {:else if [found.tracks, found.albums, found.artists, found.playlists].every(({ length }) => length === 0)}
        {#if !outside.isAsking}
          <Empty icon={SearchX} title="Nothing fits “{q}”" hint="Try fewer words, or only their starts." />
        {/if}
      {:else}
        {#if found.artists.length > 0}
          <Shelf title="Artists"
            >{#each found.artists as artist (artist.id)}
              <ArtistCard {artist} />
            {/each}</Shelf
          >
        {/if}
        {#if found.albums.length > 0}
          <Shelf title="Albums"
            >{#each found.albums as album (album.id)}
              <AlbumCard {album} />
            {/each}</Shelf
          >
        {/if}
        {#if found.playlists.length > 0}
          <Shelf title="Playlists"
            >{#each found.playlists as playlist (playlist.id)}
              <PlaylistCard {playlist} />
            {/each}</Shelf
          >
        {/if}
        {#if found.tracks.length > 0}
          <section class="stack">
            <h2>Tracks</h2>
            <TrackList label="Tracks" tracks={found.tracks} />
          </section>
        {/if}
      {/if}
    {/snippet}
  </Loaded>
  {#if outside.isAsking}
    <p class="muted small" role="status">Asking your providers…</p>
  {/if}
  {#each outside.found?.providers ?? [] as { id, name, problem, isStillSearching } (id)}
    {#if problem && !isStillSearching}
      <p class="muted small">{name}: {problem}</p>
    {/if}
  {/each}
</div>

<script lang="ts">
  import OnDevice from '../offline/OnDevice.svelte';
  import Playlists from '../playlists/Playlists.svelte';
  import { route } from '../route.svelte.ts';
  import Heading from '../ui/Heading.svelte';
  import Tabs from '../ui/Tabs.svelte';
  import Albums from './Albums.svelte';
  import Artists from './Artists.svelte';
  import Files from './Files.svelte';
  import Groups from './Groups.svelte';
  import Shares from './Shares.svelte';
  import Tracks from './Tracks.svelte';

  const { id }: { id: string } = $props();
  const tabs = {
    albums: 'Albums',
    artists: 'Artists',
    tracks: 'Tracks',
    playlists: 'Playlists',
    genres: 'Genres',
    decades: 'Decades',
    files: 'Files',
    shares: 'Shares',
    device: 'On this device',
  };
  const current = $derived(Object.hasOwn(tabs, id) ? id : 'albums');
</script>

<div class="stack">
  <Heading title="Library" />
  <Tabs label="Parts of the library" base="/library/" {tabs} {current} />
  {#if current === 'albums'}
    <Albums />
  {:else if current === 'artists'}
    <Artists />
  {:else if current === 'tracks'}
    <Tracks />
  {:else if current === 'playlists'}
    <Playlists />
  {:else if current === 'files'}
    {#key route.query.get('path')}
      <Files />
    {/key}
  {:else if current === 'shares'}
    <Shares />
  {:else if current === 'device'}
    <OnDevice />
  {:else}
    {#key current}
      <Groups by={current === 'genres' ? 'genre' : 'decade'} />
    {/key}
  {/if}
</div>

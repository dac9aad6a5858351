<script lang="ts">
  import { ListMusic } from 'lucide';
  import { Resource } from '../api/resource.svelte.ts';
  import type { Playlist, Track } from '../api/types.ts';
  import { count } from '../format.ts';
  import Cover from '../ui/Cover.svelte';
  import Form from '../ui/Form.svelte';
  import { attempt, toast } from '../ui/overlays.svelte.ts';
  import { addToPlaylist, createPlaylist, listPlaylists } from './playlists.ts';

  const { tracks, close }: { tracks: Track[]; close: () => void } = $props();
  const playlists = new Resource(listPlaylists);
  let name = $state('');

  async function addTo(playlist: Playlist) {
    const adding = addToPlaylist(playlist.id, tracks);
    close();
    await attempt(() => adding, `Added to ${playlist.name}`);
  }
</script>

<ul class="list">
  {#each playlists.value?.filter(({ rules }) => !rules) ?? [] as playlist (playlist.id)}
    <li>
      <button type="button" class="bare" onclick={() => addTo(playlist)}>
        <Cover id={playlist.coverId} size={160} width={2.5} icon={ListMusic} name={playlist.name} />
        <span class="fill clipped">{playlist.name}</span>
        <span class="muted small">{count(playlist.trackCount, 'track')}</span>
      </button>
    </li>
  {/each}
</ul>
<Form
  label="Make the playlist"
  onsubmit={() => createPlaylist(name.trim(), tracks).then(() => toast(`Added to ${name}`))}
  ondone={close}
>
  <label
    >A new playlist <input bind:value={name} placeholder="Its name" maxlength="200" pattern=".*\S.*" required></label
  >
</Form>

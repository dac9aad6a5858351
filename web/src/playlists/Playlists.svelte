<script lang="ts">
  import { Import, ListMusic, Plus, Sparkles } from 'lucide';
  import { Resource } from '../api/resource.svelte.ts';
  import { route } from '../route.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Icon from '../ui/Icon.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, openDialog } from '../ui/overlays.svelte.ts';
  import PlaylistCard from './PlaylistCard.svelte';
  import { createPlaylist, listPlaylists } from './playlists.ts';

  const playlists = new Resource(listPlaylists);
  const create = () =>
    ask({
      title: 'New playlist',
      label: 'Make it',
      field: { label: 'Name', maxLength: 200 },
      act: async (name) => route.go(`/playlist/${await createPlaylist(name, [])}`),
    });
  const createSmart = async () => openDialog('New smart playlist', (await import('./SmartEditor.svelte')).default, {});
</script>

<div class="row">
  <button type="button" onclick={create}><Icon of={Plus} />New playlist</button>
  <button type="button" onclick={createSmart}><Icon of={Sparkles} />New smart playlist</button>
  <a class="button" href="#/matching"><Icon of={Import} />From elsewhere</a>
</div>
<Loaded of={playlists} shape="cards">
  {#snippet children(found)}
    {#if found.length === 0}
      <Empty
        icon={ListMusic}
        title="No playlists yet"
        hint="Make one here, or from the menu of any track. A smart one fills itself by your rules."
      />
    {/if}
    <div class="cards">
      {#each found as playlist (playlist.id)}
        <PlaylistCard {playlist} />
      {/each}
    </div>
  {/snippet}
</Loaded>

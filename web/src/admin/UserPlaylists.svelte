<script lang="ts">
  import { ListMusic, Trash2 } from 'lucide';
  import { call } from '../api/client.ts';
  import { Pages } from '../api/pages.svelte.ts';
  import { count, dotted, formatLength } from '../format.ts';
  import { deleteItem } from '../library/menus.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { openDialog } from '../ui/overlays.svelte.ts';
  import PagedList from './PagedList.svelte';
  import PlaylistTracks from './PlaylistTracks.svelte';

  const { userId }: { userId: string } = $props();
  const pages = new Pages((query) => call('GET /api/admin/users/{userId}/playlists', { params: { userId }, query }));
</script>

<PagedList label="Playlists" {pages} empty={{ title: 'No playlists', icon: ListMusic }}>
  {#snippet row({ id, name, rules, trackCount, duration })}
    {@const params = { userId, id }}
    {@const remove = deleteItem(name, 'Its tracks stay in their library.', () =>
      call('DELETE /api/admin/users/{userId}/playlists/{id}', { params }),
    )}
    <button type="button" class="bare" onclick={() => openDialog(name, PlaylistTracks, params)}>
      <span class="fill">
        <b class="clipped">{name}</b>
        <span class="muted small"
          >{dotted(rules && 'Smart playlist', count(trackCount, 'track'), duration && formatLength(duration))}</span
        >
      </span>
    </button>
    <IconButton icon={Trash2} label="Delete {name}" onclick={remove.act} />
  {/snippet}
</PagedList>

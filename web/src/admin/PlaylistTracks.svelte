<script lang="ts">
  import { ListMusic } from 'lucide';
  import { call } from '../api/client.ts';
  import { Pages } from '../api/pages.svelte.ts';
  import { dotted, formatClock } from '../format.ts';
  import PagedList from './PagedList.svelte';

  const { userId, id }: { userId: string; id: string; close: () => void } = $props();
  const pages = new Pages((query) =>
    call('GET /api/admin/users/{userId}/playlists/{id}/tracks', { params: { userId, id }, query }),
  );
</script>

<PagedList label="Tracks" {pages} empty={{ title: 'No tracks', icon: ListMusic }}>
  {#snippet row({ title, artist, album, duration })}
    <div class="fill">
      <b class="clipped">{title}</b>
      <p class="clipped muted small">{dotted(artist, album)}</p>
    </div>
    <span class="muted small figure">{formatClock(duration)}</span>
  {/snippet}
</PagedList>

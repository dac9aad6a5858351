<script lang="ts">
  import { Ellipsis, Pause, Play, Podcast, RefreshCw } from 'lucide';
  import { call } from '../api/client.ts';
  import { Pages } from '../api/pages.svelte.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import type { Subscription } from '../api/types.ts';
  import { count, dotted, formatBytes } from '../format.ts';
  import { deleteItem } from '../library/menus.ts';
  import { kinds } from '../subscriptions/words.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { openMenu, toast } from '../ui/overlays.svelte.ts';
  import PagedList from './PagedList.svelte';

  const { userId }: { userId: string } = $props();
  const pages = new Pages((query) =>
    call('GET /api/admin/users/{userId}/subscriptions', { params: { userId }, query }),
  );

  function showMenu(event: MouseEvent, { id, title, kind, paused }: Subscription) {
    const params = { userId, id };
    const refresh = () =>
      call('POST /api/admin/users/{userId}/subscriptions/{id}/refresh', { params }).then(() =>
        toast('Refreshing. It is among their jobs.'),
      );
    const toggle = () =>
      call('PATCH /api/admin/users/{userId}/subscriptions/{id}', { params, body: { paused: !paused } }).then(
        noteChange,
      );
    openMenu(event, title, [
      kind === 'url' && { label: 'Refresh', icon: RefreshCw, act: refresh },
      { label: paused ? 'Go on' : 'Pause', icon: paused ? Play : Pause, act: toggle },
      deleteItem(title, 'Its feed stops working, and the episodes that it has fetched are deleted for good.', () =>
        call('DELETE /api/admin/users/{userId}/subscriptions/{id}', { params }),
      ),
    ]);
  }
</script>

<PagedList label="Subscriptions" {pages} empty={{ title: 'No subscriptions', icon: Podcast }}>
  {#snippet row(subscription)}
    {@const { title, kind, url, counts, size, paused, problem } = subscription}
    <div class="fill">
      <b class="clipped">{title}</b>
      <p class="clipped muted small">
        {dotted(count(counts.downloaded ?? 0, 'episode'), formatBytes(size), url ?? kinds[kind])}
      </p>
    </div>
    {#if problem}
      <span class="badge bad">Cannot be read</span>
    {:else if paused}
      <span class="badge">Paused</span>
    {/if}
    <IconButton icon={Ellipsis} label="More for {title}" onclick={(event) => showMenu(event, subscription)} />
  {/snippet}
</PagedList>

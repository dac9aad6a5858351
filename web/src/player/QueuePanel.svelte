<script lang="ts">
  import { ListPlus, Sparkles, Trash2, X } from 'lucide';
  import { call } from '../api/client.ts';
  import { count, formatLength } from '../format.ts';
  import { chooseAPlaylist } from '../library/menus.ts';
  import TrackRow from '../library/TrackRow.svelte';
  import { durationOf } from '../totals.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { attempt } from '../ui/overlays.svelte.ts';
  import Reorderable from '../ui/Reorderable.svelte';
  import { player } from './player.svelte.ts';

  const { queue } = player;
  const tracks = $derived(queue.entries.map(({ track }) => track));

  async function addAlike() {
    const ids = tracks.map(({ id }) => id);
    const { items } = await call('POST /api/auto-dj', { body: { seedIds: ids.slice(-50), excludedIds: ids } });
    if (items.length === 0) throw new Error('There is nothing more that you have not just heard.');
    player.enqueue(items, 'last');
  }

  const showCurrent = (list: HTMLElement) =>
    void setTimeout(() => list.closest('.scrolls')?.scrollTo({ top: Math.max(0, queue.index - 2) * 56 }), 50);
</script>

<div class="head">
  <p class="fill muted small">{count(tracks.length, 'track')} · {formatLength(durationOf(tracks))}</p>
  <IconButton icon={Sparkles} label="Add more like this" onclick={() => attempt(addAlike)} />
  <IconButton icon={ListPlus} label="Save the queue to a playlist" onclick={() => chooseAPlaylist(tracks)} />
  <IconButton icon={Trash2} label="Clear the queue" onclick={() => player.clear()} />
</div>
<div class="entries" {@attach showCurrent}>
  <Reorderable
    label="Queue"
    items={queue.entries}
    nameOf={({ track }) => track.title}
    onmove={(from, to) => queue.move(from, to)}
  >
    {#snippet row(entry)}
      <TrackRow track={entry.track} isCurrent={entry === queue.current} onplay={() => player.jumpTo(entry)}>
        <IconButton icon={X} label="Take {entry.track.title} out of the queue" onclick={() => player.remove(entry)} />
      </TrackRow>
    {/snippet}
  </Reorderable>
</div>

<style>
  .head {
    display: flex;
    align-items: center;
  }
  .entries {
    margin-inline: -0.6rem;
  }
</style>

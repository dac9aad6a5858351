<script lang="ts">
  import { Shuffle } from 'lucide';
  import { call } from '../api/client.ts';
  import { Paged } from '../api/paged.svelte.ts';
  import type { Track } from '../api/types.ts';
  import { count } from '../format.ts';
  import { player } from '../player/player.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { attempt } from '../ui/overlays.svelte.ts';
  import { filterInAddress, sortInAddress } from './filters.ts';
  import ListBar from './ListBar.svelte';
  import Scrolled from './Scrolled.svelte';
  import TrackRow from './TrackRow.svelte';

  const queueLength = 500;
  const sorts = {
    title: 'By title',
    album: 'By album',
    newest: 'Recently added',
    recentlyPlayed: 'Recently played',
    mostPlayed: 'Most played',
    starred: 'Starred',
    rating: 'By rating',
  };
  const read = (window: { offset?: number; limit: number }) =>
    call('GET /api/tracks', { query: { ...window, ...filterInAddress(), sort: sortInAddress(sorts) } });
  const list = new Paged(read);

  /** The track starts at once, and those after it join the queue when they have been read. */
  async function playFrom(track: Track, index: number) {
    player.play([track]);
    const { entries } = player.queue;
    const { items } = await read({ offset: index + 1, limit: queueLength });
    if (player.queue.entries === entries && player.track === track) player.queue.add(items, 'last');
  }

  const shuffle = async () =>
    player.play(
      (await call('GET /api/tracks', { query: { ...filterInAddress(), sort: 'random', limit: queueLength } })).items,
    );
</script>

<ListBar {sorts} summary={list.total.value ? count(list.total.value, 'track') : ''}>
  <IconButton icon={Shuffle} label="Play in a random order" onclick={() => attempt(shuffle)} />
</ListBar>
<Scrolled label="Tracks" {list}>
  {#snippet item(track, index)}
    <TrackRow {track} onplay={() => playFrom(track, index).catch(() => {})} />
  {/snippet}
</Scrolled>

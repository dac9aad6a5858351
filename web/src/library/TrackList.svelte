<script lang="ts">
  import type { Track } from '../api/types.ts';
  import { player } from '../player/player.svelte.ts';
  import Virtual from '../ui/Virtual.svelte';
  import TrackRow from './TrackRow.svelte';

  /** A click plays all of `queue`, which is the list itself unless given, from that track on. */
  const {
    label,
    tracks,
    queue = tracks,
    numbered,
  }: { label: string; tracks: Track[]; queue?: Track[]; numbered?: boolean } = $props();
</script>

<Virtual {label} count={tracks.length} height={56}>
  {#snippet cell(index)}
    {@const track = tracks[index]}
    {#if track}
      <TrackRow {track} {numbered} onplay={() => player.play(queue, queue.indexOf(track))} />
    {/if}
  {/snippet}
</Virtual>

<script lang="ts">
  import { Play, Shuffle } from 'lucide';
  import type { Track } from '../api/types.ts';
  import { player } from '../player/player.svelte.ts';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';

  const { tracks }: { tracks: Track[] } = $props();
</script>

<button type="button" class="primary" onclick={() => player.play(tracks)}><Icon of={Play} filled />Play</button>
<IconButton icon={Shuffle} label="Play in a random order" onclick={() => player.play(tracks, 0, { shuffle: true })} />

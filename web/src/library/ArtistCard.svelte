<script lang="ts">
  import { UserRound } from 'lucide';
  import type { Artist } from '../api/types.ts';
  import { count } from '../format.ts';
  import Card from '../ui/Card.svelte';

  const { artist }: { artist: Artist } = $props();
</script>

<Card
  href="#/artist/{artist.id}"
  id={artist.coverId}
  round
  icon={UserRound}
  title={artist.name}
  subtitle={artist.provider ?? count(artist.albumCount, 'album')}
/>

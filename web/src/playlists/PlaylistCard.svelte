<script lang="ts">
  import { ListMusic, Sparkles } from 'lucide';
  import type { Playlist } from '../api/types.ts';
  import { count, dotted } from '../format.ts';
  import Card from '../ui/Card.svelte';

  const { playlist }: { playlist: Playlist } = $props();
  const { id, name, rules, coverId, trackCount } = $derived(playlist);
</script>

<Card
  href="#/playlist/{id}"
  id={coverId}
  icon={rules ? Sparkles : ListMusic}
  title={name}
  subtitle={dotted(rules && 'Smart', count(trackCount, 'track'), playlist.provider)}
/>

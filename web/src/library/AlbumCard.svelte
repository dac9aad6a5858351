<script lang="ts">
  import type { Album } from '../api/types.ts';
  import { dotted } from '../format.ts';
  import Card from '../ui/Card.svelte';
  import Owner from './Owner.svelte';

  const { album }: { album: Album } = $props();
</script>

<Card href="#/album/{album.id}" id={album.coverId} title={album.name} subtitle={dotted(album.artist, album.year)}>
  {#snippet corner()}
    <Owner of={album} />
  {/snippet}
</Card>

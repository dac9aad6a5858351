<script lang="ts">
  // Long recordings, each with how much of it is left. A click plays it, and then the others.
  import { Play, Podcast } from 'lucide';
  import type { Track } from '../api/types.ts';
  import { dotted, formatLength } from '../format.ts';
  import { positionOf } from '../player/listen.ts';
  import { player } from '../player/player.svelte.ts';
  import Cover from '../ui/Cover.svelte';
  import Icon from '../ui/Icon.svelte';

  const { title, tracks }: { title: string; tracks: Track[] } = $props();
</script>

<section class="stack" aria-label={title}>
  <h2>{title}</h2>
  <div class="tiles">
    {#each tracks as track, index (track.id)}
      {@const position = positionOf(track)}
      <button type="button" class="bare" onclick={() => player.play(tracks, index)}>
        <Cover id={track.coverId} size={160} width={3.6} name={track.album} icon={Podcast} />
        <span class="fill">
          <b class="clipped">{track.title}</b>
          <span class="clipped muted small"
            >{dotted(`${formatLength(track.duration - position)}${position > 0 ? ' left' : ''}`, track.album)}</span
          >
          {#if position > 0}
            <progress aria-hidden="true" max={track.duration} value={position}></progress>
          {/if}
        </span>
        <Icon of={Play} filled size={16} />
      </button>
    {/each}
  </div>
</section>

<style>
  .tiles {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(19rem, 100%), 1fr));
    gap: 0.6rem;
  }
  button.bare {
    padding: 0.5rem 1rem 0.5rem 0.5rem;
    border: 1px solid var(--line);
    background: var(--raised);
  }
  button.bare:hover {
    background: var(--hover);
  }
  b {
    font-weight: 580;
  }
  progress {
    display: block;
    margin-top: 0.3rem;
  }
</style>

<script lang="ts">
  import { Ellipsis } from 'lucide';
  import type { Track } from '../api/types.ts';
  import { albumLinkOf, openTrackMenu } from '../library/menus.ts';
  import Star from '../library/Star.svelte';
  import Cover from '../ui/Cover.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import { details } from './details.svelte.ts';
  import SeekBar from './SeekBar.svelte';
  import Stage from './Stage.svelte';
  import Transport from './Transport.svelte';

  const { track }: { track: Track } = $props();
</script>

<div class="glow" aria-hidden="true"><Cover id={track.coverId} size={160} name={track.album} /></div>
<div class="calm">
  <Stage {track} />
  <div class="controls stack">
    <div class="about">
      <div class="fill">
        <h1 class="clipped">{track.title}</h1>
        <p class="clipped muted">
          {details.chapter?.title || track.artist} · <a href={albumLinkOf(track)}>{track.album}</a>
        </p>
      </div>
      <Star thing={track} name={track.title} />
      <IconButton icon={Ellipsis} label="More for {track.title}" onclick={(event) => openTrackMenu(event, track)} />
    </div>
    <SeekBar peaks={details.peaks} marks={details.chapters.map(({ start }) => start)} />
    <Transport large />
  </div>
</div>

<style>
  .glow {
    position: fixed;
    z-index: -1;
    inset: -20vmax auto auto -5vmax;
    width: 70vmax;
    opacity: 0.16;
    filter: blur(7rem) saturate(1.4);
  }
  .calm {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    gap: 1.5rem;
  }
  .controls {
    gap: 0.75rem;
    justify-self: center;
    width: min(38rem, 100%);
  }
  .about {
    display: flex;
    align-items: center;
  }
  h1 {
    font-size: 1.45rem;
    line-height: 1.3;
  }
</style>

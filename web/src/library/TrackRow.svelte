<script lang="ts">
  import { ArrowDownToLine, AudioLines, Ellipsis } from 'lucide';
  import type { Snippet } from 'svelte';
  import type { Track } from '../api/types.ts';
  import { formatClock } from '../format.ts';
  import { device } from '../offline/device.svelte.ts';
  import { canPlay, player } from '../player/player.svelte.ts';
  import Cover from '../ui/Cover.svelte';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import type { MenuItem } from '../ui/overlays.svelte.ts';
  import { openTrackMenu } from './menus.ts';
  import Owner from './Owner.svelte';
  import Star from './Star.svelte';

  interface Props {
    track: Track;
    onplay: () => void;
    isCurrent?: boolean;
    /** Within an album: its number stands in for the cover. */
    numbered?: boolean;
    more?: MenuItem[];
    /** In the place of the star and the menu. */
    children?: Snippet;
  }
  const { track, onplay, isCurrent, numbered = false, more, children }: Props = $props();
  const isPlaying = $derived(isCurrent ?? player.track?.id === track.id);
</script>

<div class="track" class:current={isPlaying} class:away={!canPlay(track)}>
  <button type="button" class="bare" aria-current={isPlaying} onclick={onplay}>
    <span class="unseen">Play</span>
    {#if isPlaying}
      <span class="lead"><Icon of={AudioLines} /></span>
    {:else if numbered}
      <span class="lead muted figure" aria-hidden="true">{track.track}</span>
    {:else}
      <Cover id={track.coverId} size={160} width={2.5} name={track.album} />
    {/if}
    <span class="fill">
      <b class="clipped">{track.title}</b>
      <span class="byline">
        <span class="clipped muted small">{track.artist}</span>
        {#if !numbered}
          <Owner of={track} />
        {/if}
      </span>
    </span>
    {#if !numbered && !children}
      <span class="album clipped muted small on-desktop">{track.album}</span>
    {/if}
    {#if device.has(track)}
      <span class="muted held" title="On this device"><Icon of={ArrowDownToLine} size={14} /></span>
    {/if}
    <span class="muted small figure">{formatClock(track.duration)}</span>
  </button>
  {#if children}
    {@render children()}
  {:else}
    <span class="on-desktop"><Star thing={track} name={track.title} /></span>
    <IconButton icon={Ellipsis} label="More for {track.title}" onclick={(event) => openTrackMenu(event, track, more)} />
  {/if}
</div>

<style>
  .track {
    display: flex;
    align-items: center;
    height: 56px;
    padding-left: 0.5rem;
    border-radius: var(--radius);
  }
  @media (hover: hover) {
    .track:hover {
      background: var(--hover);
    }
  }
  .track > button {
    height: 100%;
    padding-right: 0.5rem;
    outline-offset: -2px;
    background: none;
  }
  .lead {
    display: grid;
    flex: none;
    place-items: center;
    width: 2.5rem;
  }
  b {
    font-weight: 540;
  }
  .byline {
    display: flex;
    gap: 0.5rem;
    align-items: center;
  }
  .album {
    flex: 0.7;
  }
  .held {
    display: grid;
  }
  /* So that the column of albums stays straight. */
  @media (width >= 52rem) {
    .album + .held {
      margin-left: -1.675rem;
    }
    .album {
      padding-right: 1.5rem;
    }
  }
  .current {
    color: var(--accent-text);
  }
  .away b {
    color: var(--muted);
    font-weight: 400;
    text-decoration: line-through;
  }
</style>

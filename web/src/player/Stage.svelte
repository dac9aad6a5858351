<script lang="ts">
  // The cover or the video, as large as its place allows.
  import type { Track } from '../api/types.ts';
  import Cover from '../ui/Cover.svelte';
  import { details } from './details.svelte.ts';
  import { player } from './player.svelte.ts';

  const { track }: { track: Track } = $props();
  const video = player.engine.screen.element;

  const stampOf = (seconds = 0) => new Date(seconds * 1000).toISOString().slice(11, 23);
  const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

  /** Its own controls have full screen, picture in picture and the choice of subtitles. */
  function holdVideo(place: HTMLElement) {
    place.append(Object.assign(video, { controls: true }));
  }

  $effect(() => {
    if (!track.hasVideo) return;
    const subtitles = details.words.flatMap(({ language, lines }, place) => {
      if (!language) return [];
      const cues = lines.map(({ start, end, text }) => `${stampOf(start)} --> ${stampOf(end)}\n${escaped(text)}`);
      const src = URL.createObjectURL(new Blob([['WEBVTT', ...cues].join('\n\n')], { type: 'text/vtt' }));
      const element = Object.assign(document.createElement('track'), {
        src,
        srclang: language,
        label: language,
        kind: 'subtitles',
      });
      video.append(element);
      element.track.mode = details.words.findIndex((each) => each.language) === place ? 'showing' : 'disabled';
      return [element];
    });
    return () => {
      for (const element of subtitles) {
        element.remove();
        URL.revokeObjectURL(element.src);
      }
    };
  });
</script>

<div class="stage">
  {#if track.hasVideo}
    <div class="screen" {@attach holdVideo}></div>
  {:else}
    <div class="art"><Cover id={track.coverId} size={1200} name={track.album} /></div>
  {/if}
  {#if player.interlude !== undefined && player.following}
    <div class="interlude stack" role="status">
      <p>{player.interlude === 'asking' ? 'Still watching? Up next:' : `Next in ${player.interlude}`}</p>
      <h2>{player.following.track.title}</h2>
      <div class="row">
        <button type="button" class="primary" onclick={player.next}>Play now</button>
        <button type="button" onclick={player.stay}>Stay here</button>
      </div>
    </div>
  {/if}
</div>

<style>
  .stage {
    position: relative;
    display: grid;
    place-items: center;
    min-height: 0;
    container-type: size;
  }
  .art {
    width: min(100cqw, 100cqh);
  }
  .art :global(.cover) {
    box-shadow: var(--shadow);
  }
  .screen,
  .screen :global(video) {
    width: 100cqw;
    height: min(100cqh, 56.25cqw);
    border-radius: var(--radius);
    background: #000;
  }
  .interlude {
    position: absolute;
    max-width: 90%;
    padding: 1.25rem 1.75rem;
    border-radius: 1rem;
    background: var(--raised);
    box-shadow: var(--shadow);
  }
</style>

<script lang="ts">
  import { ArrowDownToLine, Play, X } from 'lucide';
  import { count, dotted, formatBytes } from '../format.ts';
  import { albumLinkOf } from '../library/menus.ts';
  import { player } from '../player/player.svelte.ts';
  import { prefer, preferences } from '../settings/preferences.svelte.ts';
  import Cover from '../ui/Cover.svelte';
  import Empty from '../ui/Empty.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import { toast } from '../ui/overlays.svelte.ts';
  import type { Kept } from './database.ts';
  import { device } from './device.svelte.ts';

  const limits = [0.5e9, 1e9, 2e9, 5e9, 10e9, 20e9, 50e9];
  const linkOf = ({ id, kind, tracks }: Kept) =>
    kind === 'episode' && tracks[0] ? albumLinkOf(tracks[0]) : `#/${kind}/${id}`;

  function setLimit(deviceBytes: number) {
    if (deviceBytes < device.keptBytes) toast(`${formatBytes(device.keptBytes)} is kept. Remove something first.`);
    else prefer({ deviceBytes });
  }
</script>

<div class="stack narrow">
  <div class="panel row">
    <div class="fill">
      <p id="room">{formatBytes(device.usedBytes)} of {formatBytes(preferences().deviceBytes)} used</p>
      <progress aria-labelledby="room" max={preferences().deviceBytes} value={device.usedBytes}></progress>
    </div>
    <select aria-label="Size limit" bind:value={() => preferences().deviceBytes, setLimit}>
      {#each limits as bytes (bytes)}
        <option value={bytes}>{formatBytes(bytes)}</option>
      {/each}
    </select>
  </div>
  {#if device.trouble}
    <p class="row bad" role="alert">
      {device.trouble} <button type="button" onclick={() => device.fetchMissing()}>Try again</button>
    </p>
  {/if}
  {#if device.kept.size === 0}
    <Empty
      icon={ArrowDownToLine}
      title="Nothing is kept here yet"
      hint="Choose “Keep offline” on an album, a playlist or an episode, and it plays without a network."
    />
  {/if}
  <ul class="list">
    {#each device.kept.values() as kept (kept.id)}
      {@const { title, subtitle, tracks } = kept}
      {@const share = device.shareOf(kept)}
      <li>
        <Cover id={tracks[0]?.coverId} size={160} width={3} name={title} />
        <a class="fill plain-link" href={linkOf(kept)}>
          <b class="clipped">{title}</b>
          <span class="clipped muted small"
            >{dotted(subtitle, count(tracks.length, 'track'), share < 1 && `${Math.floor(share * 100)}% here`)}</span
          >
        </a>
        <IconButton icon={Play} filled label="Play {title}" onclick={() => player.play(tracks)} />
        <IconButton icon={X} label="Take {title} off this device" onclick={() => device.drop(kept.id)} />
      </li>
    {/each}
  </ul>
</div>

<style>
  .panel {
    gap: 1.5rem;
  }
</style>

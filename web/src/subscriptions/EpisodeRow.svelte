<script lang="ts">
  import {
    ArrowDownToLine,
    CircleOff,
    CloudDownload,
    Ellipsis,
    Pin,
    PinOff,
    Play,
    RefreshCw,
    RotateCw,
    X,
  } from 'lucide';
  import { live } from '../activity/live.svelte.ts';
  import { call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import type { Episode, Job } from '../api/types.ts';
  import { dotted, formatDay, formatLength } from '../format.ts';
  import { deleteItem, queueItems } from '../library/menus.ts';
  import { device } from '../offline/device.svelte.ts';
  import { positionOf } from '../player/listen.ts';
  import { player } from '../player/player.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { attempt, openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import Notes from './Notes.svelte';
  import { failureOf, stateOf } from './words.ts';

  const { episode, onplay }: { episode: Episode; onplay: () => void } = $props();
  const { id, title, status, track, pinned } = $derived(episode);
  const params = $derived({ id });
  const duration = $derived(track?.duration ?? episode.duration);
  const position = $derived(track ? positionOf(track) : 0);
  const isKept = $derived(device.kept.has(id));

  function follow(answer: Episode & { job?: Job }) {
    if (answer.job) live.learn(answer.job);
    noteChange();
  }
  const download = () => call('POST /api/episodes/{id}/download', { params }).then(follow);

  const showMenu = (event: MouseEvent) =>
    openMenu(event, title, [
      ...(track ? queueItems([track]) : []),
      track &&
        (isKept
          ? { label: 'Take off this device', icon: X, act: () => device.drop(id) }
          : {
              label: 'Keep offline',
              icon: ArrowDownToLine,
              act: () => device.keep({ id, kind: 'episode', title, subtitle: track.album, tracks: [track] }),
            }),
      {
        label: pinned ? 'Unpin' : 'Pin, so that it stays',
        icon: pinned ? PinOff : Pin,
        act: () => call('PATCH /api/episodes/{id}', { params, body: { pinned: !pinned } }).then(follow),
      },
      (status === 'error' || status === 'skipped') && {
        label: 'Hand back to the rules',
        icon: RotateCw,
        act: () => call('POST /api/episodes/{id}/requeue', { params }).then(follow),
      },
      ['queued', 'upcoming', 'error'].includes(status) && {
        label: 'Skip',
        icon: CircleOff,
        act: () => call('POST /api/episodes/{id}/skip', { params }).then(follow),
      },
      {
        label: 'Read its details again',
        icon: RefreshCw,
        act: () => call('POST /api/episodes/{id}/refresh', { params }).then(live.learn),
      },
      track &&
        deleteItem(title, 'Its file is deleted, and no refresh brings it back.', () =>
          call('DELETE /api/episodes/{id}', { params }),
        ),
    ]);
</script>

<li class:current={track && player.track?.id === track.id}>
  {#if track}
    <IconButton class="lead" icon={Play} filled size={16} label="Play {title}" onclick={onplay} />
  {:else}
    <IconButton
      icon={CloudDownload}
      label="Download {title}"
      disabled={status === 'queued'}
      onclick={() => attempt(download)}
    />
  {/if}
  <div class="fill">
    <button type="button" class="bare" title="Show notes" onclick={() => openDialog(title, Notes, { id })}>
      <b>{title}</b>
    </button>
    {#if status === 'error'}
      <p class="bad small">{failureOf(episode)}</p>
    {:else if episode.summary}
      <p class="clipped muted small">{episode.summary}</p>
    {/if}
    <p class="muted small">
      {#if !track}
        <span class="badge" class:bad={status === 'error'} class:busy={status === 'queued'}>{stateOf(episode)}</span>
      {/if}
      {dotted(
        formatDay(episode.publishedAt),
        duration && `${formatLength(duration - position)}${position ? ' left' : ''}`,
        !position && track?.playCount && 'Heard',
        pinned && 'Pinned',
        isKept && track && (device.has(track) ? 'On this device' : 'Coming to this device'),
      )}
    </p>
  </div>
  <IconButton icon={Ellipsis} label="More for {title}" onclick={showMenu} />
</li>

<style>
  li :global(button.round.lead) {
    background: var(--accent-wash);
    color: var(--accent-text);
  }
  button.bare {
    min-height: 1.6rem;
    background: none;
  }
  button.bare:hover {
    text-decoration: underline;
  }
  b {
    font-weight: 580;
  }
  .current b {
    color: var(--accent-text);
  }
</style>

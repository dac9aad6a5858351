<script lang="ts">
  import { Download, Play, RotateCw, X } from 'lucide';
  import { call } from '../api/client.ts';
  import { save } from '../library/menus.ts';
  import { player } from '../player/player.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { attempt } from '../ui/overlays.svelte.ts';
  import { hasEnded, live, type Told } from './live.svelte.ts';
  import { titleOf } from './words.ts';

  const { job }: { job: Told } = $props();
  const name = $derived(titleOf(job));
  const maxPlayed = 100;

  /** The first track starts without waiting for the others. */
  async function play() {
    const [first, ...rest] = job.itemIds.slice(0, maxPlayed);
    const read = (id = '') => call('GET /api/tracks/{id}', { params: { id } });
    player.play([await read(first)]);
    const { entries } = player.queue;
    const others = (await Promise.allSettled(rest.map(read))).flatMap((result) =>
      result.status === 'fulfilled' ? [result.value] : [],
    );
    if (player.queue.entries === entries) player.queue.add(others, 'last');
  }
</script>

{#if !hasEnded(job)}
  <IconButton
    icon={X}
    label="Cancel {name}"
    onclick={() => attempt(() => call('POST /api/jobs/{id}/cancel', { params: job }).then(live.learn))}
  />
{:else if job.status !== 'completed'}
  <IconButton
    icon={RotateCw}
    label="Retry {name}"
    onclick={() => attempt(() => call('POST /api/jobs/{id}/retry', { params: job }).then(live.learn))}
  />
{/if}
{#if job.downloadPath}
  <IconButton icon={Download} label="Download {name}" onclick={() => save(`.${job.downloadPath}`)} />
{:else if hasEnded(job) && job.itemIds.length > 0}
  <IconButton icon={Play} filled label="Play {name}" onclick={() => attempt(play)} />
{/if}

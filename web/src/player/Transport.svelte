<script lang="ts">
  import { Pause, Play, Repeat, Repeat1, RotateCcw, RotateCw, Shuffle, SkipBack, SkipForward } from 'lucide';
  import IconButton from '../ui/IconButton.svelte';
  import { player } from './player.svelte.ts';

  /** In the mini player, a phone has room for the middle two only. */
  const { large = false }: { large?: boolean } = $props();
  const { queue, engine } = player;
  const size = $derived(large ? 22 : 18);
  const outer = $derived(large ? undefined : 'on-desktop');
  const isTalk = $derived(player.track?.subscriptionId !== undefined);
</script>

<div class="transport" class:large>
  {#if isTalk}
    <IconButton class={outer} {size} icon={RotateCcw} label="Back 15 seconds" onclick={() => player.skip(-15)} />
  {:else}
    <IconButton
      class={outer}
      {size}
      icon={Shuffle}
      label="Shuffle"
      aria-pressed={queue.isShuffled}
      onclick={queue.toggleShuffle}
    />
  {/if}
  <IconButton class={outer} {size} filled icon={SkipBack} label="Previous" onclick={player.previous} />
  <IconButton
    class={['primary', 'toggle', engine.isWaiting && 'waiting']}
    size={size + 2}
    filled
    icon={engine.isPlaying ? Pause : Play}
    label={engine.isPlaying ? 'Pause' : 'Play'}
    onclick={player.toggle}
  />
  <IconButton {size} filled icon={SkipForward} label="Next" onclick={player.next} />
  {#if isTalk}
    <IconButton class={outer} {size} icon={RotateCw} label="On 30 seconds" onclick={() => player.skip(30)} />
  {:else}
    <IconButton
      class={outer}
      {size}
      icon={queue.repeat === 'one' ? Repeat1 : Repeat}
      label="Repeat: {queue.repeat}"
      aria-pressed={queue.repeat !== 'off'}
      onclick={queue.cycleRepeat}
    />
  {/if}
</div>

<style>
  .transport {
    display: flex;
    gap: 0.35rem;
    align-items: center;
    justify-content: center;
  }
  .large {
    gap: clamp(0.4rem, 3vw, 1.1rem);
  }
  .large :global(button) {
    width: 3rem;
    height: 3rem;
  }
  .large :global(button.toggle) {
    width: 4rem;
    height: 4rem;
  }
  .transport :global(.waiting) {
    animation: pulse 1s 0.3s infinite;
  }
</style>

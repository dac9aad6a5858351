<script lang="ts">
  import { count } from '../format.ts';
  import { player } from './player.svelte.ts';

  const { sleep } = player;
  const noun = $derived(player.track?.subscriptionId ? 'episode' : 'track');
  const state = $derived.by(() => {
    if (sleep.until) return `Stops at ${new Date(sleep.until).toLocaleTimeString(undefined, { timeStyle: 'short' })}.`;
    if (sleep.endsLeft)
      return sleep.endsLeft === 1 ? `Stops at the end of this ${noun}.` : `Stops after ${count(sleep.endsLeft, noun)}.`;
    return 'Plays on until you stop it.';
  });
</script>

<div class="stack">
  <div class="row">
    <p class="fill" role="status">{state}</p>
    <button type="button" disabled={!sleep.isSet} onclick={() => sleep.cancel()}>Turn off</button>
  </div>
  <fieldset>
    <legend>Stop in</legend>
    <div class="row">
      {#each [5, 15, 30, 45, 60, 90] as minutes (minutes)}
        <button type="button" onclick={() => sleep.inMinutes(minutes)}>{minutes} min</button>
      {/each}
    </div>
  </fieldset>
  <fieldset>
    <legend>Stop after</legend>
    <div class="row">
      {#each [1, 2, 3, 5] as ends (ends)}
        <button type="button" onclick={() => sleep.afterEnds(ends)}>
          {ends === 1 ? `This ${noun}` : count(ends, noun)}
        </button>
      {/each}
    </div>
  </fieldset>
</div>

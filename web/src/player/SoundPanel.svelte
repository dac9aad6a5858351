<script lang="ts">
  import { bands, prefer, preferences } from '../settings/preferences.svelte.ts';
  import { player } from './player.svelte.ts';
  import Volume from './Volume.svelte';

  const presets = {
    Flat: bands.map(() => 0),
    Bass: [6, 5, 4, 2, 0, 0, 0, 0, 0, 0],
    Voice: [-6, -4, -2, 0, 1, 3, 4, 3, 0, -2],
    Bright: [0, 0, 0, 0, 0, 1, 2, 4, 5, 5],
  };
  const { equaliser, crossfade, replayGain } = $derived(preferences());
  const speedName = $derived(player.track?.subscriptionId ? 'episodeSpeed' : 'musicSpeed');
  const nameOf = (hertz: number) => (hertz < 1000 ? String(hertz) : `${hertz / 1000}k`);
</script>

<div class="stack">
  <Volume />
  <label>
    Speed of {speedName === 'musicSpeed' ? 'music' : 'episodes'}: {preferences()[speedName]}×
    <input
      type="range"
      min="0.5"
      max="3"
      step="0.05"
      value={preferences()[speedName]}
      oninput={({ currentTarget }) => prefer({ [speedName]: currentTarget.valueAsNumber })}
    >
  </label>
  <label>
    Crossfade: {crossfade > 0 ? `${crossfade} s` : 'off'}
    <input
      type="range"
      max="12"
      value={crossfade}
      oninput={({ currentTarget }) => prefer({ crossfade: currentTarget.valueAsNumber })}
    >
  </label>
  <label>
    Even out loudness (ReplayGain)
    <select bind:value={() => replayGain, (mode) => prefer({ replayGain: mode })}>
      <option value="track">Between tracks</option>
      <option value="album">Between albums</option>
      <option value="off">Off</option>
    </select>
  </label>
  <fieldset class="stack">
    <legend>Equaliser</legend>
    <div class="bands">
      {#each bands as hertz, band (hertz)}
        <label>
          <input
            type="range"
            min="-12"
            max="12"
            aria-label="{nameOf(hertz)} hertz"
            aria-valuetext="{equaliser[band]} decibels"
            value={equaliser[band]}
            oninput={({ currentTarget }) => prefer({ equaliser: equaliser.with(band, currentTarget.valueAsNumber) })}
          >
          <span class="muted">{nameOf(hertz)}</span>
        </label>
      {/each}
    </div>
    <div class="row">
      {#each Object.entries(presets) as [name, gains] (name)}
        <button
          type="button"
          class:primary={String(gains) === String(equaliser)}
          onclick={() => prefer({ equaliser: gains })}
        >
          {name}
        </button>
      {/each}
    </div>
  </fieldset>
</div>

<style>
  .bands {
    display: flex;
    justify-content: space-between;
  }
  .bands label {
    justify-items: center;
    font-size: 0.7rem;
  }
  .bands input {
    width: 1.6rem;
    height: 7.5rem;
    direction: rtl;
    writing-mode: vertical-lr;
  }
</style>

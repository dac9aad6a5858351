<script lang="ts">
  import { Volume2, VolumeX } from 'lucide';
  import { prefer, preferences } from '../settings/preferences.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { toggleMute } from './keys.ts';

  const { volume } = $derived(preferences());
</script>

<div>
  <IconButton icon={volume > 0 ? Volume2 : VolumeX} label={volume > 0 ? 'Mute' : 'Unmute'} onclick={toggleMute} />
  <input
    type="range"
    aria-label="Volume"
    max="1"
    step="0.02"
    value={volume}
    oninput={({ currentTarget }) => prefer({ volume: currentTarget.valueAsNumber })}
  >
</div>

<style>
  div {
    display: flex;
    align-items: center;
  }
  input {
    width: 6rem;
  }
</style>

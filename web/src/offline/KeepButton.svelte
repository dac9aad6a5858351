<script lang="ts">
  import { ArrowDownToLine, CircleCheck } from 'lucide';
  import Icon from '../ui/Icon.svelte';
  import { attempt } from '../ui/overlays.svelte.ts';
  import type { Kept } from './database.ts';
  import { device } from './device.svelte.ts';

  const { kept }: { kept: Kept } = $props();
  const held = $derived(device.kept.get(kept.id));
  const share = $derived(held && device.shareOf(held));
</script>

<button
  type="button"
  aria-pressed={held !== undefined}
  onclick={() => attempt(() => (held ? device.drop(kept.id) : device.keep(kept)))}
>
  <Icon of={share === 1 ? CircleCheck : ArrowDownToLine} />
  {share === undefined ? 'Keep offline' : share < 1 ? `Keeping, ${Math.floor(share * 100)}%` : 'Kept offline'}
</button>

<style>
  [aria-pressed="true"] {
    color: var(--accent-text);
  }
</style>

<script lang="ts">
  import Icon from '../ui/Icon.svelte';
  import { attempt } from '../ui/overlays.svelte.ts';
  import { keepItem } from './keep.ts';

  const { id }: { id: string } = $props();
  const { label, icon, act } = $derived(keepItem(id));
</script>

<button type="button" onclick={() => attempt(act)}><Icon of={icon} />{label}</button>

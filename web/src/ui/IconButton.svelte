<script lang="ts">
  import type { IconNode } from 'lucide';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import Icon from './Icon.svelte';

  type Props = HTMLButtonAttributes & { icon: IconNode; label: string; size?: number; filled?: boolean };
  const { icon, label, size, filled, class: more, ...button }: Props = $props();
</script>

<button type="button" class={['round', more]} aria-label={label} title={label} {...button}>
  <Icon of={icon} {size} {filled} />
</button>

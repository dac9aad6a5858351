<script lang="ts">
  import { Star } from 'lucide';
  import IconButton from '../ui/IconButton.svelte';
  import { isStarred, type Markable, mark } from './marks.svelte.ts';

  const { thing, name }: { thing: Markable; name: string } = $props();
  const isOn = $derived(isStarred(thing));
</script>

<IconButton
  icon={Star}
  label="Star {name}"
  filled={isOn}
  aria-pressed={isOn}
  onclick={() => mark(thing, { starred: !isOn })}
/>

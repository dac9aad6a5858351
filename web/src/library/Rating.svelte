<script lang="ts">
  import { Star } from 'lucide';
  import { count } from '../format.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { type Markable, mark, ratingOf } from './marks.svelte.ts';

  const { thing, close }: { thing: Markable; close: () => void } = $props();
  const rate = (rating: number) => mark(thing, { rating }).then(close);
</script>

<div class="row">
  {#each [1, 2, 3, 4, 5] as rating (rating)}
    {@const isOn = rating <= ratingOf(thing)}
    <IconButton
      icon={Star}
      size={26}
      label={count(rating, 'star')}
      filled={isOn}
      aria-pressed={isOn}
      onclick={() => rate(rating)}
    />
  {/each}
  <button type="button" onclick={() => rate(0)}>No rating</button>
</div>

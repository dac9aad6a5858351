<script lang="ts">
  // A list or a grid of any length that scrolls with the page, and holds only the cells near the window.
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    count: number;
    /** Of a row, in pixels. In a grid it is what a cell has below its square picture. */
    height: number;
    grid?: boolean;
    /** Told of the cells on screen, once the scrolling has slowed. */
    onshow?: (first: number, last: number) => void;
    /** A cell that stays, wherever the window is. */
    held?: number;
    cell: Snippet<[number]>;
  }
  const { label, count, height, grid = false, onshow, held, cell }: Props = $props();

  /** How far beyond the window cells are made, so that a quick scroll or the Tab key finds them there. */
  const margin = 500;
  let list = $state<HTMLElement>();
  let width = $state(0);
  let windowHeight = $state(innerHeight);
  let top = $state(0);

  const gap = $derived(grid ? (width < 600 ? 14 : 20) : 0);
  const columns = $derived(grid ? Math.max(2, Math.floor((width + gap) / (160 + gap))) : 1);
  const cellWidth = $derived((width - gap * (columns - 1)) / columns);
  const rowHeight = $derived(height + (grid ? cellWidth + gap : 0));
  const indexAt = (offset: number) => Math.max(0, Math.floor(offset / rowHeight)) * columns;
  const first = $derived(Math.min(count, indexAt(-top - margin)));
  const end = $derived(width === 0 ? first : Math.min(count, indexAt(-top + windowHeight + margin) + columns));
  const indexes = $derived.by(() => {
    const near = Array.from({ length: end - first }, (_, step) => first + step);
    return held === undefined || near.includes(held) ? near : [...near, held].sort((a, b) => a - b);
  });

  function measure() {
    top = list?.getBoundingClientRect().top ?? 0;
  }
  $effect(() => {
    void [width, count];
    measure();
  });
  $effect(() => {
    const stretch = [first, Math.max(first, end - 1)] as const;
    const timer = setTimeout(() => onshow?.(...stretch), 50);
    return () => clearTimeout(timer);
  });
</script>

<svelte:window onscrollcapture={measure} bind:innerHeight={windowHeight} />

<ul
  aria-label={label}
  bind:this={list}
  bind:clientWidth={width}
  style:height="{Math.ceil(count / columns) * rowHeight}px"
>
  {#each indexes as index (index)}
    <li
      aria-setsize={count}
      aria-posinset={index + 1}
      class:held={index === held}
      style:width="{cellWidth}px"
      style:height="{rowHeight - gap}px"
      style:top="{Math.floor(index / columns) * rowHeight}px"
      style:left="{(index % columns) * (cellWidth + gap)}px"
    >
      {@render cell(index)}
    </li>
  {/each}
</ul>

<style>
  ul {
    position: relative;
    padding: 0;
    list-style: none;
    overflow-anchor: none;
  }
  li {
    position: absolute;
  }
  .held {
    z-index: 1;
  }
</style>

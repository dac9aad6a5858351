<script lang="ts" generics="Item">
  // A list whose rows are moved by their handles: dragged with a pointer, or stepped with the arrow keys.
  import { GripVertical } from 'lucide';
  import { type Snippet, tick } from 'svelte';
  import IconButton from './IconButton.svelte';
  import Virtual from './Virtual.svelte';

  interface Props {
    label: string;
    items: Item[];
    nameOf: (item: Item) => string;
    onmove: (from: number, to: number) => void;
    row: Snippet<[Item, number]>;
  }
  const { label, items, nameOf, onmove, row }: Props = $props();

  const height = 56;
  const edge = 110;
  let whole: HTMLElement;
  let drag = $state<{ from: number; pointerY: number; offset: number }>();
  let said = $state('');
  const within = (index: number) => Math.max(0, Math.min(items.length - 1, index));
  const target = $derived(drag && within(drag.from + Math.round(drag.offset / height)));

  function shiftOf(index: number): number {
    if (!drag || target === undefined) return 0;
    if (index === drag.from) return drag.offset;
    return index > drag.from && index <= target ? -height : index < drag.from && index >= target ? height : 0;
  }

  /** Runs at every frame of a drag, so that the list scrolls on while the pointer rests near an edge. */
  function follow() {
    if (!drag) return;
    const scroller = whole.closest('.scrolls');
    const { top, bottom } = scroller?.getBoundingClientRect() ?? { top: 0, bottom: innerHeight - 80 };
    const beyond = Math.min(0, drag.pointerY - top - edge / 2) + Math.max(0, drag.pointerY - bottom + edge / 2);
    (scroller ?? window).scrollBy(0, beyond / 4);
    drag.offset = drag.pointerY - whole.getBoundingClientRect().top - (drag.from + 0.5) * height;
    requestAnimationFrame(follow);
  }

  function grab(event: PointerEvent & { currentTarget: HTMLElement }, from: number) {
    event.currentTarget.setPointerCapture(event.pointerId);
    drag = { from, pointerY: event.clientY, offset: 0 };
    follow();
  }

  async function move(from: number, to: number | undefined) {
    drag = undefined;
    const item = items[from];
    if (!item || to === undefined || to === from) return;
    onmove(from, to);
    said = `${nameOf(item)} is now at ${to + 1} of ${items.length}`;
    await tick();
    whole.querySelector<HTMLElement>(`[aria-posinset="${to + 1}"] .handle`)?.focus();
  }

  function drop({ clientY }: PointerEvent) {
    if (drag) void move(drag.from, within(Math.floor((clientY - whole.getBoundingClientRect().top) / height)));
  }

  function step(event: KeyboardEvent, from: number) {
    const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    void move(from, within(from + by));
  }
</script>

<div bind:this={whole}>
  <Virtual {label} count={items.length} {height} held={drag?.from}>
    {#snippet cell(index)}
      {@const item = items[index]}
      {#if item}
        <div class="entry" class:lifted={index === drag?.from} style:translate="0 {shiftOf(index)}px">
          <IconButton
            class="handle"
            icon={GripVertical}
            label="Move {nameOf(item)}: drag, or press up or down"
            onpointerdown={(event) => grab(event, index)}
            onpointermove={({ clientY }) => {
              if (drag) drag.pointerY = clientY;
            }}
            onpointerup={drop}
            onpointercancel={() => (drag = undefined)}
            onkeydown={(event) => step(event, index)}
          />
          <div class="fill">{@render row(item, index)}</div>
        </div>
      {/if}
    {/snippet}
  </Virtual>
  <p class="unseen" role="status">{said}</p>
</div>

<style>
  .entry {
    display: flex;
    align-items: center;
    border-radius: var(--radius);
  }
  .entry :global(.handle) {
    width: 1.9rem;
    color: var(--muted);
    cursor: grab;
    touch-action: none;
  }
  .lifted {
    background: var(--raised);
    box-shadow: var(--shadow);
  }
</style>

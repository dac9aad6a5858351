<script lang="ts">
  import Icon from './Icon.svelte';
  import { attempt, type MenuItem } from './overlays.svelte.ts';

  const { title, items, near, onclose }: { title: string; items: MenuItem[]; near: DOMRect; onclose: () => void } =
    $props();
  let dialog: HTMLDialogElement;

  function show(element: HTMLDialogElement) {
    element.showModal();
    const { offsetWidth: width, offsetHeight: height } = element;
    const top = near.bottom + height < innerHeight ? near.bottom : Math.max(8, near.top - height);
    element.style.setProperty('--top', `${top}px`);
    element.style.setProperty('--left', `${Math.max(8, near.right - width)}px`);
  }

  function onkeydown(event: KeyboardEvent) {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!by) return;
    event.preventDefault();
    const buttons = [...dialog.querySelectorAll('button')];
    buttons.at((buttons.findIndex((button) => button.matches(':focus')) + by) % buttons.length)?.focus();
  }

  function choose({ act }: MenuItem) {
    dialog.close();
    void attempt(act);
  }
</script>

<dialog
  bind:this={dialog}
  aria-label={title}
  {onclose}
  {onkeydown}
  onclick={({ target }) => target === dialog && dialog.close()}
  {@attach show}
>
  <div role="menu" aria-label={title}>
    {#each items as item (item.label)}
      <button type="button" role="menuitem" class:bad={item.isDangerous} onclick={() => choose(item)}>
        <Icon of={item.icon} />{item.label}
      </button>
    {/each}
  </div>
</dialog>

<style>
  dialog {
    inset: var(--top, 0) auto auto var(--left, 0);
    padding: 0;
    border: 1px solid var(--line);
    border-radius: 0.8rem;
    background: var(--raised);
    box-shadow: var(--shadow);
    color: inherit;
  }
  dialog::backdrop {
    background: none;
  }
  div {
    display: grid;
    min-width: 14rem;
    padding: 0.35rem;
  }
  button {
    gap: 0.75rem;
    justify-content: start;
    padding: 0 0.75rem;
    border: 0;
    border-radius: 0.5rem;
    outline-offset: -2px;
    font-weight: inherit;
  }
  .bad {
    color: var(--bad);
  }
  @media (width < 52rem) {
    dialog {
      inset: auto 0 0;
      width: 100%;
      max-width: none;
      padding-bottom: env(safe-area-inset-bottom);
      border-radius: 1.1rem 1.1rem 0 0;
    }
    dialog::backdrop {
      background: #000a;
    }
    button {
      min-height: 3rem;
    }
  }
</style>

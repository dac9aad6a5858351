<script lang="ts">
  import { X } from 'lucide';
  import Form from './Form.svelte';
  import IconButton from './IconButton.svelte';
  import Menu from './Menu.svelte';
  import { overlays } from './overlays.svelte.ts';

  let dialog = $state<HTMLDialogElement>();
  let value = $derived(overlays.dialog && 'field' in overlays.dialog ? (overlays.dialog.field?.value ?? '') : '');

  /** Work that ends late closes the dialog that began it, and no other. */
  function closerOf(own: unknown) {
    return () => {
      if (overlays.dialog === own) dialog?.close();
    };
  }

  /** The browser keeps the focus inside, and gives it back at the end. */
  function show(element: HTMLDialogElement) {
    element.showModal();
    element.querySelector<HTMLElement>('input:not([readonly]), select, textarea')?.focus();
  }
</script>

{#each overlays.dialog ? [overlays.dialog] : [] as shown (shown)}
  {@const close = closerOf(shown)}
  <dialog
    bind:this={dialog}
    aria-label={shown.title}
    closedby="any"
    onclose={() => {
      if (overlays.dialog === shown) [overlays.dialog, value] = [undefined, ''];
    }}
    {@attach show}
  >
    <div class="stack">
      <div class="row">
        <h2 class="fill">{shown.title}</h2>
        <IconButton icon={X} label="Close" onclick={close} />
      </div>
      {#if 'draw' in shown}
        <shown.draw {close} />
      {:else}
        <Form label={shown.label} onsubmit={() => shown.act(shown.needsPassword ? value : value.trim())} ondone={close}>
          {#if shown.text}
            <p>{shown.text}</p>
          {/if}
          {#if shown.needsPassword}
            <label
              >Your password
              <input name="password" type="password" bind:value autocomplete="current-password" required></label
            >
          {:else if shown.field}
            <label
              >{shown.field.label}
              <input bind:value pattern=".*\S.*" maxlength={shown.field.maxLength ?? 4096} required></label
            >
          {/if}
        </Form>
      {/if}
    </div>
  </dialog>
{/each}

{#if overlays.menu}
  <Menu {...overlays.menu} onclose={() => (overlays.menu = undefined)} />
{/if}

<div class="toasts" role="status">
  {#each overlays.toasts as shown (shown)}
    <p>{shown.text}</p>
  {/each}
</div>

<style>
  dialog {
    width: min(38rem, 100% - 2rem);
    margin: auto;
    padding: 1rem 1.5rem 1.5rem;
    overscroll-behavior: contain;
    scroll-padding-bottom: 5rem;
    border: 1px solid var(--line);
    border-radius: 1.1rem;
    background: var(--page);
    box-shadow: var(--shadow);
    color: inherit;
  }
  dialog::backdrop {
    background: #000a;
  }
  .toasts {
    position: fixed;
    z-index: 9;
    inset: auto 1rem calc(var(--bar-height) + var(--mini-height) + 1rem);
    display: grid;
    gap: 0.5rem;
    justify-items: center;
    pointer-events: none;
  }
  .toasts p {
    max-width: 34rem;
    padding: 0.65rem 1.1rem;
    border-radius: var(--radius);
    background: var(--text);
    box-shadow: var(--shadow);
    color: var(--page);
  }
  @media (width < 52rem) {
    dialog {
      width: 100%;
      max-width: none;
      margin-bottom: 0;
      padding: 0.75rem 1rem calc(1.5rem + env(safe-area-inset-bottom));
      border-radius: 1.1rem 1.1rem 0 0;
    }
  }
</style>

<script lang="ts">
  // Says what the server had against it, and keeps what was typed.
  import type { Snippet } from 'svelte';
  import { ApiError, messageOf } from '../api/client.ts';

  interface Props {
    /** What the button says. */
    label: string;
    onsubmit: () => unknown;
    ondone?: () => void;
    disabled?: boolean;
    children: Snippet;
    /** Further buttons. */
    more?: Snippet;
  }
  const { label, onsubmit, ondone, disabled, children, more }: Props = $props();
  let form: HTMLFormElement;
  let isBusy = $state(false);
  let problem = $state<string>();

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    if (isBusy) return;
    [isBusy, problem] = [true, undefined];
    try {
      await onsubmit();
      ondone?.();
    } catch (error) {
      problem = pointAt(error);
    }
    isBusy = false;
  }

  /** Where the API names a field that is here, that gets the focus, and the message calls it by its label. */
  function pointAt(error: unknown): string {
    const name = error instanceof ApiError ? error.field?.replace(/^(\w+\.)+|\[.*/g, '') : undefined;
    const field = name ? form.elements.namedItem(name) : undefined;
    if (!(field instanceof HTMLElement)) return messageOf(error);
    field.closest('details')?.setAttribute('open', '');
    field.focus();
    return messageOf(error).replace(/^\S+:/, `${field.closest('label')?.firstChild?.textContent?.trim() || name}:`);
  }
</script>

<form class="stack" bind:this={form} onsubmit={submit}>
  {@render children()}
  <div class="row">
    {#if problem}
      <p class="bad" role="alert">{problem}</p>
    {/if}
    <button type="submit" class="primary" class:busy={isBusy} aria-busy={isBusy} {disabled}>{label}</button>
    {@render more?.()}
  </div>
</form>

<style>
  .bad {
    width: 100%;
    margin-bottom: 0.5rem;
    white-space: pre-line;
  }
  /* The button and the problem stay in sight, however long the form in a dialog is. */
  :global(dialog) .row {
    position: sticky;
    bottom: -1.5rem;
    margin-bottom: -0.75rem;
    padding: 0.5rem 0 1rem;
    background: var(--page);
  }
  .busy {
    animation: pulse 1s infinite;
  }
</style>

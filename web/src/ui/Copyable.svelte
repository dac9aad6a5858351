<script lang="ts">
  import { Check, Copy } from 'lucide';
  import IconButton from './IconButton.svelte';

  const { label, value }: { label: string; value: string } = $props();
  let field: HTMLInputElement;
  let isCopied = $state(false);

  async function copy() {
    field.select();
    // The clipboard's API is offered only over HTTPS and on localhost.
    isCopied = await (navigator.clipboard?.writeText(value).then(
      () => true,
      () => false,
    ) ?? document.execCommand('copy'));
    setTimeout(() => (isCopied = false), 2000);
  }
</script>

<div>
  <label class="fill">{label} <input bind:this={field} {value} readonly onfocus={() => field.select()}></label>
  <IconButton icon={isCopied ? Check : Copy} label={isCopied ? 'Copied' : `Copy: ${label}`} onclick={copy} />
</div>

<style>
  div {
    display: flex;
    gap: 0.25rem;
    align-items: end;
  }
  input {
    background: var(--sunken);
    text-overflow: ellipsis;
  }
</style>

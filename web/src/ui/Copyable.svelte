<script lang="ts">
  import { Check, Copy } from 'lucide';
  import { copyFrom } from './clipboard.ts';
  import IconButton from './IconButton.svelte';

  /** One that `wraps` shows whole, for whoever has to type it elsewhere. */
  const { label, value, wraps = false }: { label: string; value: string; wraps?: boolean } = $props();
  let field = $state<HTMLInputElement | HTMLTextAreaElement>();
  let isCopied = $state(false);

  async function copy() {
    isCopied = field !== undefined && (await copyFrom(field));
    setTimeout(() => (isCopied = false), 2000);
  }
</script>

<div>
  {#if wraps}
    <label class="fill"
      >{label} <textarea bind:this={field} {value} readonly onfocus={() => field?.select()}></textarea></label
    >
  {:else}
    <label class="fill">{label} <input bind:this={field} {value} readonly onfocus={() => field?.select()}></label>
  {/if}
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
  textarea {
    background: var(--sunken);
    font-family: ui-monospace, monospace;
    resize: none;
    field-sizing: content;
  }
</style>

<script lang="ts">
  import { Check, Copy } from 'lucide';
  import { copyFrom } from './clipboard.ts';
  import IconButton from './IconButton.svelte';

  const { label, value }: { label: string; value: string } = $props();
  let field: HTMLInputElement;
  let isCopied = $state(false);

  async function copy() {
    isCopied = await copyFrom(field);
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

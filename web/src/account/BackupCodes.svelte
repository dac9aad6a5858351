<script lang="ts">
  import { Copy, Download } from 'lucide';
  import { session } from '../api/session.svelte.ts';
  import { save } from '../library/menus.ts';
  import { address } from '../route.svelte.ts';
  import { copyFrom } from '../ui/clipboard.ts';
  import { takeFocus } from '../ui/focus.ts';
  import Icon from '../ui/Icon.svelte';
  import { toast } from '../ui/overlays.svelte.ts';

  const { codes, ondone }: { codes: string[]; ondone: () => void } = $props();
  let field: HTMLTextAreaElement;

  const copy = async () => toast((await copyFrom(field)) ? 'Copied' : 'The browser would not copy them.');

  function download() {
    const text = `Backup codes for ${session.user?.username} at ${address}. Each works once.\n\n${field.value}\n`;
    const url = URL.createObjectURL(new Blob([text], { type: 'text/plain' }));
    save(url, 'tapeloft-backup-codes.txt');
    URL.revokeObjectURL(url);
  }
</script>

<p>
  Each of these signs you in once when your authenticator is not at hand. Keep them somewhere safe: they are shown only
  now.
</p>
<textarea
  bind:this={field}
  aria-label="Backup codes"
  rows={codes.length}
  value={codes.join('\n')}
  readonly
  {@attach takeFocus}
></textarea>
<div class="row">
  <button type="button" onclick={copy}><Icon of={Copy} />Copy</button>
  <button type="button" onclick={download}><Icon of={Download} />Download</button>
  <button type="button" class="primary" onclick={ondone}>I have saved them</button>
</div>

<style>
  textarea {
    padding: 0.75rem 1rem;
    background: var(--sunken);
    font-family: ui-monospace, monospace;
    line-height: 1.6;
    resize: none;
  }
</style>

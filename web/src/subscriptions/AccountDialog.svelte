<script lang="ts">
  import { untrack } from 'svelte';
  import { base64Of } from '../add/upload.ts';
  import { type Answer, call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import { changesIn, type Field } from '../ui/fields.ts';
  import { quality } from './rule-fields.ts';

  type Account = Answer<'POST /api/source-accounts'>;

  const { account, close }: { account?: Account; close: () => void } = $props();
  const { name, format, bitrate, maxHeight, proxy, enabled = true } = untrack(() => account) ?? {};
  const before = { format, bitrate, maxHeight, proxy };
  let values = $state.raw({ ...before, name, enabled });
  let files = $state<FileList>();
  let dropsCookies = $state(false);

  const fields: Field[] = [
    { name: 'name', label: 'Name' },
    { name: 'proxy', label: 'Proxy', placeholder: 'socks5://user:password@host:1080' },
    ...quality,
    { name: 'enabled', label: 'Switched on', kind: 'flag' },
  ];

  async function save() {
    const { name = '', enabled, ...rest } = values;
    const cookies = files?.[0] && (await base64Of(files[0]));
    await (account
      ? call('PATCH /api/source-accounts/{id}', {
          params: account,
          body: { ...changesIn(before, rest), name, enabled, cookies: dropsCookies ? null : cookies },
        })
      : call('POST /api/source-accounts', { body: { ...rest, name, enabled, cookies } }));
    noteChange();
  }
</script>

<Form label="Save" onsubmit={save} ondone={close}>
  <Fields {fields} bind:values />
  <label>cookies.txt <input name="cookies" type="file" bind:files></label>
  {#if account?.cookies}
    <label><input type="checkbox" bind:checked={dropsCookies}>Forget its cookies</label>
  {/if}
  <p class="muted small">
    Export the cookies from a private window, and close it. They are stored encrypted, and never shown again.
  </p>
</Form>

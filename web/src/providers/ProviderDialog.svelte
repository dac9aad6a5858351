<script lang="ts">
  import { untrack } from 'svelte';
  import { type Answer, type Body, call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import { changesIn, type Field } from '../ui/fields.ts';

  const { provider, close }: { provider?: Answer<'POST /api/providers'>; close: () => void } = $props();
  const { kind = 'subsonic', name, addresses, username, enabled = true } = untrack(() => provider) ?? {};
  const before: Body<'POST /api/providers'> = { kind, name, addresses, username, enabled };
  let values = $state.raw(before);

  const kinds: Field = {
    name: 'kind',
    label: 'Kind',
    kind: 'choice',
    choices: [
      ['subsonic', 'A Subsonic server'],
      ['jellyfin', 'A Jellyfin server'],
      ['archive', 'The Internet Archive'],
      ['yt-dlp', 'YouTube or SoundCloud'],
    ],
  };
  const ofServer: Field[] = [
    {
      name: 'addresses',
      label: 'Address',
      kind: 'list',
      placeholder: 'https://',
      isWide: true,
      hint: 'Several ways to the same server, with commas between, are tried in turn.',
    },
    { name: 'username', label: 'User name' },
    { name: 'password', label: 'Password', kind: 'secret' },
  ];
  const ofKind: Record<typeof kind, Field[]> = {
    subsonic: ofServer,
    jellyfin: ofServer,
    archive: [],
    'yt-dlp': [
      {
        name: 'addresses',
        label: 'Site',
        kind: 'choice',
        placeholder: 'YouTube',
        choices: [[['scsearch'], 'SoundCloud']],
      },
    ],
  };
  const fields: Field[] = $derived([
    ...(provider ? [] : [kinds]),
    { name: 'name', label: 'Name' },
    ...ofKind[values.kind],
    ...(provider ? [{ name: 'enabled', label: 'Switched on', kind: 'flag' } as const] : []),
  ]);

  async function save() {
    const isShown = ([name]: [string, unknown]) => fields.some((field) => field.name === name);
    const { kind, ...shown }: Partial<typeof values> = Object.fromEntries(Object.entries(values).filter(isShown));
    await (provider
      ? call('PATCH /api/providers/{id}', {
          params: provider,
          body: changesIn(before, { ...before, ...shown }, () => undefined),
        })
      : call('POST /api/providers', { body: { kind: values.kind, ...shown } }));
    noteChange();
  }
</script>

<Form label="Save" onsubmit={save} ondone={close}>
  <Fields {fields} bind:values />
  <p class="muted small">
    A password is stored encrypted, and never shown again. Keep only what you have the right to.
  </p>
</Form>

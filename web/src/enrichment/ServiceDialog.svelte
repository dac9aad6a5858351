<script lang="ts">
  import { type Answer, call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import type { Field } from '../ui/fields.ts';

  const { service, close }: { service: Answer<'GET /api/services'>['items'][number]; close: () => void } = $props();
  let values = $state.raw<{ key?: string; secret?: string }>({});

  const fields = $derived(
    Object.entries(service.needs ?? {}).map(
      ([name, label]): Field => ({
        name,
        label,
        kind: name === 'secret' ? name : undefined,
        placeholder: service.hasCredentials ? 'As it is' : undefined,
      }),
    ),
  );
  const save = () =>
    call('PATCH /api/admin/services', { body: { name: service.name, enabled: true, ...values } }).then(noteChange);
</script>

<Form label="Save and switch on" onsubmit={save} ondone={close}>
  <Fields {fields} bind:values />
  <p class="muted small">They are stored encrypted, and never shown again.</p>
</Form>

<script lang="ts">
  import type { Body } from '../api/client.ts';
  import type { Account } from '../api/types.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import { changesIn, type Field } from '../ui/fields.ts';
  import { quotaFields, quotaNames, roleField } from './fields.ts';

  type Edit = Body<'POST /api/admin/users/bulk'>['edit'];

  const { onsave, close }: { onsave: (edit: Edit) => Promise<void>; close: () => void } = $props();
  let values = $state.raw<Account['quotas'] & { role?: Account['role'] }>({});
  let resetsOthers = $state(false);
  const fields: Field[] = $derived([
    { ...roleField, placeholder: 'As it is' },
    ...quotaFields(() => (resetsOthers ? 'Default' : 'As it is')),
  ]);

  function save() {
    const { role, ...given } = values;
    const defaults = resetsOthers ? Object.fromEntries(quotaNames.map((name) => [name, null])) : {};
    return onsave({ role, quotas: { ...defaults, ...changesIn({}, given) } });
  }
</script>

<Form label="Save" onsubmit={save} ondone={close}>
  <Fields {fields} bind:values />
  <label><input type="checkbox" bind:checked={resetsOthers}>Put the empty quotas back to the default</label>
</Form>

<script lang="ts">
  import { untrack } from 'svelte';
  import type { Body } from '../api/client.ts';
  import type { Quotas } from '../api/types.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import { changesIn } from '../ui/fields.ts';
  import Panel from '../ui/Panel.svelte';
  import { quotaFields } from './fields.ts';

  type Edit = Body<'PATCH /api/admin/settings'>['quotas'];

  const { quotas, onsave }: { quotas: Quotas; onsave: (edit: Edit) => Promise<Quotas> } = $props();
  const fields = quotaFields(() => "The operator's");
  let values = $state.raw<Partial<Quotas>>(untrack(() => quotas));

  async function save() {
    values = await onsave(changesIn(quotas, values));
  }
</script>

<Panel
  title="Default quotas"
  about="For every user who has none of their own. One that you empty goes back to what the operator has set."
>
  <Form label="Save the quotas" onsubmit={save}><Fields {fields} bind:values /></Form>
</Panel>

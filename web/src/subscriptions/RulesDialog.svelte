<script lang="ts">
  import { call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import type { Subscription } from '../api/types.ts';
  import Form from '../ui/Form.svelte';
  import { changesIn } from '../ui/fields.ts';
  import RulesFields from './RulesFields.svelte';

  const { subscription, close }: { subscription: Subscription; close: () => void } = $props();
  let rules = $derived(subscription.rules);

  async function save() {
    await call('PATCH /api/subscriptions/{id}', { params: subscription, body: changesIn(subscription.rules, rules) });
    noteChange();
  }
</script>

<Form label="Save" onsubmit={save} ondone={close}><RulesFields bind:rules /></Form>

<script lang="ts">
  import type { Rules } from '../api/types.ts';
  import Fields from '../ui/Fields.svelte';
  import { accountField, ruleGroups, usualRules } from './rule-fields.ts';

  let { rules = $bindable() }: { rules: Rules } = $props();
  let account = $state.raw<Awaited<ReturnType<typeof accountField>>>([]);
  void accountField().then((field) => (account = field));
</script>

<Fields fields={[...usualRules, ...account]} bind:values={rules} />
<div>
  {#each Object.entries(ruleGroups) as [title, fields] (title)}
    <details>
      <summary>{title}</summary>
      <Fields {fields} bind:values={rules} />
    </details>
  {/each}
</div>

<style>
  details[open] {
    padding-bottom: 1rem;
  }
</style>

<script lang="ts">
  import { Plus, X } from 'lucide';
  import { untrack } from 'svelte';
  import { call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import type { Playlist } from '../api/types.ts';
  import { route } from '../route.svelte.ts';
  import Form from '../ui/Form.svelte';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import { fields, type Row, rowOf, ruleOf, sorts, takesText } from './smart-rules.ts';

  const { playlist, close }: { playlist?: Playlist; close: () => void } = $props();
  const newRow = (): Row => ({ field: 'genre', is: 'containing', value: '' });
  const { name = '', rules } = untrack(() => playlist) ?? {};
  const draft = $state({
    name,
    all: rules?.all.map(rowOf) ?? [newRow()],
    any: rules?.any.map(rowOf) ?? [],
    sort: rules?.sort ?? 'album',
    limit: rules?.limit ?? 100,
  });

  function setField(row: Row, field: Row['field']) {
    const [is] = Object.keys(fields[field].tests);
    Object.assign(row, { field, is, value: field === 'starred' ? 'true' : '' });
  }

  async function save() {
    const body = {
      name: draft.name,
      rules: { all: draft.all.map(ruleOf), any: draft.any.map(ruleOf), sort: draft.sort, limit: draft.limit },
    };
    const { id } = await (playlist
      ? call('PATCH /api/playlists/{id}', { params: playlist, body })
      : call('POST /api/playlists', { body }));
    route.go(`/playlist/${id}`);
    noteChange();
  }
</script>

{#snippet group(legend: string, rows: Row[])}
  <fieldset class="stack">
    <legend>{legend}</legend>
    {#each rows as row, index (row)}
      <div class="rule">
        <select aria-label="Field" bind:value={() => row.field, (field) => setField(row, field)}>
          {#each Object.entries(fields) as [value, { title }] (value)}
            <option {value}>{title}</option>
          {/each}
        </select>
        <select aria-label="Test" bind:value={row.is}>
          {#each Object.entries(fields[row.field].tests) as [value, title] (value)}
            <option {value}>{title}</option>
          {/each}
        </select>
        {#if row.field === 'starred'}
          <select aria-label="Value" bind:value={row.value}>
            <option value="true">yes</option>
            <option value="false">no</option>
          </select>
        {:else}
          <input
            aria-label="Value"
            bind:value={row.value}
            inputmode={takesText(row) ? 'text' : 'decimal'}
            pattern={takesText(row) ? undefined : '[0-9.]+'}
            required
          >
        {/if}
        <IconButton icon={X} label="Remove this rule" onclick={() => rows.splice(index, 1)} />
      </div>
    {/each}
    <div>
      <button type="button" onclick={() => rows.push(newRow())}><Icon of={Plus} />Add a rule</button>
    </div>
  </fieldset>
{/snippet}

<Form label="Save" onsubmit={save} ondone={close}>
  <label>Name <input name="name" bind:value={draft.name} maxlength="200" required></label>
  {@render group('A track fits each of these', draft.all)}
  {@render group('And at least one of these', draft.any)}
  <div class="fields">
    <label
      >Order
      <select bind:value={draft.sort}>
        {#each Object.entries(sorts) as [value, title] (value)}
          <option {value}>{title}</option>
        {/each}
      </select></label
    >
    <label>Most tracks <input name="limit" type="number" min="1" max="10000" bind:value={draft.limit} required></label>
  </div>
</Form>

<style>
  fieldset {
    gap: 0.4rem;
  }
  .rule {
    display: grid;
    grid-template-columns: 1fr 1fr 1fr auto;
    gap: 0.4rem;
  }
  @media (width < 52rem) {
    .rule {
      grid-template-columns: 1fr 1fr auto;
    }
    .rule > :nth-child(2) {
      grid-column: span 2;
    }
    .rule > :nth-child(3) {
      grid-column: 1 / 3;
    }
  }
</style>

<script lang="ts">
  import { History, Trash2 } from 'lucide';
  import { type Body, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { deleteItem } from '../library/menus.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import type { Field } from '../ui/fields.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { openDialog } from '../ui/overlays.svelte.ts';
  import Deliveries from './Deliveries.svelte';

  const webhooks = new Resource(() => call('GET /api/webhooks'));
  const fields: Field[] = [
    { name: 'url', label: 'Address', placeholder: 'https://', isWide: true },
    {
      name: 'events',
      label: 'When a job is',
      kind: 'several',
      choices: ['queued', 'running', 'completed', 'partial', 'failed', 'cancelled'].map((status) => [
        `job.${status}`,
        status,
      ]),
    },
    { name: 'includeChildren', label: 'Also for each part of a job', kind: 'flag' },
  ];
  let values = $state.raw<Partial<Body<'POST /api/webhooks'>>>({
    events: ['job.completed', 'job.partial', 'job.failed'],
  });
  let secret = $state<string>();

  async function add() {
    ({ secret } = await call('POST /api/webhooks', {
      body: { ...values, url: values.url ?? '', events: values.events ?? [] },
    }));
    values = { ...values, url: undefined };
    webhooks.reload();
  }
</script>

{#if webhooks.value?.items.length}
  <ul class="list" aria-label="Webhooks">
    {#each webhooks.value.items as { id, url, events } (id)}
      {@const remove = deleteItem('this webhook', `Nothing more is posted to ${url}.`, () =>
        call('DELETE /api/webhooks/{id}', { params: { id } }),
      )}
      <li>
        <div class="fill">
          <b class="clipped">{url}</b>
          <p class="muted small">{events.join(', ')}</p>
        </div>
        <IconButton
          icon={History}
          label="Deliveries to {url}"
          onclick={() => openDialog('Deliveries', Deliveries, { id })}
        />
        <IconButton icon={Trash2} label="Delete {url}" onclick={remove.act} />
      </li>
    {/each}
  </ul>
{/if}
{#if secret}
  <div class="panel"><Copyable label="The secret that signs them, shown only now" value={secret} /></div>
{/if}
<section class="panel stack">
  <div>
    <h2>New webhook</h2>
    <p class="muted small">Changes of your jobs are posted to it, signed as Standard Webhooks says.</p>
  </div>
  <Form label="Add the webhook" onsubmit={add}><Fields {fields} bind:values /></Form>
</section>

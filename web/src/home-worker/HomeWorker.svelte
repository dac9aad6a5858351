<script lang="ts">
  import { Plus, Trash2 } from 'lucide';
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { count, dotted, formatMoment } from '../format.ts';
  import { deleteItem } from '../library/menus.ts';
  import { address } from '../route.svelte.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Form from '../ui/Form.svelte';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { attempt, toast } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';

  const workers = new Resource(() => call('GET /api/workers'));
  workers.pollWhile(() => !document.hidden, 5000);
  let token = $state<string>();
  let typed = $state<string>();

  async function makeToken() {
    ({ token } = await call('POST /api/tokens', { body: { name: 'Worker at home', scopes: ['worker'] } }));
  }

  async function pin(sites: string) {
    workers.show(await call('PUT /api/pinned-sites', { body: { sites: sites.split(/[\s,]+/).filter(Boolean) } }));
    typed = undefined;
    toast('Saved');
  }
</script>

<Loaded of={workers}>
  {#snippet children({ items, sites, waiting })}
    <Panel
      title="Workers"
      about="Video sites often refuse a server's address. A worker on a machine at home fetches for it, and opens no port."
    >
      {#snippet actions()}
        <button type="button" onclick={() => attempt(makeToken)}><Icon of={Plus} />New worker</button>
      {/snippet}
      {#if token}
        <Copyable
          wraps
          label="Run this at home. The token is shown only now"
          value="TAPELOFT_TOKEN={token} tapeloft worker --url {address}"
        />
      {/if}
      {#if items.length > 0}
        <ul class="list" aria-label="Workers at home">
          {#each items as { id, name, version, online, seenAt } (id)}
            {@const remove = deleteItem(name, 'Its token is revoked.', () =>
              call('DELETE /api/workers/{id}', { params: { id } }),
            )}
            <li>
              <div class="fill">
                <b class="clipped">{name}</b>
                <p class="muted small">
                  {dotted(`Version ${version}`, !online && `last seen ${formatMoment(seenAt)}`)}
                </p>
              </div>
              <span class="badge {online ? 'good' : 'bad'}">{online ? 'Online' : 'Offline'}</span>
              <IconButton icon={Trash2} label="Delete {name}" onclick={remove.act} />
            </li>
          {/each}
        </ul>
      {/if}
      {#if waiting > 0}
        <p class="small">{count(waiting, 'job')} for a worker at home. <a href="#/activity">See Activity</a></p>
      {/if}
    </Panel>
    <Panel
      title="Pinned sites"
      about="The server never tries these itself. Any other site goes to your worker once it has refused the server."
    >
      <Form label="Save the sites" onsubmit={() => pin(typed ?? sites.join())}>
        <label
          >Sites
          <input
            name="sites"
            placeholder="youtube.com"
            bind:value={() => typed ?? sites.join(', '), (text) => (typed = text)}
          ></label
        >
      </Form>
    </Panel>
  {/snippet}
</Loaded>

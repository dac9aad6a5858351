<script lang="ts">
  import { type Body, call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import { session } from '../api/session.svelte.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Form from '../ui/Form.svelte';
  import ShownOnce from './ShownOnce.svelte';

  type Wish = Body<'POST /api/tokens'>;

  const { close }: { close: () => void } = $props();
  const allows: Record<Wish['scopes'][number], string> = {
    read: 'Browse, search, play and download, and follow jobs.',
    listen: 'Report plays and positions, star and rate, and save the queue.',
    add: 'Add links, upload files, and send links to a feed.',
    write: 'Change and delete whatever is yours. It includes listen and add, but not read.',
    admin: 'All that an admin may do, to every user.',
    worker: 'Fetch for your jobs as a worker at home, and nothing else.',
  };
  const offered = Object.entries(allows).filter(([scope]) => scope !== 'admin' || session.isAdmin);
  const wish = $state<Wish>({ name: '', scopes: ['read'], days: undefined });
  let token = $state<string>();

  async function make() {
    if (wish.scopes.length === 0) throw new Error('Allow it at least one thing.');
    ({ token } = await call('POST /api/tokens', { body: wish }));
    noteChange();
  }
</script>

{#if token}
  <ShownOnce ondone={close}>
    <p>Send it as <code>Authorization: Bearer TOKEN</code>.</p>
    <Copyable label="The token, shown only now" value={token} />
  </ShownOnce>
{:else}
  <Form label="Make the token" onsubmit={make}>
    <div class="fields">
      <label
        >What it is for
        <input name="name" bind:value={wish.name} placeholder="My shortcut" maxlength="100" required></label
      >
      <label>
        It lasts
        <select bind:value={wish.days}>
          <option value={undefined}>Until it is revoked</option>
          {#each [7, 30, 90, 365] as days (days)}
            <option value={days}>{days} days</option>
          {/each}
        </select>
      </label>
    </div>
    <fieldset>
      <legend>What it may do</legend>
      {#each offered as [scope, words] (scope)}
        <label>
          <input type="checkbox" value={scope} bind:group={wish.scopes}>
          <b>{scope}</b>
          <span class="fill muted small">{words}</span>
        </label>
      {/each}
    </fieldset>
    <p class="muted small">No token can change your password, your two-factor or your tokens.</p>
  </Form>
{/if}

<style>
  fieldset label {
    padding: 0.3rem 0;
  }
  b {
    width: 3.2rem;
    font-weight: 580;
  }
</style>

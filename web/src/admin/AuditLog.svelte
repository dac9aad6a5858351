<script lang="ts">
  import { ScrollText } from 'lucide';
  import { call } from '../api/client.ts';
  import { Pages } from '../api/pages.svelte.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { dotted, formatTime } from '../format.ts';
  import { choiceInAddress, route } from '../route.svelte.ts';
  import { listUsers } from './accounts.ts';
  import { actions, detailOf, piecesOf } from './audit-words.ts';
  import PagedList from './PagedList.svelte';

  /** Without a user, it is everyone's log, and offers to choose one. */
  const { userId: fixedId }: { userId?: string } = $props();
  const userId = $derived(fixedId ?? route.query.get('userId') ?? undefined);
  const action = $derived(choiceInAddress('action', actions));
  const users = new Resource(async () => (fixedId ? [] : listUsers()));
  const pages = new Pages((paging) => call('GET /api/admin/audit', { query: { ...paging, userId, action } }));
</script>

<div class="row">
  {#if !fixedId}
    <select aria-label="User" bind:value={() => userId ?? '', (id) => route.set('userId', id)}>
      <option value="">Every user</option>
      {#each users.value ?? [] as { id, username } (id)}
        <option value={id}>{username}</option>
      {/each}
    </select>
  {/if}
  <select aria-label="What was done" bind:value={() => action ?? '', (name) => route.set('action', name)}>
    <option value="">Everything</option>
    {#each Object.entries(actions) as [name, [title]] (name)}
      <option value={name}>{title}</option>
    {/each}
  </select>
</div>
<PagedList label="Audit log" {pages} empty={{ title: 'Nothing like that has happened', icon: ScrollText }}>
  {#snippet row(entry)}
    <div class="entry fill">
      <p class:bad={entry.action === 'sign_in.failed'}>
        {#each piecesOf(entry) as piece}
          {#if typeof piece === 'string'}
            {piece}
          {:else}
            <a class="plain-link" href="#/user/{piece.id}">{piece.username}</a>
          {/if}
        {/each}
      </p>
      <p class="muted small">{detailOf(entry)}</p>
      <p class="when muted small">{dotted(entry.address, formatTime(entry.at))}</p>
    </div>
  {/snippet}
</PagedList>

<style>
  select {
    flex: 1;
    max-width: 15rem;
  }
  a {
    font-weight: 620;
  }
  @media (width >= 52rem) {
    .entry {
      display: grid;
      grid-template-columns: minmax(0, 1fr) auto;
      column-gap: 1rem;
    }
    .when {
      grid-area: 1 / 2 / 3;
      align-self: center;
    }
  }
</style>

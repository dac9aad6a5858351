<script lang="ts">
  import { ChevronDown, Plus, SearchX } from 'lucide';
  import { SvelteSet } from 'svelte/reactivity';
  import { Resource } from '../api/resource.svelte.ts';
  import { count } from '../format.ts';
  import Empty from '../ui/Empty.svelte';
  import Icon from '../ui/Icon.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import Virtual from '../ui/Virtual.svelte';
  import { type Listed, listUsers } from './accounts.ts';
  import { bulkItems, type Problem } from './bulk.ts';
  import UserDialog from './UserDialog.svelte';
  import UserRow from './UserRow.svelte';

  const users = new Resource(listUsers);
  users.pollWhile((found) => found.some(({ usage }) => !usage.isCurrent));

  let search = $state('');
  let problems = $state.raw<Problem[]>([]);
  const ticked = new SvelteSet<string>();

  const fits = ({ username, displayName, email, notes }: Listed) =>
    [username, displayName, email, notes].some((text) => text?.toLowerCase().includes(search.trim().toLowerCase()));
  const shown = $derived(users.value?.filter(fits) ?? []);
  /** Nothing is done to a user whom the search hides. */
  const selected = $derived(shown.filter(({ id }) => ticked.has(id)));

  function tick(some: Listed[], isOn: boolean) {
    for (const { id } of some) isOn ? ticked.add(id) : ticked.delete(id);
  }

  /** Those that have failed stay selected, for another try. */
  function report(found: Problem[]) {
    problems = found;
    ticked.clear();
    for (const { user } of found) ticked.add(user.id);
  }
</script>

<div class="row">
  <input class="fill" type="search" aria-label="Find a user" placeholder="Find a user" bind:value={search}>
  <button type="button" class="primary" onclick={() => openDialog('New user', UserDialog, {})}>
    <Icon of={Plus} />New user
  </button>
</div>
{#if problems.length > 0}
  <div class="panel row" role="alert">
    <div class="fill">
      <b>It has failed for {count(problems.length, 'user')}</b>
      {#each problems as { user, detail } (user.id)}
        <p class="small"><span class="bad">{user.username}:</span> {detail}</p>
      {/each}
    </div>
    <button type="button" onclick={() => (problems = [])}>Dismiss</button>
  </div>
{/if}
<Loaded of={users}>
  {#if shown.length === 0}
    <Empty icon={SearchX} title="Nobody fits “{search}”" hint="Names, email addresses and notes are searched." />
  {:else}
    <div>
      <div class="row selection">
        <label class="fill">
          <input
            type="checkbox"
            aria-label="Select all {count(shown.length, 'user')}"
            indeterminate={selected.length > 0 && selected.length < shown.length}
            bind:checked={() => selected.length === shown.length, (isOn) => tick(shown, isOn)}
          >
          <span class="muted" role="status"
            >{selected.length > 0 ? `${selected.length} selected` : count(shown.length, 'user')}</span
          >
        </label>
        {#if selected.length > 0}
          <button type="button" onclick={(event) => openMenu(event, 'With the selected', bulkItems(selected, report))}>
            With the selected<Icon of={ChevronDown} />
          </button>
        {/if}
      </div>
      <Virtual label="Users" count={shown.length} height={64}>
        {#snippet cell(index)}
          {@const user = shown[index]}
          {#if user}
            <UserRow {user} bind:isSelected={() => ticked.has(user.id), (isOn) => tick([user], isOn)} />
          {/if}
        {/snippet}
      </Virtual>
    </div>
  {/if}
</Loaded>

<style>
  .selection {
    position: sticky;
    z-index: 1;
    top: 0;
    min-height: 3.25rem;
    background: var(--page);
  }
  .selection label {
    gap: 0.8rem;
  }
</style>

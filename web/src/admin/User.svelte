<script lang="ts">
  import { Ellipsis, Pencil } from 'lucide';
  import Avatar from '../account/Avatar.svelte';
  import { nameOf } from '../account/names.ts';
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { choiceInAddress, route } from '../route.svelte.ts';
  import Heading from '../ui/Heading.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { openMenu } from '../ui/overlays.svelte.ts';
  import Tabs from '../ui/Tabs.svelte';
  import AuditLog from './AuditLog.svelte';
  import Badges from './Badges.svelte';
  import UserFiles from './UserFiles.svelte';
  import UserJobs from './UserJobs.svelte';
  import UserOverview from './UserOverview.svelte';
  import UserPlaylists from './UserPlaylists.svelte';
  import UserSubscriptions from './UserSubscriptions.svelte';
  import { editItem, userItems } from './user-menu.ts';

  const { id }: { id: string } = $props();
  const opened = new Resource(() =>
    Promise.all([
      call('GET /api/admin/users/{id}', { params: { id } }),
      call('GET /api/admin/users/{id}/usage', { params: { id } }),
    ]),
  );
  const tabs = {
    overview: 'Overview',
    jobs: 'Jobs',
    files: 'Files',
    subscriptions: 'Subscriptions',
    playlists: 'Playlists',
    audit: 'Audit log',
  };
  const current = $derived(choiceInAddress('part', tabs) ?? 'overview');
</script>

<Loaded of={opened}>
  {#snippet children([user, usage])}
    <div class="stack narrow">
      <a class="muted small" href="#/admin">All users</a>
      <header>
        <Avatar {user} width={3.5} />
        <div class="fill">
          <Heading title={nameOf(user)} />
          <p class="row muted">{user.displayName && user.username}<Badges {user} /></p>
        </div>
        <div>
          <IconButton icon={Pencil} label="Edit" onclick={editItem(user).act} />
          <IconButton
            icon={Ellipsis}
            label="More for this user"
            onclick={(event) => openMenu(event, user.username, userItems(user, usage))}
          />
        </div>
      </header>
      <Tabs label="Parts of this account" base="/user/{id}?part=" {tabs} {current} />
      {#if current === 'overview'}
        <UserOverview {user} {usage} />
      {:else if current === 'jobs'}
        <UserJobs userId={id} />
      {:else if current === 'files'}
        {#key route.query.get('path')}
          <UserFiles userId={id} path={route.query.get('path') ?? ''} />
        {/key}
      {:else if current === 'subscriptions'}
        <UserSubscriptions userId={id} />
      {:else if current === 'playlists'}
        <UserPlaylists userId={id} />
      {:else}
        <AuditLog userId={id} />
      {/if}
    </div>
  {/snippet}
</Loaded>

<style>
  header {
    display: flex;
    gap: 1rem;
    align-items: center;
  }
  a {
    justify-self: start;
  }
</style>

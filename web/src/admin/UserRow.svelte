<script lang="ts">
  import { Ellipsis } from 'lucide';
  import Avatar from '../account/Avatar.svelte';
  import { nameOf } from '../account/names.ts';
  import { dotted, formatBytes, formatMoment } from '../format.ts';
  import IconButton from '../ui/IconButton.svelte';
  import Meter from '../ui/Meter.svelte';
  import { openMenu } from '../ui/overlays.svelte.ts';
  import type { Listed } from './accounts.ts';
  import Badges from './Badges.svelte';
  import { editItem, userItems } from './user-menu.ts';

  let { user, isSelected = $bindable() }: { user: Listed; isSelected: boolean } = $props();
  const { username, displayName, signedInAt, usage, limits } = $derived(user);
</script>

<div class="user">
  <label><input type="checkbox" bind:checked={isSelected}><span class="unseen">Select {username}</span></label>
  <Avatar {user} />
  <a class="fill" href="#/user/{user.id}">
    <span class="name"><b class="clipped">{nameOf(user)}</b><Badges {user} /></span>
    <span class="clipped muted small">
      {dotted(displayName && username, signedInAt ? `signed in ${formatMoment(signedInAt)}` : 'never signed in')}
    </span>
  </a>
  <div class="storage small figure">
    <p>
      {formatBytes(usage.storageBytes)}
      {#if limits}
        <span class="muted on-desktop">of {formatBytes(limits.storageBytes)}</span>
      {/if}
    </p>
    {#if limits}
      <Meter label="Storage of {username}" used={usage.storageBytes} limit={limits.storageBytes} />
    {/if}
  </div>
  <IconButton
    icon={Ellipsis}
    label="More for {username}"
    onclick={(event) => openMenu(event, username, [editItem(user), ...userItems(user, usage)])}
  />
</div>

<style>
  .user {
    display: flex;
    gap: 0.8rem;
    align-items: center;
    height: 100%;
    border-top: 1px solid var(--line);
  }
  /* A thumb gets more to aim at than the box. */
  label {
    flex: none;
    align-self: stretch;
    margin-inline: -0.6rem;
    padding-inline: 0.6rem;
  }
  a {
    text-decoration: none;
  }
  b {
    font-weight: 580;
  }
  a:hover b {
    text-decoration: underline;
  }
  .name {
    display: flex;
    gap: 0.4rem;
    align-items: center;
  }
  .storage {
    display: grid;
    gap: 0.25rem;
    width: 10rem;
    text-align: end;
  }
  @media (width < 52rem) {
    .storage {
      width: 3.6rem;
      margin-right: -0.6rem;
    }
  }
</style>

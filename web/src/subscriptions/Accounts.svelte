<script lang="ts">
  import { BadgeCheck, Ellipsis, Pencil, Plus } from 'lucide';
  import { live } from '../activity/live.svelte.ts';
  import { type Answer, call } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import { count, dotted, formatMoment } from '../format.ts';
  import { deleteItem } from '../library/menus.ts';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import { ask, openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import AccountDialog from './AccountDialog.svelte';

  const accounts = new Resource(() => call('GET /api/source-accounts'));

  function showMenu(event: MouseEvent, account: Answer<'POST /api/source-accounts'>) {
    const { name, cookies } = account;
    const verify = (url?: string) =>
      call('POST /api/source-accounts/{id}/verify', { params: account, body: { url } })
        .then(live.learn)
        .then(noteChange);
    const askForLink = () =>
      ask({
        title: `Check ${name}`,
        text: 'Give a link that only this account can open.',
        label: 'Check',
        field: { label: 'Link' },
        act: verify,
      });
    openMenu(event, name, [
      {
        label: 'Check that it works',
        icon: BadgeCheck,
        act: () => (cookies?.sites.some((site) => site.endsWith('youtube.com')) ? verify() : askForLink()),
      },
      { label: 'Edit', icon: Pencil, act: () => openDialog(name, AccountDialog, { account }) },
      deleteItem(name, 'Its cookies and its proxy are forgotten.', () =>
        call('DELETE /api/source-accounts/{id}', { params: account }),
      ),
    ]);
  }
</script>

<section class="stack narrow">
  <div class="row">
    <div class="fill">
      <h2>Source accounts</h2>
      <p class="muted small">Cookies or a proxy, for a site that wants a login.</p>
    </div>
    <button type="button" onclick={() => openDialog('New source account', AccountDialog, {})}>
      <Icon of={Plus} />New account
    </button>
  </div>
  <ul class="list">
    {#each accounts.value?.items ?? [] as account (account.id)}
      {@const { name, cookies, proxy, verified, enabled } = account}
      <li>
        <div class="fill">
          <b>{name}</b>
          <p class="muted small">
            {dotted(
              cookies && `${count(cookies.count, 'cookie')} for ${cookies.sites.join(', ')}`,
              proxy && `through ${proxy}`,
              verified && `checked ${formatMoment(verified.at)}: ${verified.message}`,
            )}
          </p>
        </div>
        {#if !enabled}
          <span class="badge">Off</span>
        {:else if verified}
          <span class="badge {verified.works ? 'good' : 'bad'}">{verified.works ? 'Works' : 'Fails'}</span>
        {/if}
        <IconButton icon={Ellipsis} label="More for {name}" onclick={(event) => showMenu(event, account)} />
      </li>
    {/each}
  </ul>
</section>

<script lang="ts">
  import { ArrowDown, ArrowUp, Ellipsis, Pencil, Plus, RotateCw } from 'lucide';
  import { type Answer, type Body, call } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import { dotted, formatMoment } from '../format.ts';
  import { deleteItem } from '../library/menus.ts';
  import { moved } from '../playlists/playlists.ts';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { attempt, openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import ProviderDialog from './ProviderDialog.svelte';

  const read = new Resource(() => Promise.all([call('GET /api/providers'), call('GET /api/provider-settings')]));
  const choose = (body: Body<'PATCH /api/provider-settings'>) =>
    attempt(() => call('PATCH /api/provider-settings', { body }).then(read.reload));

  function showMenu(event: MouseEvent, provider: Answer<'POST /api/providers'>) {
    const { name, restsUntil } = provider;
    openMenu(event, name, [
      { label: 'Edit', icon: Pencil, act: () => openDialog(name, ProviderDialog, { provider }) },
      restsUntil && {
        label: 'End its rest',
        icon: RotateCw,
        act: () => call('PATCH /api/providers/{id}', { params: provider, body: {} }).then(noteChange),
      },
      deleteItem(name, 'What you have kept from it stays.', () =>
        call('DELETE /api/providers/{id}', { params: provider }),
      ),
    ]);
  }
</script>

<Loaded of={read}>
  {#snippet children([{ items }, { order, keepEverything, cacheDays }])}
    <Panel
      title="Providers"
      about="Search also shows what they have, and a playlist from elsewhere is looked for in this order."
    >
      {#snippet actions()}
        <button type="button" onclick={() => openDialog('New provider', ProviderDialog, {})}>
          <Icon of={Plus} />New provider
        </button>
      {/snippet}
      <ul class="list" aria-label="Providers in their order">
        {#each order as id, place (id)}
          {@const provider = items.find((each) => each.id === id)}
          {@const name = provider?.name ?? 'Your library'}
          <li>
            <div class="fill">
              <b class="clipped">{name}</b>
              {#if provider}
                <p class="clipped muted small">{dotted(provider.username, provider.addresses.join(', '))}</p>
                {#if provider.problem}
                  <p class="bad small">
                    {dotted(
                      provider.restsUntil && `Asked again ${formatMoment(provider.restsUntil)}`,
                      provider.problem,
                    )}
                  </p>
                {/if}
              {/if}
            </div>
            {#if provider && !provider.enabled}
              <span class="badge">Off</span>
            {/if}
            {#if provider}
              <IconButton icon={Ellipsis} label="More for {name}" onclick={(event) => showMenu(event, provider)} />
            {/if}
            <IconButton
              icon={ArrowUp}
              label="Try {name} earlier"
              disabled={place === 0}
              onclick={() => choose({ order: moved(order, place, place - 1) })}
            />
            <IconButton
              icon={ArrowDown}
              label="Try {name} later"
              disabled={place === order.length - 1}
              onclick={() => choose({ order: moved(order, place, place + 1) })}
            />
          </li>
        {/each}
      </ul>
    </Panel>
    <Panel title="Songs that you play from them" about="A star or “Keep” puts one into your library for good.">
      <label>
        They stay
        <select
          value={keepEverything ? 0 : cacheDays}
          onchange={({ currentTarget: { value } }) =>
            choose({ keepEverything: !Number(value), cacheDays: Number(value) || undefined })}
        >
          {#each new Set([1, 7, 30, 90, cacheDays]) as days (days)}
            <option value={days}>{days === 1 ? 'A day' : `${days} days`} after the last play</option>
          {/each}
          <option value={0}>For good: keep everything</option>
        </select>
      </label>
    </Panel>
  {/snippet}
</Loaded>

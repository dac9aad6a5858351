<script lang="ts">
  import { KeyRound, LogOut, Monitor, Smartphone, SquareTerminal, Trash2 } from 'lucide';
  import { type Answer, all, call } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import { dotted, formatDay, formatMoment } from '../format.ts';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, openDialog } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import { browserName, isHandheld } from './browser-name.ts';
  import TokenDialog from './TokenDialog.svelte';

  type Token = Answer<'GET /api/tokens'>['items'][number];

  const lastSeen = ({ usedAt, createdAt }: Token) => Date.parse(usedAt ?? createdAt);
  const tokens = new Resource(async () =>
    (await all((query) => call('GET /api/tokens', { query }))).sort(
      (a, b) => Number(b.current) - Number(a.current) || lastSeen(b) - lastSeen(a),
    ),
  );

  function iconOf({ scopes, client }: Token) {
    if (scopes) return KeyRound;
    if (!browserName(client)) return SquareTerminal;
    return isHandheld(client) ? Smartphone : Monitor;
  }

  const historyOf = ({ usedAt, usedFrom, createdAt, expiresAt, scopes }: Token) =>
    dotted(
      usedAt ? `Used ${formatMoment(usedAt)}` : 'Not used yet',
      usedFrom,
      `${scopes ? 'made' : 'signed in'} ${formatDay(createdAt)}`,
      expiresAt && `ends ${formatMoment(expiresAt)}`,
    );

  const end = (token: Token, verb: string, name: string) =>
    ask({
      title: `${verb} ${name}?`,
      text: token.scopes ? 'Whatever uses it stops working at once.' : 'It has to sign in again.',
      label: verb,
      act: () => call('DELETE /api/tokens/{id}', { params: token }).then(noteChange),
    });

  const endOthers = () =>
    ask({
      title: 'Sign out everywhere else?',
      text: 'This device stays signed in. API tokens and app passwords go on working.',
      label: 'Sign them out',
      act: () => call('DELETE /api/tokens').then(noteChange),
    });
</script>

{#snippet list(some: Token[])}
  <ul class="list">
    {#each some as token (token.id)}
      {@const name = browserName(token.client) ?? token.name}
      {@const verb = token.scopes ? 'Revoke' : 'Sign out'}
      <li>
        <Icon of={iconOf(token)} size={22} />
        <div class="fill">
          <p class="row">
            <b>{name}</b>
            {#if token.current}
              <span class="badge good">This device</span>
            {/if}
            {#each token.scopes ?? [] as scope (scope)}
              <span class="badge">{scope}</span>
            {/each}
          </p>
          <p class="muted small">{historyOf(token)}</p>
        </div>
        {#if !token.current}
          <IconButton
            icon={token.scopes ? Trash2 : LogOut}
            label="{verb} {name}"
            onclick={() => end(token, verb, name)}
          />
        {/if}
      </li>
    {/each}
  </ul>
{/snippet}

<Loaded of={tokens}>
  {#snippet children(found)}
    {@const signIns = found.filter(({ scopes }) => !scopes)}
    {@const apiTokens = found.filter(({ scopes }) => scopes)}
    <Panel title="Sign-ins" about="Browsers and command lines. Their last use is known to within an hour.">
      {#snippet actions()}
        {#if signIns.length > 1}
          <button type="button" onclick={endOthers}>Sign out all others</button>
        {/if}
      {/snippet}
      {@render list(signIns)}
    </Panel>
    <Panel title="API tokens" about="For a script or a shortcut. Each can do only what you allow it.">
      {#snippet actions()}
        <button type="button" onclick={() => openDialog('New API token', TokenDialog, {})}>New token</button>
      {/snippet}
      {#if apiTokens.length > 0}
        {@render list(apiTokens)}
      {/if}
    </Panel>
    <p class="muted small">
      Music apps have passwords of their own, under <a href="#/settings/apps">Connect an app</a>.
    </p>
  {/snippet}
</Loaded>

<style>
  b {
    font-weight: 580;
  }
  .row {
    gap: 0.1rem 0.4rem;
  }
  li > :global(svg) {
    color: var(--muted);
  }
</style>

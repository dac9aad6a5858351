<script lang="ts">
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { session } from '../api/session.svelte.ts';
  import { ask } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';

  const provider = new Resource(() => call('GET /api/auth/provider'));
  const name = $derived(provider.value?.name ?? 'the provider');
  const identity = $derived(session.user?.identity);

  const link = () =>
    ask({
      title: `Link your account at ${name}`,
      text: 'You sign in there next, and come back here.',
      label: 'Go on',
      needsPassword: true,
      act: async (password) => location.assign((await call('POST /api/me/identity', { body: { password } })).url),
    });

  const unlink = () =>
    ask({
      title: `Unlink ${name}?`,
      text: 'You will need your password to sign in.',
      label: 'Unlink',
      act: () => call('DELETE /api/me/identity').then(session.refresh),
    });
</script>

{#if provider.value?.name || identity}
  <Panel
    title="Sign in with {name}"
    about={identity
      ? `Linked to ${identity.label ?? 'your account there'}.`
      : 'Not linked. Once it is, it signs you in without your password.'}
  >
    {#snippet actions()}
      <button type="button" onclick={identity ? unlink : link}>{identity ? 'Unlink' : 'Link'}</button>
    {/snippet}
  </Panel>
{/if}

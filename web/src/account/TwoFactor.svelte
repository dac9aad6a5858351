<script lang="ts">
  import { type Answer, call } from '../api/client.ts';
  import { session } from '../api/session.svelte.ts';
  import { count } from '../format.ts';
  import { ask } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import BackupCodes from './BackupCodes.svelte';
  import Enrolment from './Enrolment.svelte';

  const twoFactor = $derived(session.user?.twoFactor);
  /** What is shown only now: a secret that waits for its first code, or fresh backup codes. */
  let step = $state.raw<Answer<'POST /api/me/two-factor' | 'POST /api/me/two-factor/confirm'>>();

  /** The step comes last, as the dialog closes, so that it can take the focus. No failure may lose it. */
  async function moveTo(next: typeof step) {
    await session.refresh().catch(() => {});
    step = next;
  }

  const turnOn = () =>
    ask({
      title: 'Turn two-factor on',
      label: 'Go on',
      needsPassword: true,
      act: (password) => call('POST /api/me/two-factor', { body: { password } }).then(moveTo),
    });

  const renew = () =>
    ask({
      title: 'Make new backup codes?',
      text: 'The ones that you have stop working.',
      label: 'Make them',
      needsPassword: true,
      act: (password) => call('POST /api/me/two-factor/backup-codes', { body: { password } }).then(moveTo),
    });

  const turnOff = () =>
    ask({
      title: 'Turn two-factor off?',
      text: 'Your password alone will sign you in.',
      label: 'Turn it off',
      needsPassword: true,
      act: (password) => call('POST /api/me/two-factor/disable', { body: { password } }).then(moveTo),
    });
</script>

<Panel
  title="Two-factor"
  about={twoFactor
    ? `On, with ${count(twoFactor.backupCodesLeft, 'backup code')} left.`
    : 'Off. With it, your password signs you in only together with a code from an authenticator app.'}
>
  {#snippet actions()}
    {#if !step && twoFactor}
      <button type="button" onclick={renew}>New backup codes</button>
      <button type="button" onclick={turnOff}>Turn off</button>
    {:else if !step}
      <button type="button" onclick={turnOn}>Turn on</button>
    {/if}
  {/snippet}
  {#if step && 'secret' in step}
    <Enrolment {...step} onconfirm={moveTo} oncancel={() => (step = undefined)} />
  {:else if step}
    <BackupCodes codes={step.backupCodes} ondone={() => (step = undefined)} />
  {/if}
</Panel>

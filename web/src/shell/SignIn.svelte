<script lang="ts">
  import { providerProblem } from '../account/provider-problem.ts';
  import { ApiError, call, hasCode, messageOf } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { session } from '../api/session.svelte.ts';
  import { formatClock } from '../format.ts';
  import { route } from '../route.svelte.ts';
  import Form from '../ui/Form.svelte';
  import { takeFocus } from '../ui/focus.ts';
  import { Countdown } from './countdown.svelte.ts';

  const provider = new Resource(() => call('GET /api/auth/provider'));
  const wait = new Countdown();
  let username = $state('');
  let password = $state('');
  /** Set once the server has asked for one. */
  let code = $state<string>();
  let problem = $state(providerProblem());

  // The provider's failures lead to a screen that nobody has asked for.
  if (route.query.has('problem')) location.replace('#/');

  async function signIn() {
    problem = undefined;
    try {
      await session.signIn({ username, password, code });
    } catch (error) {
      if (hasCode(error, 'code_required')) code = '';
      else if (error instanceof ApiError && error.waitSeconds) wait.start(error.waitSeconds);
      else throw error;
    }
  }

  const leave = () => session.leaveForProvider().catch((error: unknown) => (problem = messageOf(error)));
</script>

<svelte:head><title>Sign in · Tapeloft</title></svelte:head>

{#snippet waiting()}
  {#if wait.seconds > 0}
    <p class="bad">
      <span role="alert">Too many sign-ins have failed.</span>
      Try again in <span class="figure" role="timer">{formatClock(wait.seconds)}</span>.
    </p>
  {/if}
{/snippet}

<main>
  <div class="panel stack">
    <img src="icon.svg" alt="" width="56" height="56">
    <div>
      <h1>Tapeloft</h1>
      <p class="muted">
        {code === undefined
          ? 'Your music, podcasts and channels.'
          : 'Enter the code that your authenticator app shows, or one of your backup codes.'}
      </p>
    </div>
    {#if problem}
      <p class="bad" role="alert">{problem}</p>
    {/if}
    {#if code === undefined}
      <Form label="Sign in" onsubmit={signIn} disabled={wait.seconds > 0}>
        <label>User name <input bind:value={username} autocomplete="username" autocapitalize="none" required></label>
        <label>Password <input type="password" bind:value={password} autocomplete="current-password" required></label>
        {@render waiting()}
      </Form>
      {#if provider.value?.name}
        <button type="button" class="provider" onclick={leave}>Sign in with {provider.value.name}</button>
      {/if}
    {:else}
      <Form label="Sign in" onsubmit={signIn} disabled={wait.seconds > 0}>
        <label
          >Code
          <input
            name="code"
            bind:value={code}
            autocomplete="one-time-code"
            autocapitalize="none"
            spellcheck="false"
            maxlength="40"
            required
            {@attach takeFocus}
          ></label
        >
        {@render waiting()}
        {#snippet more()}
          <button type="button" onclick={() => ([code, password] = [undefined, ''])}>Back</button>
        {/snippet}
      </Form>
    {/if}
  </div>
</main>

<style>
  main {
    display: grid;
    place-items: center;
    min-height: 100dvh;
    padding: 1rem;
    background: radial-gradient(60rem 40rem at 50% -10%, var(--accent-wash), transparent);
  }
  .panel {
    width: min(24rem, 100%);
    padding: 2rem;
  }
  .panel :global([type="submit"]) {
    flex: 1;
  }
  .provider {
    margin-top: -0.25rem;
  }
</style>

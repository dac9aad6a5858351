<script lang="ts">
  import { session } from '../api/session.svelte.ts';
  import Form from '../ui/Form.svelte';

  let username = $state('');
  let password = $state('');
</script>

<main>
  <div class="panel stack">
    <img src="icon.svg" alt="" width="56" height="56">
    <div>
      <h1>Tapeloft</h1>
      <p class="muted">Your music, podcasts and channels.</p>
    </div>
    <Form label="Sign in" onsubmit={() => session.signIn(username, password)}>
      <label>User name <input bind:value={username} autocomplete="username" autocapitalize="none" required></label>
      <label>Password <input type="password" bind:value={password} autocomplete="current-password" required></label>
    </Form>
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
</style>

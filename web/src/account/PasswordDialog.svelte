<script lang="ts">
  import { call } from '../api/client.ts';
  import { session } from '../api/session.svelte.ts';
  import Form from '../ui/Form.svelte';
  import { toast } from '../ui/overlays.svelte.ts';

  const { close }: { close: () => void } = $props();
  const body = $state({ currentPassword: '', password: '' });
  let repeated = $state('');

  async function change() {
    if (repeated !== body.password) throw new Error('The two new passwords differ.');
    await call('POST /api/me/password', { body });
    toast('Your password is changed.');
  }
</script>

<Form label="Change it" onsubmit={change} ondone={close}>
  <!-- So that a password manager knows whose it is. -->
  <input value={session.user?.username} autocomplete="username" readonly hidden>
  <label
    >Current password
    <input
      name="currentPassword"
      type="password"
      bind:value={body.currentPassword}
      autocomplete="current-password"
      required
    ></label
  >
  <label
    >New password
    <input
      name="password"
      type="password"
      bind:value={body.password}
      autocomplete="new-password"
      placeholder="At least 8 characters"
      minlength="8"
      maxlength="256"
      required
    ></label
  >
  <label>The new one again <input type="password" bind:value={repeated} autocomplete="new-password" required></label>
</Form>

<script lang="ts">
  import { call } from '../api/client.ts';
  import type { Account } from '../api/types.ts';
  import Form from '../ui/Form.svelte';
  import Credentials from './Credentials.svelte';

  const { user, close }: { user: Account; close: () => void } = $props();
  let typed = $state('');
  let password = $state<string>();

  async function reset() {
    ({ password } = await call('POST /api/admin/users/{id}/password', {
      params: user,
      body: { password: typed || undefined },
    }));
  }
</script>

{#if password}
  <Credentials username={user.username} {password} ondone={close} />
{:else}
  <Form label="Reset it" onsubmit={reset}>
    <p>All their sign-ins, API tokens and app passwords are revoked with it.</p>
    <label
      >New password
      <input
        name="password"
        bind:value={typed}
        placeholder="Generated"
        autocomplete="off"
        autocapitalize="none"
        minlength="8"
        maxlength="256"
      ></label
    >
  </Form>
{/if}

<script lang="ts">
  import { untrack } from 'svelte';
  import { call, newId } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import type { Account } from '../api/types.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import { changesIn, type Field } from '../ui/fields.ts';
  import { noteChangeTo } from './accounts.ts';
  import Credentials from './Credentials.svelte';
  import { quotaFields, roleField } from './fields.ts';

  type Details = Partial<Pick<Account, 'username' | 'displayName' | 'email' | 'role' | 'notes'>>;

  /** Without a user, it makes one. */
  const { user: given, close }: { user?: Account; close: () => void } = $props();
  const user = untrack(() => given);
  const { username, displayName, email, role = 'user', notes } = user ?? {};
  const before: Details = { username, displayName, email, role, notes };
  let details = $state.raw<Details & { password?: string }>(before);
  let quotas = $state.raw(user?.quotas ?? {});
  let made = $state.raw<{ username: string; password: string }>();

  const settings = new Resource(() => call('GET /api/admin/settings'));
  const limits = $derived(
    quotaFields(({ name, unit = 1 }) =>
      settings.value ? `Default: ${settings.value.quotas[name] / unit}` : 'Default',
    ),
  );
  const fields: Field[] = [
    { name: 'username', label: 'User name' },
    { name: 'displayName', label: 'Display name' },
    { name: 'email', label: 'Email', hint: 'A sign-in provider finds the account by it.' },
    roleField,
    ...(user ? [] : [{ name: 'password', label: 'Password', placeholder: 'Generated', isWide: true }]),
    { name: 'notes', label: 'Notes, for admins only', kind: 'paragraph' },
  ];

  async function create() {
    const { username = '', password = newId().slice(0, 20) } = details;
    await noteChangeTo(await call('POST /api/admin/users', { body: { ...details, username, password, quotas } }));
    made = { username, password };
  }

  async function edit(user: Account) {
    const { username, role, ...others } = changesIn(before, details);
    // An emptied name is sent as it is, so that the server says what a name needs.
    const body = {
      ...others,
      username: username === null ? '' : username,
      role: role ?? undefined,
      quotas: changesIn(user.quotas, quotas),
    };
    await noteChangeTo(await call('PATCH /api/admin/users/{id}', { params: user, body }));
    close();
  }
</script>

{#if made}
  <Credentials {...made} ondone={close} />
{:else}
  <Form label={user ? 'Save' : 'Make the user'} onsubmit={() => (user ? edit(user) : create())}>
    <Fields {fields} bind:values={details} />
    <h3>Quotas</h3>
    {#if details.role === 'admin'}
      <p class="muted small">An admin has none, and can see and change every user's things.</p>
    {:else}
      <Fields fields={limits} bind:values={quotas} />
    {/if}
  </Form>
{/if}

<script lang="ts">
  import { untrack } from 'svelte';
  import type { Answer, Body } from '../api/client.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import type { Field } from '../ui/fields.ts';
  import { ask } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';

  type Edit = Body<'PATCH /api/admin/settings'>['provider'];
  type Props = Omit<Answer<'GET /api/admin/settings'>, 'quotas'> & { onsave: (edit: Edit) => Promise<unknown> };

  const { provider, returnUrl, onsave }: Props = $props();
  let values = $state.raw<Partial<NonNullable<Edit>>>(untrack(() => provider) ?? {});
  let dropsSecret = $state(false);

  /** The server forgets a secret when the issuer changes, so that no other host is ever sent it. */
  const keepsSecret = $derived(provider?.hasSecret && provider.issuer === values.issuer);
  const fields: Field[] = $derived([
    { name: 'issuer', label: 'Issuer', placeholder: 'https://', isWide: true },
    { name: 'name', label: 'Name on the button' },
    { name: 'clientId', label: 'Client ID' },
    {
      name: 'clientSecret',
      label: 'Client secret',
      kind: 'secret',
      placeholder: keepsSecret && !dropsSecret ? 'As it is' : 'None',
    },
  ]);

  async function save() {
    const { name = '', issuer = '', clientId = '', clientSecret = dropsSecret ? '' : undefined } = values;
    await onsave({ name, issuer, clientId, clientSecret });
    [values, dropsSecret] = [{ name, issuer, clientId }, false];
  }

  const remove = () =>
    ask({
      title: `Remove ${provider?.name}?`,
      text: 'Everyone will need their password to sign in.',
      label: 'Remove it',
      act: () => onsave(null).then(() => (values = {})),
    });
</script>

<Panel
  title="Sign-in provider"
  about="Any that speaks OpenID Connect. It opens the accounts that users have linked, or whose email it has verified, and makes none."
>
  <Copyable label="The redirect URI to register there" value={returnUrl} />
  <Form label="Save the provider" onsubmit={save}>
    <Fields {fields} bind:values />
    {#if keepsSecret}
      <label><input type="checkbox" bind:checked={dropsSecret}>Forget the stored secret</label>
    {/if}
    {#snippet more()}
      {#if provider}
        <button type="button" onclick={remove}>Remove</button>
      {/if}
    {/snippet}
  </Form>
</Panel>

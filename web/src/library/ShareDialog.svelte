<script lang="ts">
  import { call } from '../api/client.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Form from '../ui/Form.svelte';
  import QrCode from '../ui/QrCode.svelte';

  const { id, name }: { id: string; name: string; close: () => void } = $props();
  let description = $derived(name);
  let days = $state(30);
  let url = $state<string>();

  async function share() {
    const expiresAt = days ? new Date(Date.now() + days * 86_400_000).toISOString() : undefined;
    ({ url } = await call('POST /api/shares', { body: { ids: [id], description, expiresAt } }));
  }
</script>

{#if url}
  <QrCode text={url} label="The link as a QR code" />
  <Copyable label="Anyone with this link can listen" value={url} />
{:else}
  <Form label="Make a link" onsubmit={share}>
    <label>Title <input name="description" bind:value={description} maxlength="500"></label>
    <label>
      It lasts
      <select bind:value={days}>
        <option value={1}>A day</option>
        <option value={7}>A week</option>
        <option value={30}>30 days</option>
        <option value={0}>Until I end it</option>
      </select>
    </label>
  </Form>
{/if}

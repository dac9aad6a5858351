<script lang="ts">
  import { call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import type { Subscription } from '../api/types.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Form from '../ui/Form.svelte';
  import QrCode from '../ui/QrCode.svelte';

  const { subscription }: { subscription: Subscription; close: () => void } = $props();
  let url = $derived(subscription.feedUrl);
  const isLocal = $derived(/^(localhost|127\.|\[::1\])/.test(new URL(url).host));

  async function rotate() {
    url = (await call('POST /api/subscriptions/{id}/rotate', { params: subscription })).feedUrl;
    noteChange();
  }
</script>

<QrCode text={url} label="The feed link as a QR code" />
<Copyable label="Add this by URL in any podcast app" value={url} />
{#if isLocal}
  <p class="small">
    Only this machine can reach this address. For a phone, open Tapeloft under an address of your network.
  </p>
{/if}
<details>
  <summary>Has the link got out?</summary>
  <Form label="Make a new link" onsubmit={rotate}>
    <p class="muted small">
      Whoever has the link can play the feed. With a new one the old one stops at once, also in your own apps.
    </p>
  </Form>
</details>

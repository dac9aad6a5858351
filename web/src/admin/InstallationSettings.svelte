<script lang="ts">
  import { type Body, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import Loaded from '../ui/Loaded.svelte';
  import { toast } from '../ui/overlays.svelte.ts';
  import DefaultQuotas from './DefaultQuotas.svelte';
  import ProviderSettings from './ProviderSettings.svelte';

  const settings = new Resource(() => call('GET /api/admin/settings'));

  async function save(body: Body<'PATCH /api/admin/settings'>) {
    const saved = await call('PATCH /api/admin/settings', { body });
    settings.show(saved);
    toast('Saved');
    return saved;
  }
</script>

<Loaded of={settings}>
  {#snippet children({ quotas, provider, returnUrl })}
    <DefaultQuotas {quotas} onsave={async (quotas) => (await save({ quotas })).quotas} />
    <ProviderSettings {provider} {returnUrl} onsave={(provider) => save({ provider })} />
  {/snippet}
</Loaded>

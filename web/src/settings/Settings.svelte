<script lang="ts">
  import Devices from '../account/Devices.svelte';
  import Libraries from '../account/Libraries.svelte';
  import Profile from '../account/Profile.svelte';
  import Security from '../account/Security.svelte';
  import Scrobbling from '../enrichment/Scrobbling.svelte';
  import HomeWorker from '../home-worker/HomeWorker.svelte';
  import { shortcuts } from '../player/keys.ts';
  import Providers from '../providers/Providers.svelte';
  import Heading from '../ui/Heading.svelte';
  import Tabs from '../ui/Tabs.svelte';
  import ApiReference from './ApiReference.svelte';
  import Apps from './Apps.svelte';
  import General from './General.svelte';
  import Webhooks from './Webhooks.svelte';

  const { id }: { id: string } = $props();
  const tabs = {
    general: 'General',
    profile: 'Profile',
    security: 'Security',
    devices: 'Devices',
    libraries: 'Libraries',
    providers: 'Providers',
    scrobbling: 'Scrobbling',
    worker: 'Worker at home',
    apps: 'Connect an app',
    webhooks: 'Webhooks',
    api: 'API',
    keys: 'Keys',
  };
  const current = $derived(Object.hasOwn(tabs, id) ? id : 'general');
</script>

<div class="stack narrow">
  <Heading title="Settings" />
  <Tabs label="Kinds of settings" base="/settings/" {tabs} {current} />
  {#if current === 'general'}
    <General />
  {:else if current === 'profile'}
    <Profile />
  {:else if current === 'security'}
    <Security />
  {:else if current === 'devices'}
    <Devices />
  {:else if current === 'libraries'}
    <Libraries />
  {:else if current === 'providers'}
    <Providers />
  {:else if current === 'scrobbling'}
    <Scrobbling />
  {:else if current === 'worker'}
    <HomeWorker />
  {:else if current === 'apps'}
    <Apps />
  {:else if current === 'webhooks'}
    <Webhooks />
  {:else if current === 'api'}
    <ApiReference />
  {:else}
    <ul class="list" aria-label="Keys">
      {#each shortcuts as [keys, does] (does)}
        <li>
          <span class="fill">{does}</span>{#each keys as key (key)}
            <kbd>{key}</kbd>
          {/each}
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  .list > li {
    gap: 0.4rem;
    min-height: 0;
  }
  kbd {
    min-width: 1.9rem;
    padding: 0.15rem 0.5rem;
    border: 1px solid var(--edge);
    border-radius: 0.4rem;
    font: inherit;
    text-align: center;
  }
</style>

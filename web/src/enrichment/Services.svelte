<script lang="ts">
  import { type Answer, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import Loaded from '../ui/Loaded.svelte';
  import { attempt, openDialog } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import ServiceDialog from './ServiceDialog.svelte';

  type Service = Answer<'GET /api/services'>['items'][number];
  const services = new Resource(() => call('GET /api/services'));
  const askForCredentials = (service: Service) => openDialog(service.title, ServiceDialog, { service });

  function toggle(service: Service) {
    const { name, enabled, needs, hasCredentials } = service;
    if (needs && !hasCredentials) return askForCredentials(service);
    void attempt(async () =>
      services.show(await call('PATCH /api/admin/services', { body: { name, enabled: !enabled } })),
    );
  }
</script>

<Loaded of={services}>
  {#snippet children({ items })}
    <Panel
      title="Outside services"
      about="One that is on is told the names of what your users look up or play. None is asked anything before."
    >
      <ul class="list">
        {#each items as service (service.name)}
          {@const { title, gives, enabled, hasCredentials } = service}
          <li>
            <div class="fill">
              <b>{title}</b>
              <p class="muted small">{gives}</p>
            </div>
            {#if hasCredentials}
              <button type="button" aria-label="Credentials for {title}" onclick={() => askForCredentials(service)}>
                Credentials
              </button>
            {/if}
            <button
              type="button"
              role="switch"
              aria-label={title}
              aria-checked={enabled}
              class:primary={enabled}
              onclick={() => toggle(service)}
            >
              {enabled ? 'On' : 'Off'}
            </button>
          </li>
        {/each}
      </ul>
    </Panel>
  {/snippet}
</Loaded>

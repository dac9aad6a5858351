<script lang="ts">
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { dotted, formatMoment } from '../format.ts';
  import Loaded from '../ui/Loaded.svelte';

  const { id }: { id: string; close: () => void } = $props();
  const deliveries = new Resource(() =>
    call('GET /api/webhooks/{id}/deliveries', { params: { id }, query: { limit: 50 } }),
  );
</script>

<Loaded of={deliveries}>
  {#snippet children({ items })}
    <ul class="list">
      {#each items as { id, type, status, attempt, lastError, retryAt, createdAt } (id)}
        <li>
          <div class="fill">
            <code>{type}</code>
            <p class="muted small">
              {dotted(
                formatMoment(createdAt),
                attempt > 1 && `try ${attempt}`,
                lastError,
                retryAt && `again ${formatMoment(retryAt)}`,
              )}
            </p>
          </div>
          <span class="badge">{status}</span>
        </li>
      {:else}
        <li class="muted">Nothing has been posted yet.</li>
      {/each}
    </ul>
  {/snippet}
</Loaded>

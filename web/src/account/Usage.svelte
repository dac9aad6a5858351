<script lang="ts">
  import type { Usage } from '../api/types.ts';
  import { count, formatBytes } from '../format.ts';
  import Meter from '../ui/Meter.svelte';
  import Panel from '../ui/Panel.svelte';

  const { usage }: { usage: Usage } = $props();
  const { quotas, reservedBytes } = $derived(usage);

  const plain = (figure: number) => figure.toLocaleString();
  const measures = [
    { name: 'storageBytes', label: 'Storage', format: formatBytes },
    { name: 'subscriptions', label: 'Subscriptions', format: plain },
    { name: 'playlists', label: 'Playlists', format: plain },
  ] as const;
</script>

<Panel
  title="Usage"
  about={quotas
    ? `${count(quotas.runningJobs, 'job')} may run at a time, with up to ${count(quotas.requestsPerMinute, 'request')} a minute.`
    : 'An admin has no quotas.'}
>
  <div class="measures">
    {#each measures as { name, label, format } (name)}
      <div class="measure">
        <p class="muted small">{label}</p>
        <p class="figure">
          <b>{format(usage[name])}</b>
          {#if quotas}
            <span class="muted">of {format(quotas[name])}</span>
          {/if}
        </p>
        {#if quotas}
          <Meter {label} used={usage[name]} limit={quotas[name]} />
        {/if}
      </div>
    {/each}
  </div>
  {#if reservedBytes > 0}
    <p class="muted small">
      Another {formatBytes(reservedBytes)} is held for downloads and uploads that are under way.
    </p>
  {/if}
</Panel>

<style>
  .measures {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(12rem, 1fr));
    gap: 1rem 2rem;
  }
  .measure :global(meter) {
    margin-top: 0.4rem;
  }
  b {
    font-size: 1.15rem;
    font-weight: 650;
  }
</style>

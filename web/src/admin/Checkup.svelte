<script lang="ts">
  import { hasEnded } from '../activity/live.svelte.ts';
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { ask, attempt } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';

  let id = $state<string>();
  const checkup = new Resource(async () => (id ? call('GET /api/jobs/{id}', { params: { id } }) : undefined));
  checkup.pollWhile((job) => job !== undefined && !hasEnded(job));
  const job = $derived(checkup.value);
  const isRunning = $derived(job !== undefined && !hasEnded(job));

  async function start(repair: boolean) {
    ({ id } = await call('POST /api/admin/checkups', { body: { repair } }));
  }
  const repair = () =>
    ask({
      title: 'Repair the installation?',
      text: 'Stalled jobs go on, folders and catalogs are put right, and stored objects that have belonged to nobody for a day are deleted.',
      label: 'Repair',
      act: () => start(true),
    });
</script>

<Panel title="Checkup" about="Holds every user's jobs, files, folders and catalog against each other.">
  {#snippet actions()}
    <button type="button" disabled={isRunning} onclick={() => attempt(() => start(false))}>Check</button>
    <button type="button" disabled={isRunning} onclick={repair}>Repair</button>
  {/snippet}
  {#if job}
    <p role="status">{isRunning ? 'Checking…' : job.message}</p>
    {#if job.problems?.length}
      <pre>{job.problems.map(({ path, message }) => `${path}: ${message}`).join('\n')}</pre>
    {/if}
  {/if}
</Panel>

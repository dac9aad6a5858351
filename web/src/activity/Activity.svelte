<script lang="ts">
  import { Activity } from 'lucide';
  import Empty from '../ui/Empty.svelte';
  import Heading from '../ui/Heading.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import JobList from './JobList.svelte';
  import { jobPages } from './job-pages.ts';
  import { live } from './live.svelte.ts';

  let onlyFailed = $state(false);
  const pages = jobPages(() => ({ status: onlyFailed ? 'failed' : undefined }));
  const jobs = $derived(
    [...live.jobs.values()]
      .filter(({ parentId, status }) => !parentId && (!onlyFailed || status === 'failed'))
      .sort((a, b) => b.createdAt.localeCompare(a.createdAt)),
  );
</script>

<div class="stack narrow">
  <Heading title="Activity">
    <label><input type="checkbox" bind:checked={onlyFailed}>Only what failed</label>
  </Heading>
  <Loaded of={pages.read}>
    {#snippet children({ hasMore })}
      {#if jobs.length === 0}
        <Empty
          icon={Activity}
          title={onlyFailed ? 'Nothing has failed' : 'Nothing has happened yet'}
          hint="Downloads, uploads and refreshes show here as they run."
        />
      {/if}
      <JobList label="Jobs" {jobs} />
      {#if hasMore}
        <button type="button" onclick={pages.more}>Show older ones</button>
      {/if}
    {/snippet}
  </Loaded>
</div>

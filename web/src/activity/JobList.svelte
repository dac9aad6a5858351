<script lang="ts">
  import JobActions from './JobActions.svelte';
  import type { Told } from './live.svelte.ts';
  import { sentenceFor, statuses, titleOf } from './words.ts';

  const { label, jobs }: { label: string; jobs: Told[] } = $props();
</script>

<ul class="list" aria-label={label}>
  {#each jobs as job (job.id)}
    {@const { done, total } = job.progress}
    <li>
      <div class="fill">
        <a class="clipped plain-link" href="#/job/{job.id}">{titleOf(job)}</a>
        <p class="small {job.status === 'failed' ? 'bad' : 'muted'}">{sentenceFor(job)}</p>
        {#if job.status === 'running'}
          <progress aria-label="Progress" max={total || 1} value={total ? done : 0}></progress>
        {/if}
      </div>
      <span class="badge {statuses[job.status].tone}">{statuses[job.status].title}</span>
      <span class="actions"><JobActions {job} /></span>
    </li>
  {/each}
</ul>

<style>
  a {
    font-weight: 560;
    line-height: 1.6rem;
  }
  progress {
    display: block;
    margin-top: 0.35rem;
  }
  .actions {
    display: flex;
    min-width: 2.5rem;
  }
</style>

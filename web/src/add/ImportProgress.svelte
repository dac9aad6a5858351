<script lang="ts">
  import { count, dotted, formatBytes } from '../format.ts';
  import type { Import } from './importer.svelte.ts';

  const { of }: { of: Import } = $props();
  const stop = (running: Import) => (running.isStopped = true);
</script>

<section class="panel stack" aria-label="Upload">
  <div class="row">
    <div class="fill" role="status">
      <h2>{of.isOver ? (of.isStopped ? 'Upload stopped' : 'Upload finished') : 'Uploading'}</h2>
      <p class="muted small">
        {dotted(
          `${of.imported} imported`,
          of.held > 0 && `${of.held} already there`,
          of.playlists > 0 && count(of.playlists, 'playlist'),
          of.problems.length > 0 && count(of.problems.length, 'problem'),
        )}
      </p>
    </div>
    {#if of.isOver}
      <a class="button" href="#/library/albums?sort=newest">See the library</a>
    {:else}
      <span class="muted small figure">{formatBytes(of.doneBytes)} of {formatBytes(of.totalBytes)}</span>
      <button type="button" disabled={of.isStopped} onclick={() => stop(of)}>Stop</button>
    {/if}
  </div>
  {#if !of.isOver}
    <progress aria-label="Sent" max={of.totalBytes || 1} value={of.doneBytes}></progress>
  {/if}
  {#if of.refusal}
    <p class="bad" role="alert">{of.refusal} <a href="#/settings/profile">See your usage</a></p>
  {/if}
  {#each of.problems.slice(0, 100) as problem (problem)}
    <p class="small"><span class="bad">{problem.path}:</span> {problem.message}</p>
  {/each}
</section>

<script lang="ts">
  import { untrack } from 'svelte';
  import { call, messageOf } from '../api/client.ts';
  import { dotted } from '../format.ts';
  import { attempt } from '../ui/overlays.svelte.ts';
  import { detailsOf } from './words.ts';

  const { typed, choose, close }: { typed: string; choose: (trackId: string) => Promise<unknown>; close: () => void } =
    $props();
  let q = $state(untrack(() => typed.slice(0, 200)));
</script>

<div class="stack">
  <input
    type="search"
    aria-label="Search for the track"
    maxlength="200"
    value={q}
    onchange={({ currentTarget }) => (q = currentTarget.value)}
  >
  {#await call('GET /api/search', { query: { q } })}
    <p class="muted" role="status">Searching…</p>
  {:then { tracks }}
    <ul class="list">
      {#each tracks as track (track.id)}
        <li>
          <div class="fill">
            <span class="clipped">{track.title}</span>
            <p class="clipped muted small">{dotted(detailsOf(track), track.provider)}</p>
          </div>
          <button
            type="button"
            aria-label="Take {track.title}"
            onclick={() => attempt(() => choose(track.id).then(close))}
          >
            Take
          </button>
        </li>
      {:else}
        <li class="muted">Nothing fits. Try fewer words.</li>
      {/each}
    </ul>
  {:catch error}
    <p class="bad" role="alert">{messageOf(error)}</p>
  {/await}
</div>

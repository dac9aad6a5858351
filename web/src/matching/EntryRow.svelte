<script lang="ts">
  import { Play, Search, X } from 'lucide';
  import { call } from '../api/client.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import { dotted } from '../format.ts';
  import { player } from '../player/player.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { attempt, openDialog } from '../ui/overlays.svelte.ts';
  import TrackFinder from './TrackFinder.svelte';
  import { detailsOf, type Entry, percent, statuses } from './words.ts';

  const { entry, matchId }: { entry: Entry; matchId: string } = $props();
  const { sought, status, match, candidates = [], isChosen, message } = $derived(entry);

  const choose = (trackId: string | null) =>
    call('POST /api/matches/{id}/choices', { params: { id: matchId }, body: { entryId: entry.id, trackId } }).then(
      noteChange,
    );
  const listen = async (id: string) => player.play([await call('GET /api/tracks/{id}', { params: { id } })]);
</script>

<li>
  <div class="fill">
    <div class="line">
      <div class="fill">
        <b class="clipped">{sought.title}</b>
        <p class="clipped muted small">{detailsOf(sought)}</p>
        {#if match}
          <p class="clipped small">
            {dotted(
              isChosen ? 'Your choice' : percent(match.confidence),
              match.title,
              detailsOf(match),
              match.provider,
            )}
          </p>
        {:else if status === 'failed'}
          <p class="bad small">{message}</p>
        {/if}
      </div>
      <span class="badge {statuses[status].tone}">{statuses[status].title}</span>
      <IconButton
        icon={Search}
        label="Find a track for {sought.title}"
        onclick={() => openDialog('Find a track', TrackFinder, { typed: sought.title, choose })}
      />
      <IconButton
        icon={X}
        label="Leave out {sought.title}"
        disabled={status === 'skipped'}
        onclick={() => attempt(() => choose(null))}
      />
    </div>
    {#each candidates as candidate (candidate.id)}
      <div class="line candidate">
        <IconButton
          icon={Play}
          label="Listen to {candidate.title}"
          onclick={() => attempt(() => listen(candidate.id))}
        />
        <div class="fill">
          <span class="clipped">{candidate.title}</span>
          <p class="clipped muted small">
            {dotted(percent(candidate.confidence), detailsOf(candidate), candidate.provider ?? 'Your library')}
          </p>
        </div>
        <button type="button" aria-label="Take {candidate.title}" onclick={() => attempt(() => choose(candidate.id))}>
          Take
        </button>
      </div>
    {/each}
  </div>
</li>

<style>
  .line {
    display: flex;
    gap: 0.4rem;
    align-items: center;
  }

  .candidate {
    margin-top: 0.4rem;
    padding: 0.3rem 0.5rem 0.3rem 0.2rem;
    border-radius: var(--radius);
    background: var(--raised);
  }
</style>

<script lang="ts">
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { dotted } from '../format.ts';
  import Heading from '../ui/Heading.svelte';
  import MatchOffer from './MatchOffer.svelte';
  import { statusesIn } from './words.ts';

  const matches = new Resource(() => call('GET /api/matches'));
</script>

<div class="stack narrow">
  <Heading title="Playlists from elsewhere"><a class="button" href="#/settings/providers">Providers</a></Heading>
  <MatchOffer />
  {#if matches.value?.items.length}
    <ul class="list" aria-label="Matched playlists">
      {#each matches.value.items as match (match.id)}
        <li>
          <div class="fill">
            <a class="clipped" href="#/match/{match.id}"><b>{match.name}</b></a>
            <p class="muted small">{dotted(...statusesIn(match).map(({ label }) => label))}</p>
          </div>
          {#if match.counts.review > 0}
            <a class="button" href="#/match/{match.id}?status=review" aria-label="Review {match.name}">Review</a>
          {/if}
        </li>
      {/each}
    </ul>
  {/if}
</div>

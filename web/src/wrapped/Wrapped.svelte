<script lang="ts">
  import { ChartColumn, ChevronLeft, ChevronRight } from 'lucide';
  import { type Answer, call, type Query } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { formatLength } from '../format.ts';
  import { linkTo } from '../route.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Figures from '../ui/Figures.svelte';
  import Heading from '../ui/Heading.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import Bars from './Bars.svelte';

  type Summary = Answer<'GET /api/wrapped'>;

  const dayLength = 86_400_000;
  const weekdays = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
  const days = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
  let period = $state<Query<'GET /api/wrapped'>['period']>('year');
  let offset = $state(0);
  const summary = new Resource(() =>
    call('GET /api/wrapped', { query: { period, offset, timeZone: days.resolvedOptions().timeZone } }),
  );

  /** A bar for each day of a short period, and for each month of a long one. */
  function overTime({ from, to, playsByDay }: Summary) {
    const length = Math.round((Date.parse(to) - Date.parse(from)) / dayLength);
    const noons = Array.from({ length }, (_, day) => new Date(Date.parse(from) + (day + 0.5) * dayLength));
    const plays = new Map(playsByDay.map(({ date, plays }) => [new Date(`${date}T12:00`).toDateString(), plays]));
    const groups = Map.groupBy(noons, (noon) =>
      noon.toLocaleDateString(undefined, length > 31 ? { month: 'short' } : { day: 'numeric' }),
    );
    return [...groups].map(([name, inGroup], index) => ({
      name,
      tick: groups.size <= 12 || index % 5 === 0 ? name : undefined,
      plays: inGroup.reduce((sum, noon) => sum + (plays.get(noon.toDateString()) ?? 0), 0),
    }));
  }
</script>

{#snippet ranking(
  title: string,
  entries: Summary['topTracks'],
  linkOf?: (entry: Summary['topTracks'][number]) => string,
)}
  {#if entries.length > 0}
    <section class="panel stack">
      <h2>{title}</h2>
      <ol>
        {#each entries as entry (entry)}
          <li>
            {#if linkOf}
              <a class="clipped plain-link" href={linkOf(entry)}>{entry.name}</a>
            {:else}
              <span class="clipped">{entry.name}</span>
            {/if}
            <span class="muted small figure">{entry.plays}<span class="unseen"> plays</span></span>
            <progress aria-hidden="true" max={entries[0]?.plays} value={entry.plays}></progress>
          </li>
        {/each}
      </ol>
    </section>
  {/if}
{/snippet}

<div class="stack">
  <Heading title="Wrapped">
    <IconButton icon={ChevronLeft} label="The period before" onclick={() => offset--} />
    <select aria-label="Period" bind:value={period} onchange={() => (offset = 0)}>
      <option value="week">Week</option>
      <option value="month">Month</option>
      <option value="quarter">Quarter</option>
      <option value="half">Half-year</option>
      <option value="year">Year</option>
    </select>
    <IconButton icon={ChevronRight} label="The period after" disabled={offset === 0} onclick={() => offset++} />
  </Heading>
  <Loaded of={summary}>
    {#snippet children(heard)}
      <p class="muted">{days.formatRange(Date.parse(heard.from), Date.parse(heard.to) - 1)}</p>
      {#if heard.plays === 0}
        <Empty
          icon={ChartColumn}
          title="Nothing was played then"
          hint="What you hear here and in your other apps is summed up on this page."
        />
      {:else}
        <Figures
          of={{
            Listened: formatLength(heard.seconds),
            Plays: heard.plays,
            'Different tracks': heard.distinctTracks,
            'New to you': heard.newTracks,
          }}
        />
        <Bars title="Over time" bars={overTime(heard)} />
        <div class="pairs">
          {@render ranking('Top artists', heard.topArtists, ({ id }) => `#/artist/${id}`)}
          {@render ranking('Top albums', heard.topAlbums, ({ id }) => `#/album/${id}`)}
          {@render ranking('Top tracks', heard.topTracks)}
          {@render ranking('Top genres', heard.topGenres, ({ name }) => linkTo('/library/albums', { genre: name }))}
          <Bars
            title="By hour"
            bars={heard.playsByHour.map((plays, hour) => ({
              name: `${hour}:00`,
              tick: hour % 3 === 0 ? String(hour) : undefined,
              plays,
            }))}
          />
          <Bars
            title="By weekday"
            bars={weekdays.map((name, day) => ({ name, tick: name, plays: heard.playsByWeekday[day] ?? 0 }))}
          />
        </div>
      {/if}
    {/snippet}
  </Loaded>
</div>

<style>
  .pairs {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr));
    gap: 1rem;
  }
  ol {
    display: grid;
    gap: 0.6rem;
    padding: 0;
  }
  li {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: 0.2rem 1rem;
  }
  progress {
    grid-column: 1 / -1;
  }
</style>

<script lang="ts">
  import { Ellipsis, Link, Pause, Play, Podcast, RefreshCw, RotateCw, Rss, SlidersHorizontal, Trash2 } from 'lucide';
  import { hasEnded, live } from '../activity/live.svelte.ts';
  import { linksIn } from '../add/links.ts';
  import { call } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import type { Subscription } from '../api/types.ts';
  import { count, dotted, formatBytes, formatMoment } from '../format.ts';
  import { route } from '../route.svelte.ts';
  import Hero from '../ui/Hero.svelte';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, attempt, openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import { artOf } from './art.ts';
  import Episodes from './Episodes.svelte';
  import FeedDialog from './FeedDialog.svelte';
  import RulesDialog from './RulesDialog.svelte';
  import { failureOf, kinds } from './words.ts';

  const { id }: { id: string } = $props();
  const params = $derived({ id });
  const opened = new Resource(() => call('GET /api/subscriptions/{id}', { params }));
  const isBusy = $derived([...live.jobs.values()].some((job) => job.subscriptionId === id && !hasEnded(job)));

  async function unsubscribe() {
    await call('DELETE /api/subscriptions/{id}', { params });
    route.go('/subscriptions');
  }

  function showMenu(event: MouseEvent, { title, kind, paused, counts }: Subscription) {
    const send = (text: string) =>
      call('POST /api/subscriptions/{id}/episodes', { params, body: { urls: linksIn(text) } }).then(live.learn);
    openMenu(event, title, [
      kind === 'manual' && {
        label: 'Send a link here',
        icon: Link,
        act: () => ask({ title: `Send to ${title}`, label: 'Send', field: { label: 'Link' }, act: send }),
      },
      Boolean(counts.error) && {
        label: 'Try all that failed again',
        icon: RotateCw,
        act: () => call('POST /api/subscriptions/{id}/requeue', { params }).then(noteChange),
      },
      {
        label: paused ? 'Go on' : 'Pause',
        icon: paused ? Play : Pause,
        act: () => call('PATCH /api/subscriptions/{id}', { params, body: { paused: !paused } }).then(noteChange),
      },
      {
        label: 'Unsubscribe',
        icon: Trash2,
        isDangerous: true,
        act: () =>
          ask({
            title: `Unsubscribe from ${title}?`,
            text: 'Its episodes are deleted, and its feed stops.',
            label: 'Unsubscribe',
            act: unsubscribe,
          }),
      },
    ]);
  }
</script>

<Loaded of={opened}>
  {#snippet children(subscription)}
    {@const { title, kind, author, description, counts, size, paused, problem, nextRefreshAt } = subscription}
    <div class="stack wide">
      <Hero kind={kinds[kind]} {title} {...artOf(subscription)} icon={Podcast}>
        {#snippet details()}
          {dotted(
            author,
            count(counts.downloaded ?? 0, 'episode'),
            size && formatBytes(size),
            isBusy ? 'refreshing' : paused ? 'paused' : nextRefreshAt && `next look ${formatMoment(nextRefreshAt)}`,
          )}
        {/snippet}
        <button type="button" class="primary" onclick={() => openDialog('Feed link', FeedDialog, { subscription })}>
          <Icon of={Rss} />Feed link
        </button>
        <button type="button" onclick={() => openDialog('Rules', RulesDialog, { subscription })}>
          <Icon of={SlidersHorizontal} />Rules
        </button>
        <IconButton
          icon={RefreshCw}
          label="Refresh now"
          onclick={() => attempt(() => call('POST /api/subscriptions/{id}/refresh', { params }).then(live.learn))}
        />
        <IconButton
          icon={Ellipsis}
          label="More for this subscription"
          onclick={(event) => showMenu(event, subscription)}
        />
      </Hero>
      {#if problem}
        <p class="bad" role="status">The source could not be read. {failureOf(problem)}</p>
      {/if}
      {#if description}
        <p class="about muted">{description}</p>
      {/if}
      <Episodes {subscription} />
    </div>
  {/snippet}
</Loaded>

<style>
  .about {
    display: -webkit-box;
    max-width: 52rem;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }
</style>

<script lang="ts">
  import { Ellipsis, FileDown, FileUp, ListPlus, Plus, Podcast } from 'lucide';
  import { dropped } from '../add/dropped.svelte.ts';
  import { all, call, urlOf } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import type { Subscription } from '../api/types.ts';
  import { count, dotted } from '../format.ts';
  import { save } from '../library/menus.ts';
  import { route } from '../route.svelte.ts';
  import Card from '../ui/Card.svelte';
  import Empty from '../ui/Empty.svelte';
  import Heading from '../ui/Heading.svelte';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, openMenu } from '../ui/overlays.svelte.ts';
  import Accounts from './Accounts.svelte';
  import { artOf } from './art.ts';

  const subscriptions = new Resource(() => all((query) => call('GET /api/subscriptions', { query })));
  let picker: HTMLInputElement;

  const summaryOf = ({ counts, paused, problem }: Subscription) =>
    problem
      ? 'Cannot be read'
      : dotted(paused && 'Paused', count(counts.downloaded ?? 0, 'episode'), counts.error && `${counts.error} failed`);
  const exportAs = (urls: 'feeds' | 'sources') => save(urlOf('GET /api/subscriptions.opml', { query: { urls } }));
  const makeFeed = async (title: string) =>
    route.go(`/subscription/${(await call('POST /api/subscriptions', { body: { title } })).id}`);

  const showMenu = (event: MouseEvent) =>
    openMenu(event, 'Subscriptions', [
      {
        label: 'New manual feed',
        icon: ListPlus,
        act: () =>
          ask({
            title: 'New manual feed',
            text: 'It has no source: you send links to it.',
            label: 'Make it',
            field: { label: 'Title' },
            act: makeFeed,
          }),
      },
      { label: 'Import OPML, CSV or a feeds file', icon: FileUp, act: () => picker.click() },
      { label: 'Export OPML for a podcast app', icon: FileDown, act: () => exportAs('feeds') },
      { label: 'Export OPML of the sources', icon: FileDown, act: () => exportAs('sources') },
    ]);

  function onchange() {
    dropped.choose(picker.files ?? []);
    route.go('/add');
  }
</script>

<div class="stack wide">
  <Heading title="Subscriptions">
    <a class="button on-desktop" href="#/add"><Icon of={Plus} />Subscribe</a>
    <IconButton icon={Ellipsis} label="Import, export and manual feeds" onclick={showMenu} />
    <input bind:this={picker} type="file" hidden {onchange}>
  </Heading>
  <Loaded of={subscriptions} shape="cards">
    {#snippet children(found)}
      {#if found.length === 0}
        <Empty
          icon={Podcast}
          title="No subscriptions yet"
          hint="Any podcast, channel or playlist becomes a private feed for your podcast app."
        >
          <a class="button primary" href="#/add">Paste a link</a>
          <button type="button" onclick={() => picker.click()}>Import OPML</button>
        </Empty>
      {:else}
        <div class="cards">
          {#each found as each (each.id)}
            <Card
              href="#/subscription/{each.id}"
              {...artOf(each)}
              icon={Podcast}
              title={each.title}
              subtitle={summaryOf(each)}
            />
          {/each}
        </div>
      {/if}
    {/snippet}
  </Loaded>
  <Accounts />
</div>

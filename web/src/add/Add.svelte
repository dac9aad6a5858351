<script lang="ts">
  import { FileUp, FolderUp } from 'lucide';
  import JobList from '../activity/JobList.svelte';
  import { live } from '../activity/live.svelte.ts';
  import { count } from '../format.ts';
  import MatchOffer from '../matching/MatchOffer.svelte';
  import { sharedCache } from '../offline/names.ts';
  import { route } from '../route.svelte.ts';
  import Heading from '../ui/Heading.svelte';
  import Icon from '../ui/Icon.svelte';
  import { dropped } from './dropped.svelte.ts';
  import FetchOffer from './FetchOffer.svelte';
  import FilesOffer from './FilesOffer.svelte';
  import ImportProgress from './ImportProgress.svelte';
  import { imports } from './importer.svelte.ts';
  import LinkOffer from './LinkOffer.svelte';
  import ListOffer from './ListOffer.svelte';
  import { linksIn } from './links.ts';

  let text = $state('');
  /** Only what has been pasted or sent is looked at, never an address that is half typed. */
  let links = $state.raw<string[]>();
  let started = $state<string[]>([]);
  let filePicker: HTMLInputElement;
  let folderPicker: HTMLInputElement;
  const songs = $derived(
    dropped.files.length === 1 ? dropped.files.find(({ path }) => /\.(pls|xspf)$/i.test(path)) : undefined,
  );
  const list = $derived(
    dropped.files.length === 1
      ? dropped.files.find(({ path }) => /\.(opml|xml|csv|txt|ya?ml)$/i.test(path))
      : undefined,
  );

  function look(event?: Event) {
    event?.preventDefault();
    links = linksIn(text);
  }

  function oninput(event: Event) {
    links = undefined;
    if (event instanceof InputEvent && /Paste|Drop/.test(event.inputType)) setTimeout(look);
  }

  function onstart(jobId: string) {
    [text, links] = ['', undefined];
    started.unshift(jobId);
  }

  function pick({ currentTarget }: { currentTarget: HTMLInputElement }) {
    dropped.choose(currentTarget.files ?? []);
    currentTarget.value = '';
  }

  async function takeShare() {
    route.set('shared', undefined);
    const cache = await caches.open(sharedCache);
    const form = await (await cache.match('shared'))?.formData();
    await cache.delete('shared');
    dropped.choose(form?.getAll('files').filter((file) => file instanceof File) ?? []);
    text = linksIn(['url', 'text', 'title'].map((name) => form?.get(name) ?? '').join('\n')).join('\n');
    if (text) look();
  }
  if (route.query.has('shared')) void takeShare();
</script>

<div class="stack narrow">
  <Heading title="Add" />
  <form class="box stack" onsubmit={look}>
    <textarea
      aria-label="Links"
      placeholder="Paste links to tracks, videos, playlists, channels or podcasts, or drop files here"
      rows="3"
      bind:value={text}
      {oninput}
      onkeydown={(event) => event.key === 'Enter' && !event.shiftKey && look(event)}
      {@attach (field) => void (matchMedia('(pointer: fine)').matches && field.focus())}
    ></textarea>
    <div class="row">
      <button type="button" onclick={() => filePicker.click()}><Icon of={FileUp} />Files</button>
      <button type="button" onclick={() => folderPicker.click()}><Icon of={FolderUp} />Folder</button>
      <span class="fill"></span>
      <button type="submit" class="primary" disabled={text.trim() === ''}>Look it up</button>
    </div>
    <input bind:this={filePicker} type="file" multiple hidden onchange={pick}>
    <input bind:this={folderPicker} type="file" webkitdirectory hidden onchange={pick}>
  </form>

  {#if links?.length === 0}
    <p class="bad" role="alert">There is no link in this. A link begins with https://.</p>
  {:else if links?.length === 1 && links[0]?.startsWith('https://open.spotify.com/')}
    {#key links}
      <MatchOffer url={links[0]} />
    {/key}
  {:else if links?.length === 1 && links[0]}
    {#key links}
      <LinkOffer url={links[0]} {onstart} />
    {/key}
  {:else if links}
    <section class="panel stack" aria-label="Preview">
      <h2>{count(links.length, 'link')}</h2>
      <FetchOffer urls={links} {onstart} />
    </section>
  {/if}

  {#if songs}
    <MatchOffer file={songs.file} ondone={() => dropped.choose([])} />
  {:else if list}
    {#key list}
      <ListOffer file={list.file} ondone={() => dropped.choose([])} />
    {/key}
  {:else if dropped.files.length > 0}
    <FilesOffer files={dropped.files} ondone={() => dropped.choose([])} />
  {/if}

  {#each imports as each (each)}
    <ImportProgress of={each} />
  {/each}
  <JobList label="Just added" jobs={started.flatMap((id) => live.jobs.get(id) ?? [])} />
  {#if !links && dropped.files.length + imports.length + started.length === 0}
    <p class="muted small">
      A folder of music comes with its covers, lyrics and M3U playlists. An OPML file, YouTube's Takeout CSV or Anypod's
      feeds file brings your subscriptions. A Spotify link or a list of songs becomes
      <a href="#/matching">a playlist from elsewhere</a>.
    </p>
  {/if}
</div>

<style>
  .box {
    gap: 0.5rem;
    padding: 0.75rem;
    border: 1.5px dashed var(--edge);
    border-radius: 1rem;
    background: var(--raised);
  }
  .box:has(textarea:focus) {
    border: 1.5px solid var(--accent);
  }
  textarea,
  textarea:focus-visible {
    border: 0;
    outline: none;
    font-size: 1.05rem;
    resize: none;
  }
</style>
